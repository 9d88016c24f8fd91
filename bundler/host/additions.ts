import { posix, win32 } from 'node:path'
import { assetPath } from '../options/output-names.ts'
import type { EntryPoint } from '../options/settings.ts'
import type { BuildOptions, EmittedFile } from './types.ts'

/** The files and entry points that plugins add. */
export class Additions {
  /** By path below the output folder, with forward slashes: the contents, or the path of a file to copy. */
  readonly files = new Map<string, Uint8Array | { readonly from: string }>()
  readonly entries: EntryPoint[] = []
  /** How often each plugin has added something. */
  readonly counts = new Map<string, number>()
  #fromSetup = { files: new Map(this.files), entryCount: 0 }

  addFile(file: EmittedFile, options: BuildOptions): string {
    if ((file.path === undefined) === (file.name === undefined))
      throw new TypeError('emitFile() takes either a "path" or a "name"')
    if ((file.contents === undefined) === (file.from === undefined) || (file.from && !file.path))
      throw new TypeError('emitFile() takes either "contents", or "from" with a "path"')
    const { contents: given = '', from } = file
    const contents = typeof given === 'string' ? new TextEncoder().encode(given) : given
    const { dir, name, ext: extension } = posix.parse(file.name ?? '')
    const wanted = file.path ?? assetPath({ kind: 'asset', dir, name, extension, contents }, options)
    const path = posix.normalize(wanted.replaceAll('\\', '/'))
    if (win32.isAbsolute(path) || /^\.\.?(\/|$)|\/$/.test(path))
      throw new TypeError(`emitFile() needs the path of a file inside the output folder, not "${path}"`)
    this.files.set(path, from ? { from } : contents)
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
