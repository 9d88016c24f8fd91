export const SLOW_HOOK_SECONDS = 10

const SLOW_MILLISECONDS = SLOW_HOOK_SECONDS * 1000
const CHECK_MILLISECONDS = 1000

/**
 * Tells a slow call from one that only waits its turn while a large build keeps the thread busy. A call is slow once
 * the thread has idled for that long during it, or no other call has begun or ended for that long.
 */
export class Stopwatch {
  static #lastActivity = 0
  readonly #began = (Stopwatch.#lastActivity = performance.now())
  readonly #onSlow: () => void
  #idleBefore = Infinity
  #timer: NodeJS.Timeout | undefined

  constructor(onSlow: () => void) {
    this.#onSlow = onSlow
  }

  /** For a call that has yet to settle. It keeps the process alive until it is named, so a hang is never silent. */
  keepWatch(): void {
    this.#idleBefore = performance.nodeTiming.idleTime
    this.#timer = setInterval(() => this.#check(), CHECK_MILLISECONDS)
  }

  /** Gives the milliseconds that the call took. */
  stop(): number {
    clearInterval(this.#timer)
    const now = performance.now()
    if (now - this.#began > SLOW_MILLISECONDS) this.#check()
    Stopwatch.#lastActivity = now
    return now - this.#began
  }

  #check(): void {
    const idled = performance.nodeTiming.idleTime - this.#idleBefore
    if (Math.max(idled, performance.now() - Stopwatch.#lastActivity) <= SLOW_MILLISECONDS) return
    clearInterval(this.#timer)
    this.#onSlow()
  }
}
