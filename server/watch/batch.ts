import { readFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { isInPackage } from '../../bundler/index.ts'
import { statOf } from './disk.ts'

const FEW_FILES = 8
const FEW_FILES_QUIET_MS = 15
const BURST_QUIET_MS = 100
/** How long a file may stay empty or missing in the middle of a save. */
const HALF_SAVED_MS = 250
const LONGEST_HOLD_MS = 5000

/**
 * Must not reject, and is not called again until it is done. `more` gives the paths that have changed since, once they
 * are quiet. To ask before showing a result is how a burst makes one update, though its first file went on at once.
 */
export type OnChange = (paths: string[], more: () => Promise<string[]>) => Promise<void>

/** The change that is being handled. */
interface Change {
  readonly paths: Set<string>
  readonly firstAt: number
  readonly onHandled: (() => void)[]
  /** Set while its handler waits for more. */
  extend?: (paths: string[]) => void
}

const nextTurn = (): Promise<void> => new Promise(resolve => setImmediate(resolve))

/** Gathers events into changes. A lone save goes on at once; only a sign that more is coming makes it wait. */
export class Batcher {
  readonly #handle: OnChange
  readonly #gitLock: string | undefined
  /** What no handler has been given yet, and those who wait for it to be handled. */
  readonly #paths = new Set<string>()
  readonly #onHandled: (() => void)[] = []
  #firstAt = 0
  /** When the last path joined. A file that is written again and again, like a log, holds nothing up. */
  #grewAt = 0
  #timer: NodeJS.Timeout | undefined
  #running: Change | undefined

  constructor(root: string, handle: OnChange) {
    this.#handle = handle
    this.#gitLock = findGitLock(root)
  }

  add(path: string): void {
    const size = this.#paths.size
    if (this.#paths.add(path).size > size) this.#grewAt = performance.now()
    if (size === 0) this.#firstAt = this.#grewAt
    if (size <= FEW_FILES) setImmediate(() => this.#check())
  }

  /** Resolves when every event so far has been handled. */
  async settled(): Promise<void> {
    // A request can be read just ahead of an earlier event that came in the same turn of the loop.
    await nextTurn()
    const listeners = this.#paths.size > 0 ? this.#onHandled : this.#running?.onHandled
    if (listeners) await new Promise<void>(resolve => listeners.push(resolve))
  }

  close(): void {
    clearTimeout(this.#timer)
    this.#paths.clear()
    this.#running?.extend?.([])
    for (const listener of this.#onHandled.splice(0)) listener()
  }

  #checkIn(milliseconds: number): void {
    // Timers run before the loop looks for events, and after a busy spell some may be waiting.
    this.#timer = setTimeout(() => setImmediate(() => this.#check()), milliseconds)
  }

  #check(): void {
    const running = this.#running
    if ((running && !running.extend) || this.#paths.size === 0) return
    clearTimeout(this.#timer)
    const now = performance.now()
    const latest = (running?.firstAt ?? this.#firstAt) + LONGEST_HOLD_MS
    const wait = Math.min(this.#grewAt + this.#quietNeeded(), latest) - now
    if (wait > 0) return this.#checkIn(wait)
    if (now < latest && this.#isGitAtWork()) return this.#checkIn(FEW_FILES_QUIET_MS)

    const paths = [...this.#paths]
    const change = (this.#running ??= { paths: new Set(), firstAt: this.#firstAt, onHandled: [] })
    this.#paths.clear()
    for (const path of paths) change.paths.add(path)
    change.onHandled.push(...this.#onHandled.splice(0))
    if (change.extend) change.extend(paths)
    else void this.#run(change, paths)
    change.extend = undefined
  }

  async #run(change: Change, paths: string[]): Promise<void> {
    await this.#handle(paths, async () => {
      await nextTurn()
      if (this.#paths.size === 0) return []
      return new Promise(resolve => {
        change.extend = resolve
        this.#check()
      })
    })
    this.#running = undefined
    for (const listener of change.onHandled) listener()
    this.#check()
  }

  #quietNeeded(): number {
    const paths = [...new Set([...this.#paths, ...(this.#running?.paths ?? [])])]
    if (paths.length > FEW_FILES) return BURST_QUIET_MS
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
