import type { Logger } from '../messages/logger.ts'

const QUIET_MILLISECONDS = 500
const REDRAW_MILLISECONDS = 100
const CLEAR_LINE = '\r\x1b[K'

/** One line on a terminal that says what a long build is doing. A short build, or one with no terminal, shows none. */
export class Progress {
  readonly #logger: Logger
  readonly #began = performance.now()
  readonly #timer: NodeJS.Timeout | undefined
  #describe = (): string => 'Starting plugins'
  #isDrawn = false

  constructor(logger: Logger) {
    this.#logger = logger
    if (logger.shows('info') && logger.stream.isTTY)
      this.#timer = setInterval(() => this.#draw(), REDRAW_MILLISECONDS).unref()
  }

  get milliseconds(): number {
    return performance.now() - this.#began
  }

  /** Drawn at once too, for a step that keeps timers from running. */
  step(describe: () => string): void {
    this.#describe = describe
    if (this.#timer) this.#draw()
  }

  end(): void {
    clearInterval(this.#timer)
    if (this.#isDrawn) this.#logger.stream.write(CLEAR_LINE)
  }

  #draw(): void {
    if (this.milliseconds < QUIET_MILLISECONDS) return
    this.#isDrawn = true
    this.#logger.stream.write(`${CLEAR_LINE}${this.#describe()} (${(this.milliseconds / 1000).toFixed(1)} s)`)
  }
}
