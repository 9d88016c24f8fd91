import { existsSync, readFileSync, realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { decodeText, problem, type HookResult, type PluginBuild } from '../bundler/public.ts'

const INSTALL_COMMANDS = [
  ['pnpm-lock.yaml', 'pnpm add -D'],
  ['yarn.lock', 'yarn add -D'],
  ['bun.lock', 'bun add -d'],
  ['bun.lockb', 'bun add -d'],
  ['package-lock.json', 'npm install -D'],
]

/** The working directory, as the paths of modules spell it. */
export function rootOf({ initialOptions: { absWorkingDir = '', preserveSymlinks } }: PluginBuild): string {
  return preserveSymlinks ? resolve(absWorkingDir) : realpathSync(resolve(absWorkingDir))
}

/** The folder and those above it, nearest first. */
export function foldersUp(folder: string): string[] {
  const parent = dirname(folder)
  return parent === folder ? [folder] : [folder, ...foldersUp(parent)]
}

/** A folder's `package.json`, or nothing of it if that cannot be read. */
export function readManifest(folder: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(decodeText(readFileSync(join(folder, 'package.json')))) } as Record<string, unknown>
  } catch {
    return {}
  }
}

/** The package that an import names, unless it is a path or a URL. */
export const packageNameOf = (specifier: string): string | undefined =>
  /^(@[^/]+\/)?\w[^/:]*(?=\/|$)/.exec(specifier)?.[0]

/** The folder of the installed package that a file is in. */
export const packageFolderOf = (path: string): string | undefined =>
  /^(\/|[a-z]:[\\/])(.*[\\/])?node_modules[\\/](@[^\\/]+[\\/])?[^.\\/][^\\/]*/i.exec(path)?.[0]

/** The package that Node says it could not find. */
export const missingPackageOf = (message: string): string | undefined =>
  packageNameOf(/^Cannot find (?:module|package) '([^']+)'/.exec(message)?.[1] ?? '')

/** The folder of a package, as `from` would find it. Unlike Node's own look-up, this sees one that was just installed. */
export function findPackage(name: string, from: string): string | undefined {
  return foldersUp(from)
    .map(folder => join(folder, 'node_modules', name))
    .find(folder => existsSync(join(folder, 'package.json')))
}

/**
 * The entry file of a tool of the project's own install. Under pnpm, one that came with another package can be found
 * only from there: `hosts` names such packages.
 */
export function findTool(name: string, root: string, hosts: readonly string[] = []): string | undefined {
  const homes = hosts.flatMap(host => findPackage(host, root) ?? []).map(folder => realpathSync(folder))
  const packageName = packageNameOf(name) ?? name
  const from = [...homes, root].find(folder => findPackage(packageName, folder))
  return from && createRequire(join(from, 'index.js')).resolve(name)
}

/** The project's `vue-tsc`, or else its `tsc`, with the script that runs it. */
export function findTypeChecker(root: string): { name: string; script: string } | undefined {
  const name = findPackage('vue-tsc', root) ? 'vue-tsc' : 'tsc'
  const folder = findPackage(name === 'tsc' ? 'typescript' : name, root)
  if (!folder) return undefined
  const { bin } = readManifest(folder)
  return { name, script: join(folder, typeof bin === 'string' ? bin : Object(bin)[name]) }
}

/** What a file exports by default, or else all that it exports. */
export async function importTool<Tool>(file: string): Promise<Tool> {
  const exports = (await import(pathToFileURL(file).href)) as { default?: Tool }
  return exports.default ?? (exports as Tool)
}

/** An error that names the install command, and is taken back when that has run. */
export function missingTool(root: string, purpose: string, ...packages: string[]): HookResult {
  const commands = foldersUp(root).flatMap(folder =>
    INSTALL_COMMANDS.filter(([lock]) => existsSync(join(folder, lock))),
  )
  const remedy = `Install it with "${commands[0]?.[1] ?? 'npm install -D'} ${packages.join(' ')}".`
  return {
    errors: [problem('missing-tool', `${purpose} needs "${packages[0]}", which is not installed`, null, remedy)],
    watchFiles: ['package.json', `node_modules/${packages[0]}/package.json`].map(file => join(root, file)),
  }
}
