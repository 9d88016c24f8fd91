// Runs the config hooks of Vite's plugins, and notes what the config was at each step.
import { pathToFileURL } from 'node:url'
import { join } from 'node:path'
import { findPackage, readManifest } from '../../../plugins/project-tools.ts'
import type { ViteConfig, VitePlugin, ViteProject } from '../../../plugins/vite/project.ts'
import { NEWEST_MAJOR } from './defaults.ts'
import { copyOf } from './merge.ts'
import { resolveWithoutVite, type ViteEnv } from './own-resolver.ts'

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

  let written: ViteConfig = {}
  let client: ViteConfig | undefined
  let internal = new Set<VitePlugin>()
  const first: VitePlugin = {
    name: 'devsrv:before-config',
    enforce: 'pre',
    configResolved: {
      order: 'pre',
      handler(resolved: ViteConfig) {
        const plugins: VitePlugin[] = resolved.plugins
        for (const own of [first, last]) plugins.splice(plugins.indexOf(own), 1)
        internal = new Set(plugins.filter(plugin => !users.has(plugin)))
        Object.assign(resolved, origin)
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
      },
    },
    configEnvironment: {
      order: 'post',
      handler(name: string, options: ViteConfig) {
        if (name === 'client') client = copyOf(options)
      },
    },
  }

  const inline = { ...config, configFile: false, clearScreen: false, plugins: [first, ...users, last] }
  const nodeEnv = env.command === 'build' || env.isPreview ? 'production' : 'development'
  const resolved: ViteConfig = api
    ? await api.resolveConfig(inline, env.command, env.mode, nodeEnv, env.isPreview)
    : await resolveWithoutVite(inline, env, major)
  const plugins = (resolved.plugins as VitePlugin[]).filter(plugin => !internal.has(plugin))
  return {
    project: { config: resolved, plugins, api, major, file: origin.configFile },
    written: { ...written, environments: { ...written.environments, client: client ?? written.environments?.client } },
  }
}

/** Its ES module, which the config has most likely loaded. Vite 5 and 6 would give `require` a second copy. */
async function importVite(home: string): Promise<ViteConfig> {
  const { exports, main } = readManifest(home) as ViteConfig
  let entry = exports?.['.'] ?? main
  while (typeof entry === 'object') entry = entry['module-sync'] ?? entry.import ?? entry.default
  return import(pathToFileURL(join(home, entry)).href)
}
