import { readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import type AdmZip from 'adm-zip'
import { lazyLibrary } from '../lazy-library.ts'
import { withForwardSlashes } from '../paths.ts'

// Yarn keeps packages in zip files, and gives a package one made-up path for each set of peers that it has.
const IN_ZIP = /^(.*?\.zip)(?:[\\/](.*))?$/
const VIRTUAL = /^(.*)[\\/](?:__virtual__|\$\$virtual)[\\/][^\\/]+[\\/](\d+)(.*)$/

type ZipEntry = ReturnType<AdmZip['getEntries']>[number]

const admZip = lazyLibrary<typeof AdmZip>('adm-zip')

interface Archive {
  readonly modified: number
  /** Unset for a folder. */
  readonly entries: ReadonlyMap<string, ZipEntry | undefined>
}

/** The archives that were used last. A package's files are read together, so a few are enough. */
const archives = new Map<string, Archive>()
const MAX_ARCHIVES = 16

export const mayBeArchived = (path: string): boolean => /\.zip([\\/]|$)|__virtual__|\$\$virtual/.test(path)

/** As `readFileSync`, but the path may be virtual or lead into a zip file. */
export function readAnyFile(path: string): Buffer {
  const { file, archive, name } = mayBeArchived(path) ? locate(path) : { file: path }
  return archive?.entries.get(name ?? '')?.getData() ?? readFileSync(file)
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
  const entries = new Map<string, ZipEntry | undefined>()
  for (const entry of new (admZip())(readFileSync(path)).getEntries()) {
    const name = entry.entryName
    if (!name.endsWith('/')) entries.set(name, entry)
    for (const slash of name.matchAll(/\//g)) entries.set(name.slice(0, slash.index), undefined)
  }
  return { modified, entries }
}
