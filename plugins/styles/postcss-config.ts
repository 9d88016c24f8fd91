import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename, dirname, join } from 'node:path'
import { decodeText, type PluginBuild } from '../../bundler/public.ts'
import { runConfigFile } from '../config-file.ts'
import { findPackage, findTool, foldersUp, importTool, readManifest, rootOf } from '../project-tools.ts'

export interface PostcssConfig {
  /** Plugins, names, or `[name, options]`; or options by name. */
  readonly plugins?: readonly unknown[] | Readonly<Record<string, unknown>>
  readonly parser?: unknown
  readonly syntax?: unknown
  readonly stringifier?: unknown
}

export interface PostcssSetup {
  readonly plugins: readonly unknown[]
  readonly syntaxes: Readonly<Record<string, unknown>>
  readonly hasTailwind: boolean
  /** The first plugin is Tailwind 4 with no options, so its compiler can be run directly to the same effect. */
  readonly startsWithTailwind: boolean
}

/** Thrown for a package that the config needs and the project lacks. */
export class MissingPackage extends Error {}

const SCRIPTS = ['js', 'cjs', 'mjs', 'ts', 'cts', 'mts']
const CONFIG_NAMES = [
  ...SCRIPTS.map(extension => `postcss.config.${extension}`),
  ...[...SCRIPTS, 'json', 'yaml', 'yml'].map(extension => `.postcssrc.${extension}`),
  '.postcssrc',
]
const TAILWIND_3_NAMES = SCRIPTS.map(extension => `tailwind.config.${extension}`)

/** The nearest config from the root up to the top of its workspace or repository. */
export function findConfig(root: string): string | undefined {
  const folders = foldersUp(root)
  const isTop = (folder: string): boolean =>
    ['.git', 'pnpm-workspace.yaml'].some(name => existsSync(join(folder, name))) || 'workspaces' in readManifest(folder)
  for (const folder of folders.slice(0, Math.max(folders.findIndex(isTop), 0) + 1)) {
    const name =
      'postcss' in readManifest(folder) ? 'package.json' : CONFIG_NAMES.find(one => existsSync(join(folder, one)))
    if (name) return join(folder, name)
  }
  // Create React App runs Tailwind 3 on the strength of its config alone.
  const tailwind = TAILWIND_3_NAMES.map(name => join(root, name)).find(existsSync)
  const home = tailwind && findPackage('tailwindcss', root)
  return home && String(readManifest(home).version).startsWith('3.') ? tailwind : undefined
}

/** The files of the root whose coming or changing means that the config must be looked for again. */
export const configCandidates = (root: string): string[] => CONFIG_NAMES.slice(0, 3).map(name => join(root, name))

/** A config that is a script may import other files, which are added to `files`. */
export async function readConfig(file: string, build: PluginBuild, files: string[]): Promise<PostcssConfig> {
  const [name, cwd] = [basename(file), dirname(file)]
  if (name === 'package.json') return readManifest(cwd).postcss as PostcssConfig
  if (TAILWIND_3_NAMES.includes(name)) return { plugins: { tailwindcss: { config: file } } }
  if (!/\.[cm]?[jt]s$/.test(name)) {
    const text = decodeText(readFileSync(file))
    if (text.trimStart().startsWith('{')) return JSON.parse(text) as PostcssConfig
    return (await importNamed<{ parse(text: string): PostcssConfig }>('yaml', cwd)).parse(text)
  }
  const run = await runConfigFile(
    { file, root: rootOf(build), build: build.esbuild.build, id: 'postcss-config' },
    ({ default: exported, ...named }) =>
      typeof exported === 'function'
        ? exported({ env: build.hot ? 'development' : 'production', cwd })
        : (exported ?? named),
  )
  files.push(...run.files)
  if (run.missingPackage) throw new MissingPackage(run.missingPackage)
  if (run.errors.length > 0) throw Object.assign(new Error(run.errors[0].text), { errors: run.errors, warnings: [] })
  return run.value as PostcssConfig
}

async function importNamed<Tool>(name: string, folder: string): Promise<Tool> {
  const file = name.startsWith('.') ? createRequire(join(folder, 'index.js')).resolve(name) : findTool(name, folder)
  if (!file) throw new MissingPackage(name)
  return importTool<Tool>(file)
}

/** Turns names into plugins, which are looked for from the config's folder. */
export async function setUp(
  { plugins = [], ...rest }: PostcssConfig,
  folder: string,
  root: string,
): Promise<PostcssSetup> {
  const entries = Array.isArray(plugins) ? (plugins as unknown[]) : Object.entries(plugins)
  const loaded: unknown[] = []
  let isPlainTailwind = false
  for (const entry of entries) {
    const [plugin, options] = (Array.isArray(entry) ? entry : [entry]) as [unknown, unknown]
    if (!plugin || options === false) continue
    if (typeof plugin !== 'string') loaded.push(plugin)
    else {
      // Left alone, Tailwind would scan the working directory, and minify before the linker does.
      const defaults = plugin === '@tailwindcss/postcss' && { base: root, optimize: false }
      if (defaults && loaded.length === 0) isPlainTailwind = Object.keys(options ?? {}).length === 0
      const given = { ...defaults, ...(options as object) }
      const create = await importNamed<(options: object) => unknown>(plugin, folder)
      loaded.push(Object.keys(given).length > 0 ? create(given) : create)
    }
  }
  const syntaxes: Record<string, unknown> = {}
  for (const key of ['parser', 'syntax', 'stringifier'] as const) {
    if (rest[key]) syntaxes[key] = typeof rest[key] === 'string' ? await importNamed(rest[key], folder) : rest[key]
  }
  const ready = loaded.map(plugin => (isCreator(plugin) ? plugin() : plugin))
  const hasTailwind = ready.some(plugin =>
    /tailwindcss/.test(String((plugin as { postcssPlugin?: string }).postcssPlugin)),
  )
  return {
    plugins: ready,
    syntaxes,
    hasTailwind,
    startsWithTailwind: isPlainTailwind && Object.keys(syntaxes).length === 0,
  }
}

const isCreator = (plugin: unknown): plugin is () => unknown =>
  typeof plugin === 'function' && 'postcss' in plugin && plugin.postcss === true
