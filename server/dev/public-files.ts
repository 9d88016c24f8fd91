import { join } from 'node:path'
import { projectPath } from '../../bundler/index.ts'
import { type Found, ServedFolder } from '../http/files.ts'
import { TrackedFiles } from '../watch/index.ts'

/** Beyond this many, missing files are no longer remembered: any URL at all can name one. */
const MAX_TRACKED = 2000
const MAX_MISSED_LENGTH = 256

/** `public/`. Only a file that a page has asked for can make that page stale, so only those are watched. */
export class PublicFiles {
  readonly #folder: ServedFolder
  readonly #asked: TrackedFiles

  constructor(root: string, privateFiles: readonly (string | undefined)[], watch: (file: string) => void) {
    this.#folder = new ServedFolder(root, privateFiles)
    this.#asked = new TrackedFiles(watch)
  }

  /** `isGuess` is set for the pages that a route might be, which nobody is waiting for. */
  find(path: string, isGuess: boolean): Found | undefined {
    const found = this.#folder.find(path)
    const isMissed = !found && !isGuess && this.#asked.size < MAX_TRACKED && path.length < MAX_MISSED_LENGTH
    if (found?.kind === 'file' || isMissed) this.#asked.add(join(this.#folder.root, path))
    return found
  }

  /** The paths, below the base, of the files that changed among `paths`. */
  takeChanged(paths: readonly string[]): string[] {
    return this.#asked.takeChanged(paths).map(file => projectPath(this.#folder.root, file))
  }
}
