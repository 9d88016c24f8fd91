// A segment is a file of blocks of entries, then their index as JSON, then that index's checksum and length. It is
// written once, under another name, and renamed: so a reader sees all of it or none, whoever else is writing or is killed.
import { hash, randomUUID } from 'node:crypto'
import { closeSync, fstatSync, openSync, readSync } from 'node:fs'
import { mkdir, open, rename, rm } from 'node:fs/promises'
import { join } from 'node:path'

export const SEGMENT_EXTENSION = '.segment'
const CHECKSUM_LENGTH = 28
const LENGTH_BYTES = 4
/** A block is read, checked and written at once, and other work can run in between. */
const BLOCK_LENGTH = 256 * 1024

interface Index {
  readonly blocks: [offset: number, length: number, checksum: string][]
  readonly keys: string[]
  /** For each key, its block, and where in that it starts and ends. */
  readonly places: number[]
}

const checksumOf = (bytes: Uint8Array): string => hash('sha1', bytes, 'base64')

export class Segment {
  readonly path: string
  readonly #descriptor: number
  readonly #index: Index
  readonly #numbers = new Map<string, number>()
  #blocks: (Buffer | undefined)[] = []

  /** Throws if the file is damaged. */
  constructor(path: string) {
    this.path = path
    this.#descriptor = openSync(path, 'r')
    try {
      const end = fstatSync(this.#descriptor).size - CHECKSUM_LENGTH - LENGTH_BYTES
      const tail = this.#read(end, CHECKSUM_LENGTH + LENGTH_BYTES)
      const length = tail.readUInt32LE(CHECKSUM_LENGTH)
      if (length > end) throw new RangeError('The index is longer than the file')
      const json = this.#readChecked(end - length, length, tail.toString('latin1', 0, CHECKSUM_LENGTH))
      this.#index = JSON.parse(json.toString()) as Index
      this.#index.keys.forEach((key, number) => this.#numbers.set(key, number))
    } catch (error) {
      this.close()
      throw error
    }
  }

  /** Throws if the entry is damaged. */
  bytesOf(key: string): Buffer | undefined {
    const number = this.#numbers.get(key)
    if (number === undefined) return undefined
    const { blocks, places } = this.#index
    const block = places[3 * number]
    const bytes = (this.#blocks[block] ??= this.#readChecked(...blocks[block]))
    return bytes.subarray(places[3 * number + 1], places[3 * number + 2])
  }

  /** Frees the memory of the blocks that have been read. */
  release(): void {
    this.#blocks = []
  }

  close(): void {
    closeSync(this.#descriptor)
  }

  #readChecked(position: number, length: number, checksum: string): Buffer {
    const bytes = this.#read(position, length)
    if (checksumOf(bytes) !== checksum) throw new Error('The file is damaged')
    return bytes
  }

  #read(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length)
    if (position < 0 || readSync(this.#descriptor, bytes, 0, length, position) < length)
      throw new RangeError('The file is cut short')
    return bytes
  }
}

/** A value that is text must be well formed, as JSON is. */
type Entry = readonly [key: string, value: string | Uint8Array]

export async function writeSegment(
  folder: string,
  entries: Iterable<Entry>,
  name: string = randomUUID(),
): Promise<void> {
  await mkdir(folder, { recursive: true })
  const draft = join(folder, randomUUID())
  const file = await open(draft, 'wx')
  try {
    const index: Index = { blocks: [], keys: [], places: [] }
    let offset = 0
    for (const batch of inBatches(entries)) {
      const block = Buffer.allocUnsafe(batch.reduce((sum, [, value]) => sum + Buffer.byteLength(value), 0))
      let at = 0
      for (const [key, value] of batch) {
        index.keys.push(key)
        if (typeof value !== 'string') block.set(value, at)
        index.places.push(
          index.blocks.length,
          at,
          (at += typeof value === 'string' ? block.write(value, at) : value.length),
        )
      }
      index.blocks.push([offset, block.length, checksumOf(block)])
      offset += block.length
      await file.writeFile(block)
    }
    const json = Buffer.from(JSON.stringify(index))
    const length = Buffer.alloc(LENGTH_BYTES)
    length.writeUInt32LE(json.length)
    await file.writeFile(Buffer.concat([json, Buffer.from(checksumOf(json)), length]))
    await file.close()
    await rename(draft, join(folder, name + SEGMENT_EXTENSION))
  } finally {
    await file.close()
    await rm(draft, { force: true })
  }
}

function* inBatches(entries: Iterable<Entry>): Generator<Entry[]> {
  let batch: Entry[] = []
  let length = 0
  for (const entry of entries) {
    batch.push(entry)
    if ((length += entry[1].length) < BLOCK_LENGTH) continue
    yield batch
    ;[batch, length] = [[], 0]
  }
  if (batch.length > 0) yield batch
}
