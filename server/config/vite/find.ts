// All that a project with nothing of Vite's loads.
import { existsSync } from 'node:fs'
import { basename, join } from 'node:path'
import { kinds, problem, type Message, type Plugin } from '../../../bundler/index.ts'
import type { VitePlugin } from '../../../plugins/vite/project.ts'
import type { Config } from '../options.ts'

/** In the order in which Vite looks. */
export const VITE_CONFIG_NAMES = ['js', 'mjs', 'ts', 'cjs', 'mts', 'cts'].map(extension => `vite.config.${extension}`)

/** Vite's config is nested, and devsrv's is flat. */
export const VITE_SECTIONS = ['server', 'build', 'resolve', 'esbuild', 'oxc', 'optimizeDeps', 'preview', 'environments']

/** Options of devsrv's that show a file to be its config, whatever its name. */
const OWN_SIGNS: readonly (keyof Config)[] = ['alias', 'entryPoints', 'outdir', 'port', 'proxy', 'loader']

export const hasViteName = (file: string): boolean => /(^|[._-])vite(st)?[._-]/i.test(basename(file))

/** Whose config the file is that `--config` names. Its options say more than its name. */
export function isViteConfig(file: string, config: object): boolean {
  if (basename(file).startsWith('devsrv.')) return false
  return VITE_SECTIONS.some(name => name in config) || (hasViteName(file) && !OWN_SIGNS.some(name => name in config))
}

const A_HOOK =
  /^(apply|build|close|config|generate|handleHot|hotUpdate|load|module|options|output|render|resolve|transform|watch|write|augment|banner|footer|intro|outro|onLog|should)/

/** One with functions, of which none is a hook, has misspelt `setup`, and the plugin host will say so. */
function isVitePlugin(plugin: unknown): plugin is VitePlugin {
  if (!kinds.isPlainObject(plugin) || 'setup' in plugin) return false
  const functions = Object.keys(plugin).filter(name => typeof plugin[name] === 'function')
  return functions.length === 0 || functions.some(name => A_HOOK.test(name))
}

async function flatten(item: unknown): Promise<unknown[]> {
  const value: unknown = await item
  return Array.isArray(value) ? (await Promise.all(value.map(flatten))).flat() : value ? [value] : []
}

/** Opens nested lists and promises, drops what is falsy, and parts esbuild's plugins from Vite's. */
export async function sortPlugins(list: unknown): Promise<{ own: Plugin[]; vite: VitePlugin[] }> {
  const plugins = await flatten(list)
  return { own: plugins.filter(plugin => !isVitePlugin(plugin)) as Plugin[], vite: plugins.filter(isVitePlugin) }
}

/** These have a config of their own, and no page. */
export function frameworkIn(folder: string): string | undefined {
  if (existsSync(join(folder, 'index.html'))) return undefined
  const hasConfig = (name: string): boolean =>
    ['js', 'mjs', 'ts'].some(end => existsSync(join(folder, `${name.toLowerCase()}.config.${end}`)))
  return ['Nuxt', 'Astro'].find(hasConfig)
}

export const needsVite = (framework: string): Message =>
  problem('needs-vite', `${framework} needs Vite itself, so this project must be run with its own command`)
