const OWN_JOBS = 32
/** Enough to keep another thread busy while the main one compiles or resolves. */
const JOBS_PER_THREAD = 256
const SLICE_MS = 8

/** Lets a few jobs run at a time, and the event loop in between, so that a server answers during a long scan. */
export class Pacer {
  readonly #most: number
  #waiting: (() => void)[] = []
  #next = 0
  readonly #urgent: (() => void)[] = []
  #running = 0
  #sliceBegan = 0
  #isPausing = false

  constructor(threadCount: number) {
    this.#most = OWN_JOBS + JOBS_PER_THREAD * threadCount
  }

  /** An urgent job goes before all that are not. */
  async run<Result>(job: () => Result | Promise<Result>, isUrgent: boolean): Promise<Result> {
    if (this.#running < this.#most && !this.#isPausing) this.#running++
    else await new Promise<void>(start => (isUrgent ? this.#urgent : this.#waiting).push(start))
    try {
      return await job()
    } finally {
      this.#running--
      this.#startWaiting()
    }
  }

  #startWaiting(): void {
    if (this.#isPausing || (this.#next === this.#waiting.length && this.#urgent.length === 0)) return
    if (performance.now() - this.#sliceBegan > SLICE_MS) return this.#pause()
    for (; this.#running < this.#most && this.#urgent.length > 0; this.#running++) this.#urgent.shift()?.()
    for (; this.#running < this.#most && this.#next < this.#waiting.length; this.#running++)
      this.#waiting[this.#next++]()
    if (this.#next === this.#waiting.length) [this.#waiting, this.#next] = [[], 0]
  }

  #pause(): void {
    this.#isPausing = true
    setImmediate(() => {
      this.#isPausing = false
      this.#sliceBegan = performance.now()
      this.#startWaiting()
    })
  }
}
