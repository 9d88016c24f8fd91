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
  if (publicDir && config.copyPublicDir !== false) {
    const names = Object.values(entryPoints ?? []).flatMap(entry => (typeof entry === 'string' ? [entry] : []))
    const pages = config.template ? ['index.html'] : names.map(name => name.replace(/^\.\//, ''))
    plugins.push(publicFiles({ publicDir, outdir, pages }))
  }
  if (config.manifest) {
    const { manifest } = await import('../../plugins/manifest.ts')
    plugins.push(
      manifest({
        root,
        outdir,
        name: config.manifest === true ? DEFAULT_MANIFEST : config.manifest,
        pagesAreScripts: Boolean(config.vite?.file),
      }),
    )
  }
  if (config.ssrManifest) {
    const name = config.ssrManifest === true ? '.vite/ssr-manifest.json' : config.ssrManifest
    plugins.push((await import('../../plugins/ssr-manifest.ts')).ssrManifest(name, config.base))
  }
  if (config.typecheck) plugins.push((await import('../../plugins/type-check.ts')).typeCheck)
  if (config.licenses)
    plugins.push(
      (await import('../../plugins/shipping/licenses.ts')).licenses(
        config.licenses === true ? 'licenses.md' : config.licenses,
      ),
    )
  if (config.debugIds) plugins.push((await import('../../plugins/shipping/debug-ids.ts')).debugIds)
  if (config.integrity) plugins.push((await import('../../plugins/shipping/secure-pages.ts')).integrity)
  if (config.budget) plugins.push((await import('../../plugins/shipping/budget.ts')).budget(config.budget))
  if (config.emptyOutdir)
    plugins.push((await import('../../plugins/shipping/empty-outdir.ts')).emptyOutdir(outdir, publicDir))
  return plugins
}
