import { readdirSync, statSync, type Stats } from 'node:fs'
import { dirname, extname, join, resolve, sep } from 'node:path'
import type * as Oxide from '@tailwindcss/oxide'
import { listTree } from './sheet.ts'

/** On a disk with a coarse clock, a path this young can change again and keep its stamp. */
const SETTLE_MS = 2000
const UNSETTLED = 'unsettled'

/** Gives a scanner for the sheet's sources that leaves out some folders. */
export type ScannerWithout = (folders: readonly string[]) => Oxide.Scanner

/** The files that a sheet takes its candidates from. After one walk of their folders, it looks only at what has changed. */
export class Sources {
  files: string[] = []
  folders: string[] = []
  readonly #scanner: Oxide.Scanner
  readonly #scannerWithout: ScannerWithout | undefined
  readonly #isKept: boolean
  readonly #candidates = new Set<string>()
  readonly #stamps = new Map<string, string | undefined>()
  readonly #reported = new Set<string>()
  #listings: Map<string, ReadonlySet<string>> | undefined

  /** Unless it `isKept` for later edits, it notes nothing of the files. */
  constructor(scanner: Oxide.Scanner, isKept: boolean, scannerWithout?: ScannerWithout) {
    this.#scanner = scanner
    this.#scannerWithout = scannerWithout
    this.#isKept = isKept
  }

  /** With the watcher's word, an edit needs no look at the other files. */
  noteChanges(paths: readonly string[]): void {
    for (const path of paths) this.#reported.add(path)
  }

  /** The candidates that no earlier call gave. */
  takeNew(): string[] {
    const found = this.#scanEdited() ?? this.#walk()
    this.#reported.clear()
    return found.filter(candidate => this.#candidates.size < this.#candidates.add(candidate).size)
  }

  /** Unset if it takes a walk: only Tailwind knows what counts in a stylesheet. */
  #scanEdited(): string[] | undefined {
    const listings = this.#listings
    if (!listings) return undefined
    const reported = [...this.#reported]
    const isEditsOnly = reported.length > 0 && reported.every(path => this.#stamps.has(path) && !listings.has(path))
    const now = Date.now()
    const grown = (isEditsOnly ? [] : [...listings]).filter(
      ([folder, names]) => this.#restamp(folder, now) && namesIn(folder).some(name => !names.has(name)),
    )
    const added = grown.length > 0 ? this.#findNew(new Map(grown), listings, now) : []
    if (!added) return undefined
    const isFilesOnly = reported.length > 0 && !reported.some(path => listings.has(path))
    const suspects = isFilesOnly ? new Set([...reported.filter(path => this.#stamps.has(path)), ...added]) : this.files
    const edited = [...suspects].filter(file => this.#restamp(file, now) && this.#stamps.get(file))
    if (edited.some(file => file.endsWith('.css'))) return undefined
    return this.#scanner.scanFiles(edited.map(file => ({ file, extension: extname(file).slice(1) })))
  }

  /** Only Tailwind knows whether a new file is a source, so it is shown the folders that have grown, and no others. */
  #findNew(
    grown: ReadonlyMap<string, ReadonlySet<string>>,
    listings: Map<string, ReadonlySet<string>>,
    now: number,
  ): string[] | undefined {
    if (!this.#scannerWithout) return undefined
    const newFolders: string[] = []
    for (const [folder, before] of grown) {
      const names = namesIn(folder)
      const fresh = names.filter(name => !before.has(name))
      if (fresh.includes('.gitignore')) return undefined
      listings.set(folder, new Set(names))
      const paths = fresh.filter(name => name[0] !== '.' && name !== 'node_modules').map(name => join(folder, name))
      newFolders.push(...paths.filter(path => statOf(path)?.isDirectory()).flatMap(path => listTree(path).folders))
    }
    // Listed first, so that a file which comes during the walk is still new afterwards.
    for (const folder of newFolders) {
      listings.set(folder, new Set(namesIn(folder)))
      this.#restamp(folder, now)
    }
    const isOnTheWay = (folder: string): boolean =>
      [...grown.keys(), ...newFolders].some(to => `${to}${sep}`.startsWith(folder + sep))
    // Tailwind might read a name with marks in it as a pattern.
    const others = this.folders.filter(
      folder => !isOnTheWay(folder) && isOnTheWay(dirname(folder)) && !/[*?[{!]/.test(folder),
    )
    const added = this.#scannerWithout(others)
      .files.map(file => resolve(file))
      .filter(file => !this.#stamps.has(file))
    this.files = [...this.files, ...added]
    this.folders = [...new Set([...this.folders, ...newFolders])]
    return added
  }

  #walk(): string[] {
    const began = Date.now()
    // Listed first, so that a file which comes during the walk is still new afterwards.
    const listings = new Map(this.folders.map(folder => [folder, new Set(namesIn(folder))]))
    const found = this.#scanner.scan()
    this.files = this.#scanner.files.map(file => resolve(file))
    const trees = this.#scanner.globs.map(({ base, pattern }) => listTree(resolve(base), pattern.includes('/')))
    this.folders = [...new Set([...trees.flatMap(tree => tree.folders), ...this.files.map(file => dirname(file))])]
    if (!this.#isKept) return found

    this.#listings = new Map(this.folders.map(folder => [folder, listings.get(folder) ?? namesAt(folder, began)]))
    this.#stamps.clear()
    for (const path of [...this.folders, ...this.files]) this.#restamp(path, began)
    return found
  }

  /** Notes the stamp of a path that is read after `time`, and says whether it may have changed since the last. */
  #restamp(path: string, time: number): boolean {
    const stats = statOf(path)
    const isYoung = stats && stats.mtimeMs > time - SETTLE_MS
    const stamp = isYoung ? UNSETTLED : stats && `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`
    const before = this.#stamps.get(path)
    this.#stamps.set(path, stamp)
    return stamp === UNSETTLED || stamp !== before
  }
}

/** The names that a folder had at a time. If it has changed since, none is vouched for. */
function namesAt(folder: string, time: number): Set<string> {
  const names = namesIn(folder)
  return new Set((statOf(folder)?.mtimeMs ?? 0) < time ? names : [])
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path)
  } catch {
    return undefined
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
  } catch {
    return []
  }
}
