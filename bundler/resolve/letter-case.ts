import { existsSync, readdirSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'

export function listFolder(folder: string): string[] {
  try {
    return readdirSync(folder)
  } catch {
    return []
  }
}

/** Whether the disk that holds a folder finds its files in any letter case, as is usual on macOS and Windows. */
export function ignoresCase(folder: string): boolean {
  const name = basename(folder)
  const other = name === name.toLowerCase() ? name.toUpperCase() : name.toLowerCase()
  if (other === name) return dirname(folder) !== folder && ignoresCase(dirname(folder))
  return existsSync(join(dirname(folder), other)) && !listFolder(dirname(folder)).includes(other)
}

/** Spells paths as the disk does, so that one file is one module however its importers spell it. */
export class Spellings {
  readonly #listings = new Map<string, ReadonlySet<string>>()

  /** Only the part of `path` that is not shared with `from`, the importer's folder, can be misspelt. */
  onDisk(path: string, from: string): string {
    if (dirname(path) === path || join(from, '/').startsWith(join(path, '/'))) return path
    const folder = this.onDisk(dirname(path), from)
    let names = this.#listings.get(folder)
    if (!names) this.#listings.set(folder, (names = new Set(listFolder(folder))))
    const written = basename(path)
    const actual = names.has(written) ? written : [...names].find(name => name.toLowerCase() === written.toLowerCase())
    return join(folder, actual ?? written)
  }

  forget(): void {
    this.#listings.clear()
  }
}
