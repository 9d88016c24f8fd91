import { basename, dirname, extname, sep } from 'node:path'
import type { Module } from '../records/module.ts'
import type { WatchedPath } from '../host/host.ts'
import { isInPackage, isInside } from '../paths.ts'

export interface WatchListener {
  (path: string, kind: WatchedPath['kind']): void
}

/** Which modules to look at again when a path changes. */
export class Dependents {
  /** Hears of a path when the first module comes to depend on it. */
  listener: WatchListener | undefined
  readonly files = new Map<string, Set<Module>>()
  /** Folders whose listing matters. */
  readonly folders = new Map<string, Set<Module>>()
  /** Each `package.json` and tsconfig that was read. A change to one can affect any module. */
  readonly configs = new Set<string>()
  /** What hooks watch for the build as a whole. */
  readonly outside: WatchedPath[] = []
  /** When each of `files` and `configs` was last read, if changes are followed. */
  readonly readAt = new Map<string, number>()
  /** By path without extension, for a new `a.tsx` can take the place of `a.js` or `a/index.js`. */
  readonly #byStem = new Map<string, Set<Module>>()
  /** Every folder above a known file. */
  readonly #ancestors = new Set<string>()

  /** Unless changes are to be followed, it notes only that the file was read. */
  addModule(module: Module, followsChanges: boolean): void {
    if (module.key.namespace !== 'file') return
    if (!followsChanges) return void addTo(this.files, module.key.path, module)
    this.addFile(module.key.path, module)
    for (const stem of stemsOf(module.key.path)) addTo(this.#byStem, stem, module)
  }

  addFile(path: string, module: Module | undefined): void {
    this.readAt.set(path, Date.now())
    if (!addTo(this.files, path, module)) return
    for (let folder = dirname(path); !this.#ancestors.has(folder); folder = dirname(folder)) this.#ancestors.add(folder)
    this.listener?.(path, 'file')
  }

  addFolder(path: string, module: Module | undefined): void {
    if (addTo(this.folders, path, module)) this.listener?.(path, 'folder')
  }

  addOutside(watched: WatchedPath): void {
    this.outside.push(watched)
    this.listener?.(watched.path, watched.kind)
  }

  outsideOf(changed: string): WatchedPath[] {
    return this.outside.filter(
      ({ path, kind }) =>
        path === changed ||
        (kind === 'folder' ? path === dirname(changed) : kind === 'tree' && isInside(path, changed)),
    )
  }

  addConfig(path: string): void {
    this.readAt.set(path, Date.now())
    if (this.configs.size < this.configs.add(path).size) this.listener?.(path, 'file')
  }

  remove(module: Module, files: Iterable<string>, folders: Iterable<string>): void {
    for (const path of [module.key.path, ...files]) {
      removeFrom(this.files, path, module)
      if (!this.files.has(path) && !this.configs.has(path)) this.readAt.delete(path)
    }
    for (const path of folders) removeFrom(this.folders, path, module)
    for (const stem of stemsOf(module.key.path)) removeFrom(this.#byStem, stem, module)
  }

  shadowedBy(path: string): Module[] {
    return [path, ...stemsOf(path)].flatMap(stem => [...(this.#byStem.get(stem) ?? [])])
  }

  /** The folders whose listing matters, at or below a path. */
  foldersFrom(path: string): string[] {
    return [...this.folders.keys()].filter(folder => folder === path || isInside(path, folder))
  }

  /** Every folder in which a new file could change the graph. */
  *nearbyFolders(root: string): Iterable<string> {
    yield* this.folders.keys()
    for (const folder of this.#ancestors) if (isInside(root, folder + sep) || isInPackage(folder + sep)) yield folder
  }

  /** The known files below a folder. */
  filesBelow(folder: string): string[] {
    if (!this.#ancestors.has(folder)) return []
    return [...this.files.keys()].filter(path => path.startsWith(folder + sep))
  }
}

function stemsOf(path: string): string[] {
  const stem = path.slice(0, path.length - extname(path).length)
  return basename(stem) === 'index' ? [stem, dirname(path)] : [stem]
}

/** Returns whether the path is new. */
function addTo(index: Map<string, Set<Module>>, path: string, module: Module | undefined): boolean {
  const known = index.get(path)
  const modules = known ?? new Set()
  if (module) modules.add(module)
  index.set(path, modules)
  return !known
}

function removeFrom(index: Map<string, Set<Module>>, path: string, module: Module): void {
  const modules = index.get(path)
  if (modules?.delete(module) && modules.size === 0) index.delete(path)
}
