import { statSync } from 'node:fs'
import { basename, dirname } from 'node:path'
import { isInPackage } from '../paths.ts'
import type { Module } from '../records/module.ts'
import type { Scanner, Staleness } from './scanner.ts'

const CONFIG_NAME = /^(package(-lock)?\.json|[jt]sconfig\.json|pnpm-lock\.yaml|yarn\.lock|bun\.lockb?|node_modules)$/
const TOOL_CACHE = /[\\/]node_modules[\\/]\.(?!package-lock|modules|pnpm|yarn)/

/** What a watcher reports, or what a rebuild finds for itself. */
export interface Changed {
  /** Files or folders: old, new or gone. */
  readonly paths: Iterable<string>
  /** Folders whose own listing has changed. */
  readonly folders?: readonly string[]
  /** Modules whose hooks must run again, and those whose imports must be resolved again. */
  readonly hooked?: readonly Module[]
  readonly misled?: readonly Module[]
}

export interface Invalidation {
  readonly modules: Set<Module>
  /** Files may have come or gone, so entry points may resolve differently. */
  listingsChanged: boolean
}

/** Marks the modules that a change can affect, for `start`, `watch` and `rebuild` alike. */
export function invalidate(scanner: Scanner, { paths, folders = [], hooked, misled }: Changed): Invalidation {
  const { dependents } = scanner
  const result: Invalidation = { modules: new Set(), listingsChanged: false }
  const mark = (modules: Iterable<Module> | undefined, staleness: Staleness): void => {
    for (const module of modules ?? []) {
      scanner.invalidate(module, staleness)
      result.modules.add(module)
    }
  }
  mark(hooked, 'hooks')
  mark(misled, 'imports')
  for (const folder of folders) mark(dependents.folders.get(folder), 'hooks')
  const all = new Set(paths)
  for (const path of all) {
    const users = dependents.files.get(path)
    if (!users && TOOL_CACHE.test(path)) continue
    if (dependents.configs.has(path) || CONFIG_NAME.test(basename(path)) || isInPackage(path)) {
      scanner.invalidateAll()
      return { modules: new Set(scanner.modules.values()), listingsChanged: true }
    }
    for (const file of dependents.filesBelow(path)) all.add(file)
    for (const user of users ?? []) mark([user], user.key.path === path ? 'edited' : 'all')
    // Only a module that has been read shows that its file is not new.
    if (isFile(path) && [...(users ?? [])].some(user => user.key.path === path && user.record)) continue

    result.listingsChanged = true
    for (const module of [...(users ?? []), ...dependents.shadowedBy(path)]) mark(module.importers, 'imports')
    for (const folder of [dirname(path), ...dependents.foldersFrom(path)]) mark(dependents.folders.get(folder), 'all')
  }
  if (result.listingsChanged) {
    scanner.resolver.forgetFiles()
    mark(scanner.unresolved, 'imports')
  }
  return result
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile()
  } catch {
    return false
  }
}
