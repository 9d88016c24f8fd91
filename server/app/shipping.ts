import type { BuildOptions, Plugin } from '../../bundler/index.ts'
import { publicFiles } from '../../plugins/public-files.ts'
import type { ResolvedConfig } from '../config/index.ts'

const DEFAULT_MANIFEST = '.devsrv/manifest.json'

/** The plugins that make the output folder complete. */
export async function shippingPlugins(
  config: ResolvedConfig,
  entryPoints: BuildOptions['entryPoints'],
): Promise<Plugin[]> {
  const { root, outdir, publicDir } = config
  const plugins: Plugin[] = []
  if (publicDir) {
    const names = Object.values(entryPoints ?? []).flatMap(entry => (typeof entry === 'string' ? [entry] : []))
    const pages = config.template ? ['index.html'] : names.map(name => name.replace(/^\.\//, ''))
    plugins.push(publicFiles({ publicDir, outdir, pages }))
  }
  if (config.manifest) {
    const { manifest } = await import('../../plugins/manifest.ts')
    plugins.push(manifest({ root, outdir, name: config.manifest === true ? DEFAULT_MANIFEST : config.manifest }))
  }
  return plugins
}
