import { availableParallelism } from 'node:os'
import type * as Workers from 'node:worker_threads'
import type { Compiled, CompileInput, Transpiled } from '../compile/input.ts'
import { lazyLibrary } from '../lazy-library.ts'
import type { Settings } from '../options/settings.ts'

const workers = lazyLibrary<typeof Workers>('node:worker_threads')

/** With less code than this for each thread, the work is over before another has started. */
const LENGTH_PER_THREAD = 200_000
/** A thread with this much code waiting takes no more. */
const MOST_WAITING_LENGTH = 50_000
/** What a job costs however short it is, as a length of code. */
const LENGTH_PER_JOB = 1000
const MOST_THREADS = 6
const IDLE_MS = 200
/** As much as the main thread has, for the parser recurses. */
const STACK_MB = 8

export interface Job {
  readonly number: number
  readonly input: CompileInput
  readonly resumed: Transpiled | undefined
}

/** Its record has no source. */
export interface Answer {
  readonly number: number
  readonly compiled: Compiled
}

/**
 * Compiles modules on the cores that the main thread leaves free. Threads start as work piles up and end when there is
 * none, so a rebuild after an edit never waits for one.
 */
export class Threads {
  /** How many jobs other threads have done. */
  done = 0
  readonly #settings: Settings
  readonly #running: Thread[] = []
  #most = Math.min(availableParallelism() - 1, MOST_THREADS)
  #lengthSeen = 0
  #jobCount = 0
  #idleTimer: NodeJS.Timeout | undefined

  constructor(settings: Settings) {
    this.#settings = { ...settings, cssModules: undefined, manualChunks: undefined, outputNames: undefined }
  }

  /** Starts a thread now, so that it is ready by the time that the scan has found work for it. */
  startEarly(): Promise<void> | undefined {
    if (this.#running.length === 0) this.#start()
    this.#putOffStop()
    return this.#running[0]?.started
  }

  /** Unset if no thread is free. The promise gives nothing if the thread failed. */
  offer(input: CompileInput, resumed: Transpiled | undefined): Promise<Compiled | undefined> | undefined {
    const length = input.contents.length + LENGTH_PER_JOB
    this.#lengthSeen += length
    this.#putOffStop()
    const free = this.#running.find(thread => thread.hasRoom())
    if (free) return free.take({ number: this.#jobCount++, input, resumed }, length)
    if (this.#lengthSeen >= LENGTH_PER_THREAD * (this.#running.length + 1)) this.#start()
    return undefined
  }

  #start(): void {
    if (this.#running.length >= this.#most) return
    const onAnswer = (): void => {
      this.done++
      this.#putOffStop()
    }
    try {
      this.#running.push(new Thread(this.#settings, onAnswer, () => (this.#most = 0)))
    } catch {
      this.#most = 0
    }
  }

  #putOffStop(): void {
    ;(this.#idleTimer ??= setTimeout(() => this.#stopIfIdle(), IDLE_MS).unref()).refresh()
  }

  #stopIfIdle(): void {
    if (this.#running.some(thread => thread.isBusy)) return this.#putOffStop()
    for (const thread of this.#running.splice(0)) thread.stop()
    this.#lengthSeen = 0
  }
}

class Thread {
  /** Settles when it takes jobs, or has failed. */
  readonly started: Promise<void>
  readonly #worker: Workers.Worker
  readonly #port: Workers.MessagePort
  readonly #waiting = new Map<number, { readonly length: number; settle(compiled: Compiled | undefined): void }>()
  readonly #onAnswer: () => void
  #waitingLength = 0
  #isReady = false
  #onStarted = (): void => {}

  constructor(settings: Settings, onAnswer: () => void, onFailure: () => void) {
    const { port1: port, port2: farPort } = new (workers().MessageChannel)()
    this.#onAnswer = onAnswer
    this.#port = port
    this.started = new Promise(resolve => (this.#onStarted = resolve))
    this.#worker = new (workers().Worker)(new URL('./compile-worker.js', import.meta.url), {
      workerData: { port: farPort, settings },
      transferList: [farPort],
      execArgv: [],
      resourceLimits: { stackSizeMb: STACK_MB },
    })
    this.#worker.unref()
    this.#worker.on('error', () => {
      onFailure()
      this.#onStarted()
      this.#isReady = false
      for (const number of this.#waiting.keys()) this.#settle(number, undefined)
    })
    port.on('message', message => this.#receive(message)).unref()
  }

  get isBusy(): boolean {
    return this.#waiting.size > 0 || (!this.#isReady && this.#worker.threadId >= 0)
  }

  /** A scan seldom lets the event loop turn, so answers are fetched rather than awaited. */
  hasRoom(): boolean {
    while (!this.#isReady || this.#waitingLength >= MOST_WAITING_LENGTH) {
      const received = workers().receiveMessageOnPort(this.#port)
      if (!received) return false
      this.#receive(received.message as string)
    }
    return true
  }

  take(job: Job, length: number): Promise<Compiled | undefined> {
    this.#waitingLength += length
    this.#worker.ref()
    this.#port.postMessage(job)
    return new Promise(settle => this.#waiting.set(job.number, { length, settle }))
  }

  stop(): void {
    void this.#worker.terminate()
  }

  /** The first message says that the thread has started. */
  #receive(message: string | Answer | null): void {
    if (message === null) {
      this.#isReady = true
      return this.#onStarted()
    }
    const { number, compiled } = typeof message === 'string' ? (JSON.parse(message) as Answer) : message
    this.#settle(number, compiled)
    this.#onAnswer()
  }

  #settle(number: number, compiled: Compiled | undefined): void {
    const job = this.#waiting.get(number)
    this.#waiting.delete(number)
    this.#waitingLength -= job?.length ?? 0
    job?.settle(compiled)
    if (this.#waiting.size === 0) this.#worker.unref()
  }
}
