// Files that are known by name and replaced together, where the cache's other entries are known by what they are made of.
import { readdir, rm } from 'node:fs/promises'
import { join } from 'node:path'
import type { Settings } from '../options/settings.ts'
import { cacheHome } from './cache.ts'
import { Segment, SEGMENT_EXTENSION, writeSegment } from './segment.ts'

export class Shelf {
  readonly #folder: string
  /** Those that this process has written, or has read and found whole. */
  readonly #sound = new Set<string>()

  constructor(settings: Settings, name: string) {
    this.#folder = join(cacheHome(settings), name)
  }

  /** Unset if it is missing or damaged. */
  read(name: string): Buffer | undefined {
    let segment: Segment | undefined
    try {
      const bytes = (segment = new Segment(join(this.#folder, name + SEGMENT_EXTENSION))).bytesOf(name)
      if (bytes) this.#sound.add(name)
      return bytes
    } catch {
      return undefined
    } finally {
      segment?.close()
    }
  }

  /** A part's name stands for its contents, so one that is there already stays. `index` is made last, if it can be. It never fails. */
  async replace(
    parts: ReadonlyMap<string, Uint8Array>,
    index: { name: string; make(): Promise<string | undefined> },
  ): Promise<void> {
    try {
      const present = new Set(await readdir(this.#folder).catch(() => []))
      for (const [name, bytes] of parts) {
        const isThere = present.delete(name + SEGMENT_EXTENSION) && this.#sound.has(name)
        if (!isThere) await writeSegment(this.#folder, [[name, bytes]], name)
        this.#sound.add(name)
      }
      const text = await index.make()
      if (text !== undefined) await writeSegment(this.#folder, [[index.name, text]], index.name)
      if (text !== undefined) present.delete(index.name + SEGMENT_EXTENSION)
      for (const file of present) if (OWN_FILE.test(file)) await rm(join(this.#folder, file), { force: true })
    } catch {
      // The next start does without.
    }
  }
}

/** A segment, or the draft of one. */
const OWN_FILE = /\.segment$|^[\da-f-]{36}$/
