import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs'
import { contentHash } from './output-file.ts'

const PART_BYTES = 1024 * 1024

export interface FileToWrite {
  /** Absolute. */
  readonly path: string
  readonly contents: Uint8Array
  /** The file that it is a copy of. That may be of any size, so `contents` reads it only when asked. */
  readonly from?: string
}

export const copyOf = (from: string, path: string): FileToWrite => ({
  path,
  from,
  get contents() {
    return readFileSync(from)
  },
})

export const sizeOf = (file: FileToWrite): number => (file.from ? statSync(file.from).size : file.contents.length)

/** Whether the file at `path`, which has `size` bytes, is the same already. */
export function isWrittenAt(file: FileToWrite, path: string, size: number): boolean {
  if (size !== sizeOf(file)) return false
  if (!file.from) return readFileSync(path).equals(file.contents)
  for (let at = 0; at < size; at += PART_BYTES) {
    const length = Math.min(PART_BYTES, size - at)
    if (!readPart(file.from, at, length).equals(readPart(path, at, length))) return false
  }
  return true
}

/** Tells a file from a later version of it. Of a large one it covers the size and the start. */
export function signatureOf(file: FileToWrite): string {
  const size = sizeOf(file)
  const length = Math.min(size, 16 * PART_BYTES)
  const start = file.from ? readPart(file.from, 0, length) : file.contents.subarray(0, length)
  return contentHash(start) + (length < size ? size : '')
}

function readPart(path: string, position: number, length: number): Buffer {
  const descriptor = openSync(path, 'r')
  try {
    const part = Buffer.allocUnsafe(length)
    return part.subarray(0, readSync(descriptor, part, 0, length, position))
  } finally {
    closeSync(descriptor)
  }
}
