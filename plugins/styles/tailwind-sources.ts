import { readdirSync, statSync, type Stats } from 'node:fs'
import { dirname, extname, resolve } from 'node:path'
import type * as Oxide from '@tailwindcss/oxide'
import { listTree } from './sheet.ts'

/** On a disk with a coarse clock, a path this young can change again and keep its stamp. */
const SETTLE_MS = 2000
const UNSETTLED = 'unsettled'

/** The files that a sheet takes its candidates from. Their folders are walked again only when a new name appears. */
export class Sources {
  files: string[] = []
  folders: string[] = []
  readonly #scanner: Oxide.Scanner
  readonly #isKept: boolean
  readonly #candidates = new Set<string>()
  readonly #stamps = new Map<string, string | undefined>()
  readonly #reported = new Set<string>()
  #listings: Map<string, ReadonlySet<string>> | undefined

  /** Unless it `isKept` for later edits, it notes nothing of the files. */
  constructor(scanner: Oxide.Scanner, isKept: boolean) {
    this.#scanner = scanner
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

  /** Unset if it takes a walk: only Tailwind knows whether a new file is a source, and what counts in a stylesheet. */
  #scanEdited(): string[] | undefined {
    const listings = this.#listings
    if (!listings) return undefined
    const reported = [...this.#reported]
    const isEditsOnly = reported.length > 0 && reported.every(path => this.#stamps.has(path) && !listings.has(path))
    const now = Date.now()
    for (const [folder, names] of isEditsOnly ? [] : listings)
      if (this.#restamp(folder, now) && namesIn(folder).some(name => !names.has(name))) return undefined
    const edited = (isEditsOnly ? reported : this.files).filter(
      file => this.#restamp(file, now) && this.#stamps.get(file),
    )
    if (edited.some(file => file.endsWith('.css'))) return undefined
    return this.#scanner.scanFiles(edited.map(file => ({ file, extension: extname(file).slice(1) })))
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
