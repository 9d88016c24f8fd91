import { hash } from 'node:crypto'
import { posix, win32 } from 'node:path'
import type { EntryPoint } from '../options/settings.ts'
import type { EmittedFile } from './types.ts'

const HASH_LENGTH = 8

/** The files and entry points that plugins add. */
export class Additions {
  /** By path below the output folder, with forward slashes. */
  readonly files = new Map<string, Uint8Array>()
  readonly entries: EntryPoint[] = []
  /** How often each plugin has added something. */
  readonly counts = new Map<string, number>()
  #fromSetup = { files: new Map<string, Uint8Array>(), entryCount: 0 }

  addFile(file: EmittedFile, assetNames = '[name]-[hash]'): string {
    if ((file.path === undefined) === (file.name === undefined))
      throw new TypeError('emitFile() takes either a "path" or a "name"')
    const contents = typeof file.contents === 'string' ? new TextEncoder().encode(file.contents) : file.contents
    const path = posix.normalize((file.path ?? assetPath(file.name, contents, assetNames)).replaceAll('\\', '/'))
    if (win32.isAbsolute(path) || /^\.\.?(\/|$)|\/$/.test(path))
      throw new TypeError(`emitFile() needs the path of a file inside the output folder, not "${path}"`)
    this.files.set(path, contents)
    return path
  }

  /** Returns whether it is new. */
  addEntry(entry: EntryPoint): boolean {
    const isNew = !this.entries.some(known => known.in === entry.in && known.out === entry.out)
    if (isNew) this.entries.push(entry)
    return isNew
  }

  count(plugin: string): void {
    this.counts.set(plugin, (this.counts.get(plugin) ?? 0) + 1)
  }

  endSetup(): void {
    this.#fromSetup = { files: new Map(this.files), entryCount: this.entries.length }
  }

  /** Forgets all that came after `setup`, for a build in which every hook runs again. */
  reset(): void {
    this.files.clear()
    for (const [path, contents] of this.#fromSetup.files) this.files.set(path, contents)
    this.entries.length = this.#fromSetup.entryCount
  }
}

function assetPath(written: string, contents: Uint8Array, template: string): string {
  const { dir, name, ext } = posix.parse(written)
  const parts: Record<string, string> = {
    dir: dir || '.',
    name,
    ext: ext.slice(1),
    hash: hash('sha1', contents).slice(0, HASH_LENGTH).toUpperCase(),
  }
  return template.replace(/\[(dir|name|ext|hash)\]/g, (_, part: string) => parts[part]) + ext
}
