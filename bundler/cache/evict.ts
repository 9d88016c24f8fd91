import { readdir, rm, rmdir, stat } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { SEGMENT_EXTENSION } from './segment.ts'

export const MOST_BYTES = 256 * 1024 * 1024
/** Each is opened at start-up. */
const MOST_SEGMENTS_IN_FOLDER = 24
/** A draft this old belongs to a process that was killed. */
const DRAFT_LIFETIME_MS = 10 * 60 * 1000

/** The files that the cache makes. Anything else in its folder is not ours to delete. */
const OWN_FILE = /^[\w-]{27}[\\/][\da-f-]{36}(\.segment)?$/

/** Deletes the segments that were used longest ago, until the rest are within the limits. */
export async function evict(home: string): Promise<void> {
  const names = (await readdir(home, { recursive: true })).filter(name => OWN_FILE.test(name))
  const found = await Promise.all(
    names.map(async name => ({ path: join(home, name), stats: await stat(join(home, name)) })),
  )
  const counts = new Map<string, number>()
  let bytes = 0
  for (const { path, stats } of found.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)) {
    const count = (counts.get(dirname(path)) ?? 0) + 1
    const isWithinLimits = bytes + stats.size <= MOST_BYTES && count <= MOST_SEGMENTS_IN_FOLDER
    if (path.endsWith(SEGMENT_EXTENSION) ? isWithinLimits : Date.now() - stats.mtimeMs < DRAFT_LIFETIME_MS) {
      counts.set(dirname(path), count)
      bytes += stats.size
    } else {
      await rm(path, { force: true })
      // It fails while the folder has other files, which is as it should be.
      await rmdir(dirname(path)).catch(() => {})
    }
  }
}
