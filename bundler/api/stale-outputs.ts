import { mkdirSync, readFileSync, renameSync, rmdirSync, unlinkSync, writeFileSync } from 'node:fs'
import { dirname, join, relative, resolve } from 'node:path'
import { isInside } from '../paths.ts'
import { keepNewest, userCacheFolder } from '../user-cache.ts'
import { copyOf, signatureOf, type FileToWrite } from './file-to-write.ts'
import { contentHash } from './output-file.ts'
import { removeAbandonedDrafts } from './write.ts'

const MOST_LISTS = 500

/** A path below the output folder, and the signature of what was written there. */
type Listed = readonly [name: string, signature: string]

/**
 * Deletes what an earlier build wrote and the newest did not. A file goes only if it still holds the bytes that were
 * written, so nothing that a user made or changed is lost.
 */
export class StaleOutputs {
  readonly #outdir: string
  /** Between runs the list is kept twice: one copy moves with the project, and one outlasts `npm ci`. */
  readonly #listPaths: string[] = []
  #listed: readonly Listed[] = []

  constructor(root: string, outdir: string, { acrossRuns }: { acrossRuns: boolean }) {
    const nameFor = (path: string): string => `outputs-${contentHash(Buffer.from(path))}.json`
    this.#outdir = outdir
    if (!acrossRuns) return
    this.#listPaths.push(join(root, 'node_modules', '.cache', 'devsrv', nameFor(relative(root, outdir))))
    attempt(() => this.#listPaths.push(join(userCacheFolder('outputs'), nameFor(outdir))))
    for (const path of this.#listPaths) attempt(() => this.#add(JSON.parse(readFileSync(path, 'utf8')) as Listed[]))
  }

  /** The files are listed before `write` runs, so the next build knows of them even if this one is cut short. */
  replaceWith(files: readonly FileToWrite[], isInput: (path: string) => boolean, write: () => boolean): void {
    const fresh = files.map((file): Listed => [relative(this.#outdir, file.path), signatureOf(file)])
    // On some systems a name in other capitals is the same file.
    const kept = new Set(fresh.map(([name]) => name.toLowerCase()))
    const stale = this.#listed.filter(
      ([name]) => !kept.has(name.toLowerCase()) && !isInput(resolve(this.#outdir, name)),
    )
    const folders = new Set(fresh.flatMap(([name]) => foldersAbove(name)))
    const isInTheWay = ([name]: Listed): boolean =>
      folders.has(name) || foldersAbove(name).some(folder => kept.has(folder.toLowerCase()))

    for (const folder of new Set(this.#listed.map(([name]) => dirname(name))))
      attempt(() => removeAbandonedDrafts(resolve(this.#outdir, folder)))
    this.#add(fresh)
    this.#save()
    for (const listed of stale.filter(isInTheWay)) attempt(() => this.#remove(listed))
    if (!write() || this.#listed.length === fresh.length) return
    for (const listed of stale) attempt(() => this.#remove(listed))
    this.#listed = fresh
    this.#save()
  }

  #add(more: readonly Listed[]): void {
    const inside = more.filter(([name]) => isInside(this.#outdir, resolve(this.#outdir, name)))
    this.#listed = [...new Map([...this.#listed, ...inside].map(listed => [listed.join(), listed])).values()]
  }

  #remove([name, signature]: Listed): void {
    const path = resolve(this.#outdir, name)
    attempt(() => signatureOf(copyOf(path, path)) === signature && unlinkSync(path))
    // This throws at the first folder that is not empty.
    for (let folder = dirname(path); isInside(this.#outdir, folder); folder = dirname(folder)) rmdirSync(folder)
  }

  #save(): void {
    for (const path of this.#listPaths) {
      attempt(() => {
        const isFirst = mkdirSync(dirname(path), { recursive: true })
        writeFileSync(`${path}.new`, JSON.stringify(this.#listed))
        renameSync(`${path}.new`, path)
        if (!isFirst && path !== this.#listPaths[0]) keepNewest(dirname(path), MOST_LISTS)
      })
    }
  }
}

function foldersAbove(name: string): string[] {
  const folder = dirname(name)
  return folder === '.' || folder === name ? [] : [folder, ...foldersAbove(folder)]
}

/** Tidying is never a reason for a build to fail. */
function attempt(action: () => unknown): void {
  try {
    action()
  } catch {
    // The file is gone already, or stays.
  }
}
