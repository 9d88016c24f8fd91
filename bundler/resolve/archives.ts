import { readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import type * as Zlib from 'node:zlib'
import { lazyLibrary } from '../lazy-library.ts'
import { withForwardSlashes } from '../paths.ts'

// Yarn keeps packages in zip files, and gives a package one made-up path for each set of peers that it has.
const IN_ZIP = /^(.*?\.zip)(?:[\\/](.*))?$/
const VIRTUAL = /^(.*)[\\/](?:__virtual__|\$\$virtual)[\\/][^\\/]+[\\/](\d+)(.*)$/

const END_RECORD = Buffer.from('PK\x05\x06', 'latin1')
const DEFLATED = 8

const zlib = lazyLibrary<typeof Zlib>('node:zlib')

interface Archive {
  readonly bytes: Buffer
  readonly modified: number
  /** The offset of each file's record. Folders have none. */
  readonly entries: ReadonlyMap<string, number | undefined>
}

/** The archives that were used last. A package's files are read together, so a few are enough. */
const archives = new Map<string, Archive>()
const MAX_ARCHIVES = 16

export const mayBeArchived = (path: string): boolean => /\.zip([\\/]|$)|__virtual__|\$\$virtual/.test(path)

/** As `readFileSync`, but the path may be virtual or lead into a zip file. */
export function readAnyFile(path: string): Buffer {
  const { file, archive, name } = mayBeArchived(path) ? locate(path) : { file: path }
  const record = archive?.entries.get(name ?? '')
  if (!archive || record === undefined) return readFileSync(file)
  const { bytes } = archive
  const header = bytes.readUInt32LE(record + 42)
  const start = header + 30 + bytes.readUInt16LE(header + 26) + bytes.readUInt16LE(header + 28)
  const stored = bytes.subarray(start, start + bytes.readUInt32LE(record + 20))
  if (bytes.readUInt16LE(record + 10) !== DEFLATED) return Buffer.from(stored)
  return zlib().inflateRawSync(stored, { maxOutputLength: bytes.readUInt32LE(record + 24) || 1 })
}

export function kindOfPath(path: string): 'file' | 'folder' | undefined {
  try {
    const { file, archive, name = '' } = locate(path)
    if (!archive) return statSync(file).isDirectory() ? 'folder' : 'file'
    if (!archive.entries.has(name)) return undefined
    return archive.entries.get(name) === undefined ? 'folder' : 'file'
  } catch {
    return undefined
  }
}

function locate(path: string): { file: string; archive?: Archive; name?: string } {
  const file = path.replace(VIRTUAL, (_all, base: string, up: string, rest: string) =>
    join(base, '../'.repeat(Number(up)), rest),
  )
  const [, zip, name] = IN_ZIP.exec(file) ?? []
  const stats = name ? statSync(zip, { throwIfNoEntry: false }) : undefined
  if (!stats?.isFile()) return { file }
  let archive = archives.get(zip)
  if (archive?.modified !== stats.mtimeMs) archive = readArchive(zip, stats.mtimeMs)
  archives.delete(zip)
  archives.set(zip, archive)
  for (const oldest of [...archives.keys()].slice(0, -MAX_ARCHIVES)) archives.delete(oldest)
  return { file, archive, name: withForwardSlashes(name).replace(/\/$/, '') }
}

function readArchive(path: string, modified: number): Archive {
  const bytes = readFileSync(path)
  const end = bytes.lastIndexOf(END_RECORD)
  const entries = new Map<string, number | undefined>()
  let record = bytes.readUInt32LE(end + 16)
  for (let left = bytes.readUInt16LE(end + 10); left > 0; left--) {
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map(at => bytes.readUInt16LE(record + at))
    const name = bytes.toString('utf8', record + 46, record + 46 + nameLength)
    if (!name.endsWith('/')) entries.set(name, record)
    for (const slash of name.matchAll(/\//g)) entries.set(name.slice(0, slash.index), undefined)
    record += 46 + nameLength + extraLength + commentLength
  }
  return { bytes, modified, entries }
}
