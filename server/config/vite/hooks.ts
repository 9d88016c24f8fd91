// Runs the config hooks of Vite's plugins, and notes what the config was at each step.
import { pathToFileURL } from 'node:url'
import { join } from 'node:path'
import { findPackage, readManifest } from '../../../plugins/project-tools.ts'
import type { ViteConfig, VitePlugin, ViteProject } from '../../../plugins/vite/project.ts'
import { NEWEST_MAJOR } from './defaults.ts'
import { sortPlugins } from './find.ts'
import { changesOf, copyOf, filledIn } from './merge.ts'
import { resolveWithoutVite, type ViteEnv } from './own-resolver.ts'
import { leaveRefreshToBuiltIn } from '../../../plugins/vite/roles.ts'

export interface HookRequest {
  /** With a flat list of plugins. */
  readonly config: ViteConfig
  readonly env: ViteEnv
  /** Where Vite is looked for from. */
  readonly folder: string
  /** What plugins are told of where the config came from. */
  readonly origin: { configFile?: string; configFileDependencies: string[]; inlineConfig: ViteConfig }
  /** Has the last word on what the `config` hooks leave. */
  settle(config: ViteConfig): void
}

export interface HookOutcome {
  readonly project: ViteProject
  /** The options that the user and the plugins have set, with no defaults. */
  readonly written: ViteConfig
}

export async function runConfigHooks({ config, env, folder, origin, settle }: HookRequest): Promise<HookOutcome> {
  const users = new Set<VitePlugin>(config.plugins)
  const home = findPackage('vite', folder)
  const major = (home && parseInt(String(readManifest(home).version))) || NEWEST_MAJOR
  const api = home && users.size > 0 ? await importVite(home) : undefined

  users.forEach(leaveRefreshToBuiltIn)

  let written: ViteConfig = {}
  let client: ViteConfig | undefined
  let ssr: ViteConfig | undefined
  let beforeEnvironment: ViteConfig = {}
  let ownClient: ViteConfig = {}
  let beforeHooks: ViteConfig = {}
  let internal = new Set<VitePlugin>()
  const first: VitePlugin = {
    name: 'devsrv:before-config',
    enforce: 'pre',
    configEnvironment: {
      order: 'pre',
      handler: (name: string, options: ViteConfig) => void (name === 'client' && (beforeEnvironment = copyOf(options))),
    },
    configResolved: {
      order: 'pre',
      handler(resolved: ViteConfig) {
        const plugins: VitePlugin[] = resolved.plugins
        for (const own of [first, last]) plugins.splice(plugins.indexOf(own), 1)
        // UnoCSS and others call these two of Vite's by name, to have their CSS taken into the build.
        const standIns: VitePlugin[] = [
          { name: 'vite:css', transform: (code: string) => ({ code }) },
          { name: 'vite:css-post', transform: (css: string, id: string) => project.replaceSheet?.(id, css) },
        ]
        for (const standIn of standIns) {
          const at = plugins.findIndex(({ name }) => name === standIn.name)
          plugins.splice(at, Number(at >= 0), standIn)
        }
        internal = new Set(plugins.filter(plugin => !users.has(plugin)))
        Object.assign(resolved, origin)
        beforeHooks = changeableIn(resolved)
      },
    },
  }
  const last: VitePlugin = {
    name: 'devsrv:after-config',
    enforce: 'post',
    config: {
      order: 'post',
      handler(final: ViteConfig) {
        settle(final)
        written = copyOf(final)
        ownClient = written.environments?.client ?? {}
      },
    },
    configEnvironment: {
      order: 'post',
      handler(name: string, options: ViteConfig) {
        if (name === 'client') client = changesOf(beforeEnvironment, copyOf(options))
        if (name === 'ssr') ssr = copyOf(options)
      },
    },
  }

  const inline = { ...config, configFile: false, clearScreen: false, plugins: [first, ...users, last] }
  const nodeEnv = env.command === 'build' || env.isPreview ? 'production' : 'development'
  const resolved: ViteConfig = api
    ? await api.resolveConfig(inline, env.command, env.mode, nodeEnv, env.isPreview)
    : await resolveWithoutVite(inline, env, major)
  const plugins = (resolved.plugins as VitePlugin[]).filter(plugin => !internal.has(plugin))
  const late = changesOf(beforeHooks, changeableIn(resolved))
  const { define, resolve, build } = late
  const ofClient = filledIn(filledIn(ownClient, client ?? {}), { define, resolve, build })
  const project: ViteProject = await withRollupPlugins({
    config: resolved,
    plugins,
    api,
    major,
    file: origin.configFile,
  })
  return {
    project,
    written: { ...filledIn(written, late), environments: { ...written.environments, client: ofClient, ssr } },
  }
}

/** The parts of a resolved config that plugins write to in `configResolved`. */
const changeableIn = ({ base, define, resolve, css, esbuild, oxc, server, build }: ViteConfig): ViteConfig =>
  copyOf({ base, define, resolve, css, esbuild, oxc, server, build })

/** Vite runs the plugins among Rollup's options after the user's normal ones, and no hook of its own on them. */
async function withRollupPlugins(project: ViteProject): Promise<ViteProject> {
  const { plugins, config } = project
  const options = config.build.rolldownOptions ?? config.build.rollupOptions
  const listed = [options.plugins, [options.output].flat().map(output => output?.plugins)]
  const more = config.command === 'build' ? (await sortPlugins(listed)).vite : []
  const at = plugins.filter(plugin => plugin.enforce !== 'post').length
  return { ...project, plugins: plugins.toSpliced(at, 0, ...more.filter(plugin => !plugins.includes(plugin))) }
}

/** Its ES module, which the config has most likely loaded. Vite 5 and 6 would give `require` a second copy. */
async function importVite(home: string): Promise<ViteConfig> {
  const { exports, main } = readManifest(home) as ViteConfig
  let entry = exports?.['.'] ?? main
  while (typeof entry === 'object') entry = entry['module-sync'] ?? entry.import ?? entry.default
  return import(pathToFileURL(join(home, entry)).href)
}
