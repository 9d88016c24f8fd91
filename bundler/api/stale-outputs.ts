import { mkdirSync, readFileSync, rmdirSync, unlinkSync, writeFileSync } from 'node:fs'
import { dirname, join, relative, resolve } from 'node:path'
import type { LinkedFile } from '../link/result.ts'
import { isInside } from '../paths.ts'
import { contentHash } from './output-file.ts'

/**
 * Deletes what an earlier build wrote and the newest did not. A file goes only if it still holds the bytes that were
 * written, so nothing that a user made or changed is lost.
 */
export class StaleOutputs {
  readonly #outdir: string
  /** Where the list is kept between runs. Losing it only leaves old files in place. */
  readonly #listPath: string | undefined
  #written: Map<string, string | Uint8Array>

  constructor(root: string, outdir: string, { acrossRuns }: { acrossRuns: boolean }) {
    const name = `outputs-${contentHash(Buffer.from(relative(root, outdir)))}.json`
    this.#outdir = outdir
    this.#listPath = acrossRuns ? join(root, 'node_modules', '.cache', 'devsrv', name) : undefined
    this.#written = this.#readList()
  }

  replaceWith(files: readonly LinkedFile[], isInput: (path: string) => boolean): void {
    const before = this.#written
    this.#written = new Map(files.map(file => [file.path, file.contents]))
    // On some systems a name in other capitals is the same file.
    const kept = new Set(files.map(file => file.path.toLowerCase()))
    for (const [path, written] of before)
      if (!kept.has(path.toLowerCase()) && !isInput(path)) attempt(() => this.#remove(path, hashOf(written)))
    attempt(() => this.#writeList())
  }

  #remove(path: string, hash: string): void {
    if (contentHash(readFileSync(path)) !== hash) return
    unlinkSync(path)
    // This throws at the first folder that is not empty.
    for (let folder = dirname(path); isInside(this.#outdir, folder); folder = dirname(folder)) rmdirSync(folder)
  }

  #readList(): Map<string, string> {
    const list = new Map<string, string>()
    attempt(() => {
      if (!this.#listPath) return
      for (const [name, hash] of JSON.parse(readFileSync(this.#listPath, 'utf8')) as [string, string][]) {
        const path = resolve(this.#outdir, name)
        if (isInside(this.#outdir, path)) list.set(path, hash)
      }
    })
    return list
  }

  #writeList(): void {
    if (!this.#listPath) return
    const list = [...this.#written].map(([path, written]) => [relative(this.#outdir, path), hashOf(written)])
    mkdirSync(dirname(this.#listPath), { recursive: true })
    writeFileSync(this.#listPath, JSON.stringify(list))
  }
}

const hashOf = (written: string | Uint8Array): string => (typeof written === 'string' ? written : contentHash(written))

/** Tidying is never a reason for a build to fail. */
function attempt(action: () => void): void {
  try {
    action()
  } catch {
    // The file is gone already, or stays.
  }
}
