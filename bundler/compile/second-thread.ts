import { availableParallelism } from 'node:os'
import type * as Threads from 'node:worker_threads'
import { lazyLibrary } from '../lazy-library.ts'
import type { Settings } from '../options/settings.ts'
import { fromMessage, inspect, type Inspection, type InspectionJob } from './inspect.ts'

const threads = lazyLibrary<typeof Threads>('node:worker_threads')

/** With less code than this, the work is over before a thread has started. */
const LEAST_LENGTH = 200_000
/** When the thread has this much code waiting, the main one does the next job itself. */
const MOST_WAITING_LENGTH = 50_000
/** What a job costs however short it is, as a length of code. */
const LENGTH_PER_JOB = 1000
const IDLE_MS = 200
/** As much as the main thread has, for the parser recurses. */
const STACK_MB = 8

const bySettings = new WeakMap<Settings, SecondThread>()

/** Trees are the largest cost of a build, so a large one shares them between two threads. The result is the same. */
export function inspectOnEitherThread(job: InspectionJob, settings: Settings): Inspection | Promise<Inspection> {
  if (settings.linker === 'hot') return inspect(job, settings)
  const offered = threadFor(settings).offer(job)
  return (
    offered?.then(message => (message ? fromMessage(message, job) : inspect(job, settings))) ?? inspect(job, settings)
  )
}

/** Starts the thread now, so that it is ready by the time that the scan has found work for it. */
export const startSecondThread = (settings: Settings): void => threadFor(settings).startEarly()

function threadFor(settings: Settings): SecondThread {
  let thread = bySettings.get(settings)
  if (!thread) bySettings.set(settings, (thread = new SecondThread(settings)))
  return thread
}

interface Link {
  readonly worker: Threads.Worker
  readonly port: Threads.MessagePort
}

/** It starts when work has piled up and ends when there is none, so a rebuild after an edit never waits for it. */
class SecondThread {
  readonly #settings: Settings
  /** In the order in which the thread answers. */
  readonly #waiting: { readonly length: number; answer(message: string | undefined): void }[] = []
  #link: Link | undefined
  #idleTimer: NodeJS.Timeout | undefined
  #lengthSeen = 0
  #waitingLength = 0
  #isUsable = availableParallelism() > 1

  constructor(settings: Settings) {
    this.#settings = settings
  }

  /** Unset if the job is declined. The promise gives nothing if the thread failed. */
  offer(job: InspectionJob): Promise<string | undefined> | undefined {
    const isEnough = (this.#lengthSeen += job.code.length) >= LEAST_LENGTH
    this.#putOffStop()
    if (!isEnough || !this.#isUsable) return undefined
    const link = this.#link
    // The job that starts the thread is done here meanwhile.
    if (!link) return void this.#start()
    if (!this.#hasRoom(link)) return undefined
    const length = job.code.length + LENGTH_PER_JOB
    this.#waitingLength += length
    link.worker.ref()
    link.port.postMessage(job)
    return new Promise(answer => this.#waiting.push({ length, answer }))
  }

  startEarly(): void {
    this.#putOffStop()
    if (this.#isUsable && !this.#link) this.#start()
  }

  /** A scan seldom lets the event loop turn, so answers are fetched rather than awaited. */
  #hasRoom({ port }: Link): boolean {
    while (this.#waitingLength >= MOST_WAITING_LENGTH) {
      const received = threads().receiveMessageOnPort(port)
      if (!received) return false
      this.#answer(received.message as string)
    }
    return true
  }

  #answer(message: string | undefined): void {
    const job = this.#waiting.shift()
    this.#waitingLength -= job?.length ?? 0
    job?.answer(message)
    if (this.#waiting.length > 0) return
    this.#link?.worker.unref()
    this.#putOffStop()
  }

  #start(): void {
    const giveUp = (): void => {
      this.#isUsable = false
      while (this.#waiting.length > 0) this.#answer(undefined)
    }
    try {
      const { port1: port, port2: farPort } = new (threads().MessageChannel)()
      const worker = new (threads().Worker)(new URL('./inspect-worker.js', import.meta.url), {
        workerData: { port: farPort, settings: this.#settings },
        transferList: [farPort],
        execArgv: [],
        resourceLimits: { stackSizeMb: STACK_MB },
      })
      worker.on('error', giveUp).unref()
      port.on('message', (message: string) => this.#answer(message)).unref()
      this.#link = { worker, port }
    } catch {
      giveUp()
    }
  }

  #putOffStop(): void {
    ;(this.#idleTimer ??= setTimeout(() => this.#stopIfIdle(), IDLE_MS).unref()).refresh()
  }

  #stopIfIdle(): void {
    if (this.#waiting.length > 0) return
    void this.#link?.worker.terminate()
    this.#link = undefined
    this.#lengthSeen = 0
  }
}
