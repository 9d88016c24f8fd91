// From a config of Vite's, or from Vite's plugins in a config of ours, to devsrv's options.
import { readdirSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { failure, problem, projectPath, type Message, type Plugin } from '../../../bundler/index.ts'
import type { ViteConfig, VitePlugin, ViteProject } from '../../../plugins/vite/project.ts'
import type { Command } from '../define.ts'
import type { Config } from '../options.ts'
import { needsVite, sortPlugins } from './find.ts'
import { runConfigHooks } from './hooks.ts'
import { changesOf, copyOf, mergeConfigs } from './merge.ts'
import type { ViteEnv } from './own-resolver.ts'
import { translate } from './translate.ts'
import { withVitesWays } from './ways.ts'
import { frameworkThatNeedsVite } from '../../../plugins/vite/roles.ts'

export interface ViteRequest {
  readonly command: Command
  readonly mode: string
  /** The folder that the command runs for. */
  readonly folder: string
  /** Flags, or the options of `start()`, but for their plugins. */
  readonly overrides: Config
  /** Vite's plugins among the overrides. */
  readonly plugins: readonly VitePlugin[]
  readonly inline: ViteConfig
  readonly isServerSide: boolean
}

export interface ViteReading {
  readonly config: Config & { plugins?: Plugin[] }
  readonly vite: ViteProject
  readonly warnings: Message[]
}

export const viteEnvOf = ({ command, isServerSide }: ViteRequest, mode: string): ViteEnv => ({
  command: command === 'build' ? 'build' : 'serve',
  mode,
  isSsrBuild: isServerSide && command === 'build',
  isPreview: command === 'preview',
})

export interface ViteFile {
  readonly file: string
  /** It was found, and not named by `--config`. */
  readonly wasFound: boolean
  readonly imports: readonly string[]
}

export async function readViteConfig(
  exported: ViteConfig,
  { file, wasFound, imports }: ViteFile,
  request: ViteRequest,
): Promise<ViteReading> {
  const { command, folder, overrides } = request
  const { own, vite } = await sortPlugins(exported.plugins)
  const inlineConfig = mergeConfigs(inViteTerms(overrides, request), request.inline)
  const framework = frameworkThatNeedsVite(vite)
  if (framework) throw failure({ errors: [needsVite(framework)] })
  const mode = overrides.mode ?? exported.mode ?? request.mode
  const root = resolve(folder, overrides.root ? '' : (exported.root ?? ''))
  const config = { ...mergeConfigs(exported, inlineConfig), root, mode, plugins: [...vite, ...request.plugins] }
  const given = copyOf(config)
  const warnings: Message[] = []
  const { project, written } = await runConfigHooks({
    config,
    env: viteEnvOf(request, mode),
    folder: dirname(file),
    origin: { configFile: file, configFileDependencies: [...imports], inlineConfig },
    settle(final) {
      if (wasFound && command !== 'start' && !overrides.outdir && !final.build?.lib && !final.build?.ssr)
        warnings.push(...keepDist(final, file, folder))
    },
  })
  const translation = translate({ given, written, project, command })
  const ours = withVitesWays(translation.config, project, request)
  return {
    config: { ...ours, plugins: [...own, ...(ours.plugins ?? [])] },
    vite: project,
    warnings: [...warnings, ...translation.warnings],
  }
}

/** Only what the plugins add is translated: the rest is in devsrv's terms already. */
export async function readVitePlugins(own: Config, request: ViteRequest): Promise<ViteReading> {
  const { command, folder, overrides, plugins } = request
  const mode = own.mode ?? request.mode
  const root = resolve(folder, overrides.root ? '' : (own.root ?? ''))
  const given = { ...inViteTerms(own, request), root, mode, plugins }
  const config = mergeConfigs(copyOf(given), request.inline)
  const { project, written } = await runConfigHooks({
    config,
    env: viteEnvOf(request, mode),
    folder: root,
    origin: { configFileDependencies: [], inlineConfig: inViteTerms(overrides, request) },
    settle() {},
  })
  const added = changesOf({ ...given, environments: { client: given } }, written)
  return { ...translate({ given: {}, written: added, project, command }), vite: project }
}

/** The options that plugins look up in the config. */
function inViteTerms(own: Config, { command, isServerSide }: ViteRequest): ViteConfig {
  const { base, mode, publicDir, envDir, envPrefix, define, logLevel, port, host, open } = own
  const { outdir: outDir, minify, sourcemap, manifest, assetsInlineLimit } = own
  return withoutUnset({
    base,
    mode,
    publicDir,
    envDir,
    envPrefix,
    define,
    logLevel: (logLevel && { verbose: 'info', debug: 'info', warning: 'warn' }[logLevel as string]) || logLevel,
    [command === 'preview' ? 'preview' : 'server']: withoutUnset({ port, host, open }),
    build: withoutUnset({
      outDir,
      ssr: (isServerSide && command === 'build') || undefined,
      minify,
      manifest,
      assetsInlineLimit,
      sourcemap: sourcemap === 'external' ? 'hidden' : sourcemap === 'inline' ? sourcemap : sourcemap && true,
    }),
  })
}

const withoutUnset = (table: ViteConfig): ViteConfig =>
  Object.fromEntries(Object.entries(table).filter(([, value]) => value !== undefined))

/**
 * A folder with a page in it builds with no config, into `dist/`, and scripts that deploy it look there. So a config
 * that nobody named does not move the output.
 */
function keepDist(config: ViteConfig, file: string, folder: string): Message[] {
  const dist = join(folder, 'dist')
  const client = config.environments?.client?.build
  const wanted = resolve(folder, config.root ?? '', client?.outDir ?? config.build?.outDir ?? 'dist')
  if (wanted === dist || !readdirSync(folder).some(name => /^[^.].*\.html?$/i.test(name))) return []
  config.build = { ...config.build, outDir: dist }
  if (client) client.outDir = dist
  const text = `The build is in dist/, not in ${projectPath(folder, wanted)}/`
  return [problem('kept-outdir', text, null, `"--config=${basename(file)}" follows that file's "outDir".`)]
}
