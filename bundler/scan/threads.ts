import { availableParallelism } from 'node:os'
import type { Settings } from '../options/settings.ts'
import { Thread, type Answer, type Job, type ThreadListener } from './thread.ts'

/** With less code than this for each thread, the work is over before another has started. */
const LENGTH_PER_THREAD = 200_000
/** With this many others at work, the main thread has enough to do in feeding them. */
const THREADS_TO_FEED = 3
/** What a job costs however short it is, as a length of code. */
const LENGTH_PER_JOB = 1000
const MOST_THREADS = 6
const IDLE_MS = 200

/**
 * Compiles modules and resolves their imports, on the cores that the main thread leaves free. Each job goes to another thread, and the main one
 * takes jobs back whenever it has nothing else to do. Threads start as work piles up and end when there is none, so a
 * rebuild after an edit never waits for one.
 */
export class Threads {
  /** How many jobs other threads have done. */
  done = 0
  most = Math.min(availableParallelism() - 1, MOST_THREADS)
  /** Their resolvers never forget, so this must be off if files may change between scans. */
  mayResolve: boolean
  readonly #settings: Settings
  readonly #running: Thread[] = []
  #lengthSeen = 0
  #lastOffered = 0
  #idleTimer: NodeJS.Timeout | undefined
  #willHelp = false
  #wasUsed = false

  constructor(settings: Settings) {
    this.mayResolve = settings.bundle
    this.#settings = { ...settings, manualChunks: undefined, outputNames: undefined }
  }

  /** Starts one more thread now, so that it is ready by the time that the scan has found work for it. */
  startEarly(): Promise<void> | undefined {
    this.#start()
    this.#wasUsed = true
    return this.#running.at(-1)?.started
  }

  /** Unset, or a promise of nothing, if the job is left to the caller. */
  offer(job: Job): Promise<Answer | undefined> | undefined {
    const length = job.input.contents.length + LENGTH_PER_JOB
    const now = performance.now()
    // Edits, one by one, never add up to work for a thread.
    if (this.#running.length === 0 && now - this.#lastOffered > IDLE_MS) this.#lengthSeen = 0
    this.#lastOffered = now
    this.#lengthSeen += length
    this.#wasUsed = true
    const thread = this.#leastBusy()
    const isPilingUp = !thread || thread.waitingLength >= LENGTH_PER_THREAD / 4
    if (isPilingUp && this.#lengthSeen >= LENGTH_PER_THREAD * (this.#running.length + 1)) this.#start()
    if (thread) this.#helpSoon()
    // One other thread is as busy as the main one, which has the folders' listings already.
    return thread?.take(job, length, this.mayResolve && this.#running.length > 1)
  }

  /** One that is still starting counts as having a share of work. */
  #leastBusy(): Thread | undefined {
    const loadOf = ({ waitingLength, isReady }: Thread): number => waitingLength + (isReady ? 0 : LENGTH_PER_THREAD)
    let least: Thread | undefined
    for (const thread of this.#running)
      if (!thread.hasFailed && (!least || loadOf(thread) < loadOf(least))) least = thread
    return least
  }

  /** By then the main thread has heard the answers that have come, and has followed their imports. */
  #helpSoon(): void {
    if (this.#willHelp) return
    this.#willHelp = true
    setImmediate(() => {
      this.#willHelp = false
      const isFeeding = this.#running.filter(thread => thread.isReady && !thread.hasFailed).length >= THREADS_TO_FEED
      const busiestFirst = this.#running.toSorted((a, b) => b.waitingLength - a.waitingLength)
      if (!isFeeding && busiestFirst.some(thread => thread.takeBack())) this.#helpSoon()
    })
  }

  #start(): void {
    if (this.#running.length >= this.most) return
    const listener: ThreadListener = {
      onAnswers: count => {
        this.done += count
        this.#wasUsed = true
      },
      onFailure: () => (this.most = 0),
    }
    try {
      this.#running.push(new Thread(this.#settings, listener))
      this.#idleTimer ??= setInterval(() => this.#stopIfIdle(), IDLE_MS).unref()
    } catch {
      this.most = 0
    }
  }

  #stopIfIdle(): void {
    const isWanted = this.#wasUsed || this.#running.some(thread => thread.isBusy)
    this.#wasUsed = false
    if (isWanted) return
    for (const thread of this.#running.splice(0)) thread.stop()
    clearInterval(this.#idleTimer)
    this.#idleTimer = undefined
    this.#lengthSeen = 0
  }
}
