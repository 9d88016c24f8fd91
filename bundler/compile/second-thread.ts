import { availableParallelism } from 'node:os'
import type * as Threads from 'node:worker_threads'
import { lazyLibrary } from '../lazy-library.ts'
import type { Settings } from '../options/settings.ts'
import { fromMessage, inspect, type Inspection, type InspectionJob } from './inspect.ts'

const threads = lazyLibrary<typeof Threads>('node:worker_threads')

/** With less code than this, the work is over before a thread has started. */
const LEAST_LENGTH = 200_000
/** When the thread has this many jobs waiting, the main one does the next itself. */
const MOST_WAITING = 24
const IDLE_MS = 200
/** As much as the main thread has, for the parser recurses. */
const STACK_MB = 8

const bySettings = new WeakMap<Settings, SecondThread>()

/** Trees are the largest cost of a build, so a large one shares them between two threads. The result is the same. */
export function inspectOnEitherThread(job: InspectionJob, settings: Settings): Inspection | Promise<Inspection> {
  if (settings.linker === 'hot') return inspect(job, settings)
  let thread = bySettings.get(settings)
  if (!thread) bySettings.set(settings, (thread = new SecondThread(settings)))
  const offered = thread.offer(job)
  return (
    offered?.then(message => (message ? fromMessage(message, job) : inspect(job, settings))) ?? inspect(job, settings)
  )
}

/** It starts when work has piled up and ends when there is none, so a rebuild after an edit never waits for it. */
class SecondThread {
  readonly #settings: Settings
  /** In the order in which the thread answers. */
  readonly #waiting: ((message: string | undefined) => void)[] = []
  #worker: Threads.Worker | undefined
  #idleTimer: NodeJS.Timeout | undefined
  #lengthSeen = 0
  #isUsable = availableParallelism() > 1

  constructor(settings: Settings) {
    this.#settings = settings
  }

  /** Unset if the job is declined. The promise gives nothing if the thread failed. */
  offer(job: InspectionJob): Promise<string | undefined> | undefined {
    const isEnough = (this.#lengthSeen += job.code.length) >= LEAST_LENGTH
    ;(this.#idleTimer ??= setTimeout(() => this.#stopIfIdle(), IDLE_MS).unref()).refresh()
    if (!isEnough || !this.#isUsable || this.#waiting.length >= MOST_WAITING) return undefined
    const worker = this.#worker
    // The job that starts the thread is done here meanwhile.
    if (!worker) return void this.#start()
    worker.ref()
    worker.postMessage(job)
    return new Promise(answer => this.#waiting.push(answer))
  }

  #start(): void {
    const giveUp = (): void => {
      this.#isUsable = false
      for (const answer of this.#waiting.splice(0)) answer(undefined)
    }
    try {
      const options = { workerData: this.#settings, execArgv: [], resourceLimits: { stackSizeMb: STACK_MB } }
      const worker = new (threads().Worker)(new URL('./inspect-worker.js', import.meta.url), options)
      worker.on('error', giveUp).on('message', (message: string) => {
        this.#waiting.shift()?.(message)
        if (this.#waiting.length === 0) worker.unref()
        this.#idleTimer?.refresh()
      })
      worker.unref()
      this.#worker = worker
    } catch {
      giveUp()
    }
  }

  #stopIfIdle(): void {
    if (this.#waiting.length > 0) return
    void this.#worker?.terminate()
    this.#worker = undefined
    this.#lengthSeen = 0
  }
}
