import { existsSync } from 'node:fs'
import { isAbsolute, resolve } from 'node:path'
import type { Problems } from '../messages/message.ts'
import type { EntryPoint } from '../options/settings.ts'
import { isRelativeSpecifier, projectPath } from '../paths.ts'
import { expandEntry } from './entry-globs.ts'
import { isLoaded, type Entry, type Module } from '../records/module.ts'
import type { Scanner } from './scanner.ts'

/** Resolves and loads the files of `inject`, whose exports every other module's compilation must know. */
export async function loadInjected(scanner: Scanner, problems: Problems): Promise<Module[]> {
  const found = await Promise.all((scanner.settings.inject ?? []).map(path => resolveEntry(scanner, path, problems)))
  const modules = [...new Set(found)].filter(module => module !== undefined)
  scanner.injected = []
  await Promise.all(modules.map(module => scanner.load(module)))
  scanner.injected = modules.filter(isLoaded)
  return modules
}

export async function resolveEntries(scanner: Scanner, problems: Problems): Promise<Entry[]> {
  const { entryPoints, stdin, root } = scanner.settings
  const entries = await resolveEntryPoints(scanner, entryPoints, problems)
  if (!stdin) return entries

  const resolveDir = stdin.resolveDir ? resolve(root, stdin.resolveDir) : ''
  const path = stdin.sourcefile && resolveDir ? resolve(resolveDir, stdin.sourcefile) : (stdin.sourcefile ?? '<stdin>')
  const key = { namespace: isAbsolute(path) ? 'file' : '', path, suffix: '', with: {} }
  const given = { contents: stdin.contents, loader: stdin.loader ?? 'js', resolveDir }
  const module = scanner.addGiven(key, isAbsolute(path) ? projectPath(root, path) : path, given)
  return [{ in: path, out: 'stdin', module }, ...entries]
}

export async function resolveEntryPoints(
  scanner: Scanner,
  entryPoints: readonly EntryPoint[],
  problems: Problems,
): Promise<Entry[]> {
  const expanded = entryPoints.flatMap(entry => expandEntry(entry, scanner, problems))
  const modules = await Promise.all(expanded.map(entry => resolveEntry(scanner, entry.in, problems)))
  return expanded.flatMap((entry, index) => (modules[index] ? [{ ...entry, module: modules[index] }] : []))
}

/** Plugins see `./a.js` for `a.js` when that file exists, so that their filters do not take it for a package. */
function resolveEntry(scanner: Scanner, path: string, problems: Problems): Promise<Module | undefined> {
  const isBareFile = !isAbsolute(path) && !isRelativeSpecifier(path) && existsSync(resolve(scanner.settings.root, path))
  return scanner.resolveEntry(isBareFile ? `./${path}` : path, problems)
}
