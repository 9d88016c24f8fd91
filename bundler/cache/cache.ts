// The cache is only ever an accelerator. Three rules keep it safe:
// - A key covers all that its value depends on, so an entry is never out of date, only unused.
// - Every entry is checked as it is read, and a file that fails is deleted.
// - No failure of the disk reaches the build: it goes on as if there were no cache.
import { readdirSync, rmSync, utimesSync } from 'node:fs'
import { join, resolve } from 'node:path'
import type { Settings } from '../options/settings.ts'
import { evict } from './evict.ts'
import { fingerprint } from './fingerprint.ts'
import { Segment, SEGMENT_EXTENSION, writeSegment } from './segment.ts'

const DEFAULT_FOLDER = 'node_modules/.cache/devsrv'

/** Less source than this compiles about as fast as it is read back, and is not worth a file. */
export const LEAST_WEIGHT = 20_000

export const cacheHome = ({ root, cache }: Settings): string =>
  resolve(root, typeof cache === 'string' ? cache : DEFAULT_FOLDER)

export class DiskCache {
  readonly #home: string
  readonly #folder: string
  readonly #used = new Set<Segment>()
  /** By owner, so that a run of edits to one file leaves one entry. */
  readonly #unsaved = new Map<string, { key: string; value: () => string; weight: number }>()
  #segments: Segment[] | undefined
  #saving: Promise<void> = Promise.resolve()

  /** `facts` are what entries depend on beside the settings. */
  constructor(settings: Settings, facts: unknown) {
    this.#home = cacheHome(settings)
    this.#folder = join(this.#home, fingerprint(settings, facts))
  }

  get isEmpty(): boolean {
    return (this.#segments ??= this.#open()).length === 0
  }

  get(key: string): string | undefined {
    for (const segment of (this.#segments ??= this.#open())) {
      try {
        const value = segment.bytesOf(key)?.toString()
        if (value === undefined) continue
        if (this.#used.size < this.#used.add(segment).size)
          quietly(() => utimesSync(segment.path, new Date(), new Date()))
        return value
      } catch {
        this.#segments = this.#segments.filter(other => other !== segment)
        segment.close()
        quietly(() => rmSync(segment.path))
      }
    }
    return undefined
  }

  /** `value` gives JSON when it is time to write. `weight` is the length of the source that it was made from. */
  set(owner: string, key: string, value: () => string, weight: number): void {
    this.#unsaved.set(owner, { key, value, weight })
  }

  /** Writes what is new, and frees what was read. It never fails. */
  save(): Promise<void> {
    for (const segment of this.#segments ?? []) segment.release()
    const entries = [...this.#unsaved.values()]
    if (entries.reduce((sum, { weight }) => sum + weight, 0) < LEAST_WEIGHT) return this.#saving
    this.#unsaved.clear()
    function* serialised(): Generator<[string, string]> {
      for (const { key, value } of entries) yield [key, value()]
    }
    return (this.#saving = this.#saving
      .then(() => writeSegment(this.#folder, serialised()))
      .then(() => evict(this.#home))
      .catch(() => {}))
  }

  close(): void {
    for (const segment of this.#segments ?? []) segment.close()
    this.#segments = []
  }

  #open(): Segment[] {
    const names = quietly(() => readdirSync(this.#folder)) ?? []
    return names
      .filter(name => name.endsWith(SEGMENT_EXTENSION))
      .map(name => join(this.#folder, name))
      .flatMap(path => quietly(() => new Segment(path)) ?? quietly(() => rmSync(path)) ?? [])
  }
}

function quietly<Result>(action: () => Result): Result | undefined {
  try {
    return action()
  } catch {
    return undefined
  }
}
