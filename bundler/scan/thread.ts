import type * as Workers from 'node:worker_threads'
import type { CompileInput, Transpiled } from '../compile/input.ts'
import { extend } from '../extend.ts'
import { lazyLibrary } from '../lazy-library.ts'
import type { Settings } from '../options/settings.ts'
import type { Report } from '../records/report.ts'
import { decodeText } from '../text/decode.ts'
import { Claims } from './claims.ts'

const workers = lazyLibrary<typeof Workers>('node:worker_threads')

/** As much as the main thread has, for the parser recurses. */
const STACK_MB = 8
/** A message costs as much as a small module, so jobs travel together until they are this long. */
const BATCH_LENGTH = 16_000

export interface Job {
  readonly input: CompileInput
  readonly resumed: Transpiled | undefined
  readonly resolves?: boolean
}

/** For each import, the file that it leads to unless a plugin steps in. Unset where there is more to say than that. */
export type ForeseenPaths = readonly (string | undefined)[]

export interface Answer {
  readonly packed: string
  /** Unset if it is empty. */
  readonly problems: Report | undefined
  readonly paths: ForeseenPaths | undefined
}

export interface Batch {
  readonly number: number
  readonly jobs: readonly Job[]
}

export interface Reply {
  readonly number: number
  readonly answers: readonly Answer[]
}

interface OpenBatch {
  readonly jobs: Job[]
  readonly settlers: ((answer: Answer | undefined) => void)[]
  length: number
}

export interface ThreadListener {
  onAnswers(count: number): void
  onFailure(): void
}

/** One thread that compiles, as the main thread sees it. */
export class Thread {
  /** Settles when it takes jobs, or has failed. */
  readonly started: Promise<void>
  isReady = false
  hasFailed = false
  /** Of the jobs that it has yet to answer. */
  waitingLength = 0
  readonly #worker: Workers.Worker
  readonly #port: Workers.MessagePort
  readonly #sent = new Map<number, OpenBatch>()
  readonly #claims = new Claims()
  /** The numbers of the batches that it may not have begun. */
  readonly #queued: number[] = []
  readonly #listener: ThreadListener
  #unsent: OpenBatch | undefined
  #batchCount = 0
  #onStarted = (): void => {}

  constructor(settings: Settings, listener: ThreadListener) {
    const { port1: port, port2: farPort } = new (workers().MessageChannel)()
    this.#listener = listener
    this.#port = port
    this.started = new Promise(resolve => (this.#onStarted = resolve))
    this.#worker = new (workers().Worker)(new URL('./compile-worker.js', import.meta.url), {
      workerData: { port: farPort, settings, memory: this.#claims.memory },
      transferList: [farPort],
      execArgv: [],
      resourceLimits: { stackSizeMb: STACK_MB },
    })
    this.#worker.unref()
    this.#worker.on('error', () => {
      listener.onFailure()
      this.#onStarted()
      this.hasFailed = true
      this.#send()
      for (const number of this.#sent.keys()) this.#settle({ number, answers: [] })
    })
    port.on('message', reply => this.#receive(reply)).unref()
  }

  get isBusy(): boolean {
    return this.waitingLength > 0 || (!this.isReady && !this.hasFailed)
  }

  /** Gives nothing if the thread fails, or the job is taken back. */
  take({ input, resumed }: Job, length: number, resolves: boolean): Promise<Answer | undefined> {
    if (this.waitingLength === 0) this.#worker.ref()
    if (!this.#unsent) process.nextTick(() => this.#send())
    const batch = (this.#unsent ??= { jobs: [], settlers: [], length: 0 })
    // A clone of a small buffer would take along the whole pool that it is a part of.
    batch.jobs.push({ input: extend(input, { contents: decodeText(input.contents) }), resumed, resolves })
    const answer = new Promise<Answer | undefined>(settle => batch.settlers.push(settle))
    this.waitingLength += length
    if ((batch.length += length) >= BATCH_LENGTH) this.#send()
    return answer
  }

  /** Takes back its newest batch, unless it has begun that. */
  takeBack(): boolean {
    for (let number; (number = this.#queued.pop()) !== undefined;) {
      if (!this.#claims.claim(number)) continue
      this.#settle({ number, answers: [] })
      return true
    }
    return false
  }

  /** Sends the jobs that were waiting for company. */
  #send(): void {
    if (!this.#unsent) return
    const number = this.#batchCount++
    const displaced = this.#claims.open(number)
    if (displaced !== undefined) this.#settle({ number: displaced, answers: [] })
    this.#sent.set(number, this.#unsent)
    this.#queued.push(number)
    this.#port.postMessage({ number, jobs: this.#unsent.jobs.splice(0) } satisfies Batch)
    this.#unsent = undefined
  }

  stop(): void {
    void this.#worker.terminate()
  }

  /** The first message says that the thread has started. */
  #receive(reply: Reply | null): void {
    // It answers in order, so it has begun all that came before.
    if (reply) this.#queued.splice(0, this.#queued.findLastIndex(number => number <= reply.number) + 1)
    if (reply) return this.#settle(reply)
    this.isReady = true
    this.#onStarted()
  }

  #settle({ number, answers }: Reply): void {
    const batch = this.#sent.get(number)
    this.#sent.delete(number)
    this.waitingLength -= batch?.length ?? 0
    batch?.settlers.forEach((settle, index) => settle(answers[index]))
    this.#listener.onAnswers(answers.length)
    if (this.waitingLength === 0) this.#worker.unref()
  }
}
