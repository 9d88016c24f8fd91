import { createHash } from 'node:crypto'
import { type Dirent, type Stats, readFileSync, readdirSync, statSync } from 'node:fs'

// A watched path can vanish, or turn from a folder into a file, at any moment: nothing here throws.

const MAX_HASHED_BYTES = 8 << 20

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false })
  } catch {
    return undefined
  }
}

export function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
  } catch {
    return []
  }
}

/** Equal for equal bytes. A large file goes by its size and time, and a missing one has none. */
export function fingerprintOf(path: string): string | undefined {
  const stats = statOf(path)
  if (!stats?.isFile()) return undefined
  try {
    if (stats.size <= MAX_HASHED_BYTES) return createHash('sha1').update(readFileSync(path)).digest('base64')
    return `${stats.size} ${stats.mtimeMs}`
  } catch {
    return undefined
  }
}
