import { readFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { isInPackage } from '../../bundler/index.ts'
import { statOf } from './disk.ts'

/** Long enough for a program that writes many files to reach its second, which is how a burst is told from a save. */
const GLANCE_MS = 1
const FEW_FILES = 8
const FEW_FILES_QUIET_MS = 15
const BURST_QUIET_MS = 100
/** How long a file may stay empty or missing in the middle of a save. */
const HALF_SAVED_MS = 250
const LONGEST_HOLD_MS = 5000

/** Gathers events into changes. A lone save goes on at once; only a sign that more is coming makes it wait. */
export class Batcher {
  readonly #handle: (paths: string[]) => Promise<void>
  readonly #gitLock: string | undefined
  #paths = new Set<string>()
  #firstAt = 0
  /** When the last path joined. A file that is written again and again, like a log, holds nothing up. */
  #grewAt = 0
  #timer: NodeJS.Timeout | undefined
  #running: Promise<void> | undefined
  #next: { promise: Promise<void>; resolve: () => void } | undefined

  /** `handle` must not reject, and is not called again until it is done. */
  constructor(root: string, handle: (paths: string[]) => Promise<void>) {
    this.#handle = handle
    this.#gitLock = findGitLock(root)
  }

  add(path: string): void {
    const size = this.#paths.size
    if (this.#paths.add(path).size > size) this.#grewAt = performance.now()
    if (size === 0) this.#firstAt = this.#grewAt
    if (size <= FEW_FILES) this.#checkIn(GLANCE_MS)
  }

  /** Resolves when every event so far has been handled. */
  async settled(): Promise<void> {
    // A request can be read just ahead of an earlier event that came in the same turn of the loop.
    await new Promise(resolve => setImmediate(resolve))
    if (this.#paths.size === 0) return this.#running
    if (!this.#next) {
      let resolve!: () => void
      this.#next = { promise: new Promise(done => (resolve = done)), resolve }
    }
    return this.#next.promise
  }

  close(): void {
    clearTimeout(this.#timer)
    this.#paths.clear()
    this.#next?.resolve()
  }

  #checkIn(milliseconds: number): void {
    clearTimeout(this.#timer)
    // Timers run before the loop looks for events, and after a busy spell some may be waiting.
    this.#timer = setTimeout(() => setImmediate(() => this.#check()), milliseconds)
  }

  #check(): void {
    if (this.#running || this.#paths.size === 0) return
    const now = performance.now()
    const wait = Math.min(this.#grewAt + this.#quietNeeded(), this.#firstAt + LONGEST_HOLD_MS) - now
    if (wait > 0) return this.#checkIn(wait)
    if (now - this.#firstAt < LONGEST_HOLD_MS && this.#isGitAtWork()) return this.#checkIn(FEW_FILES_QUIET_MS)

    const paths = [...this.#paths]
    const waiting = this.#next
    this.#paths = new Set()
    this.#next = undefined
    this.#running = this.#handle(paths).then(() => {
      this.#running = undefined
      waiting?.resolve()
      this.#check()
    })
  }

  #quietNeeded(): number {
    if (this.#paths.size > FEW_FILES) return BURST_QUIET_MS
    const paths = [...this.#paths]
    // Beside a saved file, a missing one is the editor's draft, renamed.
    const present = paths.flatMap(path => statOf(path) ?? [])
    if (present.length === 0 || present.some(stats => stats.isFile() && stats.size === 0)) return HALF_SAVED_MS
    if (paths.some(isInPackage)) return BURST_QUIET_MS
    return present.length > 1 || present[0].isDirectory() ? FEW_FILES_QUIET_MS : 0
  }

  /** Git holds this lock while it switches branch. An old one was left by a crash, or waits for a commit message. */
  #isGitAtWork(): boolean {
    const stats = this.#gitLock && statOf(this.#gitLock)
    return !!stats && Date.now() - stats.mtimeMs < LONGEST_HOLD_MS
  }
}

function findGitLock(folder: string): string | undefined {
  const git = join(folder, '.git')
  const stats = statOf(git)
  if (!stats) return dirname(folder) === folder ? undefined : findGitLock(dirname(folder))
  const linked = stats.isFile() ? /^gitdir: (.*)/.exec(readFileSync(git, 'utf8'))?.[1] : undefined
  return resolve(folder, linked ?? git, 'index.lock')
}
