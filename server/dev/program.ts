import { spawn, type ChildProcess } from 'node:child_process'
import type { Duplex } from 'node:stream'
import { fileURLToPath } from 'node:url'
import {
  lineOf,
  QUESTION_FD,
  readLines,
  UPDATE_FD,
  type Answer,
  type Order,
  type Question,
  type Receipt,
} from '../runner/pipes.ts'
import type { Source } from '../runner/runner.ts'

const MAIN = fileURLToPath(new URL('../../cli/program.js', import.meta.url))

/** How long a program may take to end when it is asked to. */
const GRACE_MS = 3000

export interface Launch {
  readonly file: string
  readonly args: readonly string[]
  readonly nodeFlags: readonly string[]
  readonly env: NodeJS.ProcessEnv
}

export interface Exit {
  readonly code: number | null
  readonly signal: NodeJS.Signals | null
}

/** One process of `devsrv run`. Node starts at once, and the program only on `begin`. */
export class Program {
  readonly exited: Promise<Exit>
  /** Hears of an `invalidate()` that nothing accepts. */
  onDeadEnd: ((chain: readonly string[]) => void) | undefined
  readonly #child: ChildProcess
  readonly #updates: Duplex
  readonly #waiting: ((receipt: Receipt) => void)[] = []
  readonly #source: Promise<Source>
  #begin!: (source: Source) => void
  #acceptsUpdates = false

  constructor({ file, args, nodeFlags, env }: Launch) {
    this.#child = spawn(process.execPath, [...nodeFlags, MAIN, file, ...args], {
      env,
      stdio: ['inherit', 'inherit', 'inherit', 'pipe', 'pipe'],
    })
    this.exited = new Promise(resolve => this.#child.once('exit', (code, signal) => resolve({ code, signal })))
    this.#source = new Promise(resolve => (this.#begin = resolve))
    const [questions, updates] = [QUESTION_FD, UPDATE_FD].map(fd =>
      (this.#child.stdio[fd] as Duplex).on('error', () => {}),
    )
    this.#updates = updates
    readLines<Question>(
      questions,
      question => void this.#answer(question).then(answer => questions.write(lineOf(answer))),
    )
    readLines<Receipt>(updates, receipt => {
      const waiter = this.#waiting.shift()
      if (waiter) waiter(receipt)
      else if (receipt.chain) this.onDeadEnd?.(receipt.chain)
    })
    void this.exited.then(() => this.#waiting.splice(0).forEach(waiter => waiter({ chain: [] })))
  }

  get isRunning(): boolean {
    return this.#child.exitCode === null && this.#child.signalCode === null
  }

  begin(source: Source): void {
    this.#begin(source)
  }

  /** A program that has no `accept` is not asked, so that one which is stuck in a loop is restarted all the same. */
  swap(update: Order): Promise<Receipt> {
    if (!this.isRunning || !this.#acceptsUpdates) return Promise.resolve({ chain: update.changed.slice(0, 1) })
    this.#updates.write(lineOf(update))
    return new Promise(resolve => {
      const timer = setTimeout(resolve, GRACE_MS, { chain: update.changed.slice(0, 1) })
      this.#waiting.push(receipt => (clearTimeout(timer), resolve(receipt)))
    })
  }

  signal(signal: NodeJS.Signals): void {
    this.#child.kill(signal)
  }

  /** Resolves when the process is gone, and its ports with it. */
  async end(): Promise<void> {
    this.signal('SIGTERM')
    const timer = setTimeout(() => this.signal('SIGKILL'), GRACE_MS)
    await this.exited
    clearTimeout(timer)
  }

  async #answer(question: Question): Promise<Answer> {
    const source = await this.#source
    if (question.type === 'turn') return {}
    if (question.type === 'trace') return { position: source.trace(question.id, question.line, question.column) }
    try {
      const delivery = await source[question.type](question.name)
      this.#acceptsUpdates ||= delivery.modules.some(({ code }) => code.includes('.meta.hot'))
      return { delivery }
    } catch (error) {
      return { error: (error as Error).message }
    }
  }
}
