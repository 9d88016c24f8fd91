// A segment is a file of entries, then their index as JSON, then that index's length. It is written once, under
// another name, and renamed: so a reader sees all of it or none, whoever else is writing or is killed.
import { hash, randomUUID } from 'node:crypto'
import { closeSync, fstatSync, openSync, readSync } from 'node:fs'
import { mkdir, open, rename, rm } from 'node:fs/promises'
import { join } from 'node:path'

export const SEGMENT_EXTENSION = '.segment'

const LENGTH_BYTES = 4
/** Entries are written this many bytes at a time, and other work can run in between. */
const BATCH_BYTES = 256 * 1024

type IndexEntry = readonly [offset: number, length: number, checksum: string]

const checksumOf = (bytes: Uint8Array): string => hash('sha1', bytes, 'base64')

export class Segment {
  readonly path: string
  readonly #descriptor: number
  readonly #index: Readonly<Record<string, IndexEntry | undefined>>

  /** Throws if the file is damaged. */
  constructor(path: string) {
    this.path = path
    this.#descriptor = openSync(path, 'r')
    try {
      const end = fstatSync(this.#descriptor).size - LENGTH_BYTES
      const length = this.#read(end, LENGTH_BYTES).readUInt32LE()
      if (length > end) throw new RangeError('The index is longer than the file')
      this.#index = { ...(JSON.parse(this.#read(end - length, length).toString()) as object) }
    } catch (error) {
      this.close()
      throw error
    }
  }

  /** Throws if the entry is damaged. */
  get(key: string): Buffer | undefined {
    const entry = this.#index[key]
    if (!entry) return undefined
    const bytes = this.#read(entry[0], entry[1])
    // An entry starts with its key, so a damaged index cannot swap two.
    if (checksumOf(bytes) !== entry[2] || bytes.toString('latin1', 0, key.length) !== key)
      throw new Error('The entry is damaged')
    return bytes.subarray(key.length)
  }

  close(): void {
    closeSync(this.#descriptor)
  }

  #read(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length)
    if (readSync(this.#descriptor, bytes, 0, length, position) < length) throw new RangeError('The file is cut short')
    return bytes
  }
}

export async function writeSegment(folder: string, entries: Iterable<readonly [string, Uint8Array]>): Promise<void> {
  await mkdir(folder, { recursive: true })
  const draft = join(folder, randomUUID())
  const file = await open(draft, 'wx')
  try {
    const index: Record<string, IndexEntry> = {}
    const batch: Uint8Array[] = []
    let [offset, written] = [0, 0]
    for (const [key, value] of entries) {
      const bytes = Buffer.concat([Buffer.from(key, 'latin1'), value])
      index[key] = [offset, bytes.length, checksumOf(bytes)]
      batch.push(bytes)
      offset += bytes.length
      if (offset - written < BATCH_BYTES) continue
      await file.writeFile(Buffer.concat(batch.splice(0)))
      written = offset
    }
    const json = Buffer.from(JSON.stringify(index))
    const length = Buffer.alloc(LENGTH_BYTES)
    length.writeUInt32LE(json.length)
    await file.writeFile(Buffer.concat([...batch, json, length]))
    await file.close()
    await rename(draft, draft + SEGMENT_EXTENSION)
  } finally {
    await file.close()
    await rm(draft, { force: true })
  }
}
