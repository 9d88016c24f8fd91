import { stripVTControlCharacters } from 'node:util'
import { type HotReport, type LogOptions, Logger, type Message, type Problems, problem } from '../../bundler/index.ts'
import type { Urls } from './port.ts'

const NAMES_SHOWN = 3
const MOST_REFUSALS = 20
const MAX_TEXT_LENGTH = 4000
/** Every open tab reports the same thing at about the same time. */
const REPEAT_MS = 1000

/** Text from a page or a file name must not be able to steer the terminal. */
export const plain = (text: string): string =>
  stripVTControlCharacters(text.slice(0, MAX_TEXT_LENGTH)).replace(/[^\P{Cc}\n\t]/gu, '\ufffd')

/** What a running server prints. Messages go to stderr, as a build's do, and the rest to stdout. */
export class Terminal {
  readonly #messages: Logger
  readonly #options: LogOptions
  #statusLogger: Logger | undefined
  readonly #refusals = new Set<string>()
  #shownErrors = ''
  #lastNotice = { text: '', at: 0 }

  constructor(options: LogOptions) {
    this.#options = options
    this.#messages = new Logger(options)
  }

  get #status(): Logger {
    return (this.#statusLogger ??= new Logger(this.#options, process.stdout))
  }

  urls({ local, network }: Urls): void {
    const { bold, cyan, dim } = this.#status.paint
    const lines = [
      ...local.map(url => `${bold('Local:')}    ${cyan(url)}`),
      ...network.map(url => `${bold('Network:')}  ${cyan(url)}`),
      ...(network.length > 0 ? [] : [dim('Network:  off; --host turns it on')]),
    ]
    this.#status.log('info', `\n${lines.map(line => `  ${line}\n`).join('')}`)
  }

  hint(text: string): void {
    this.#status.log('info', `  ${this.#status.paint.dim(text)}\n`)
  }

  /** One line: the time of day, a word for what happened, and the details. */
  event(word: string, text: string, milliseconds?: number): void {
    if (!this.#messages.shows('info')) return
    const { dim, green, yellow } = this.#status.paint
    const paint = word === 'reload' || word === 'restart' ? yellow : green
    const took = milliseconds === undefined ? '' : dim(` ${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`)
    const time = new Date().toTimeString().slice(0, 8)
    this.#status.log('info', `${dim(time)} ${paint(word)} ${plain(text).replaceAll('\n', ' ')}${took}`)
  }

  problems(problems: Partial<Problems>): Problems {
    return this.#messages.report(problems)
  }

  /** Errors that still stand are not printed again. */
  build({ cause, problems, changed, reloadChain, reloadReason, milliseconds }: HotReport): void {
    const { errors, warnings } = problems
    const shown = errors.map(({ text, location: at }) => [text, at?.file, at?.line, at?.lineText].join()).join()
    const isFixed = this.#shownErrors !== '' && shown === ''
    if (isFixed) this.#clearScreen()
    this.problems({ errors: shown === this.#shownErrors ? [] : errors, warnings })
    this.#shownErrors = shown

    if (isFixed) this.event('fixed', 'no errors are left')
    if (cause === 'start' && errors.length === 0) this.event('ready', 'in', milliseconds.total)
    else if (reloadChain) this.reload(reloadChain, reloadReason, milliseconds.total)
    else if (changed.length > 0) this.event('update', listNames(changed), milliseconds.total)
  }

  reload(chain: readonly string[], reason = 'nothing accepts the update', milliseconds?: number): void {
    const text = chain.length > 1 ? `${chain.join(' → ')} (${reason})` : (chain[0] ?? reason)
    if (!this.#isRepeat(text) || milliseconds !== undefined) this.event('reload', text, milliseconds)
  }

  /** An error that is no fault of the build: one in a page, or a backend's. */
  notice(message: Message): void {
    if (!this.#isRepeat(message.text)) this.problems({ errors: [message] })
  }

  proxyError(text: string): void {
    this.notice(problem('backend-down', plain(text), null, 'Start the backend, or correct its URL in "proxy".'))
  }

  /** Each is told once: a page may ask for many files, and again and again. */
  refusal(text: string): void {
    const isNew = this.#refusals.size < MOST_REFUSALS && this.#refusals.size < this.#refusals.add(text).size
    if (isNew) this.problems({ warnings: [problem('refused-request', plain(text))] })
  }

  #isRepeat(text: string): boolean {
    const at = Date.now()
    if (this.#lastNotice.text === text && at - this.#lastNotice.at < REPEAT_MS) return true
    this.#lastNotice = { text, at }
    return false
  }

  /** Scrolls the errors out of sight, so they stay in the history. */
  #clearScreen(): void {
    const { isTTY, rows } = process.stdout
    if (isTTY && this.#messages.shows('info') && process.env.TERM !== 'dumb') {
      process.stdout.write(`${'\n'.repeat(rows)}\x1b[H\x1b[J`)
    }
  }
}

export function listNames(names: readonly string[]): string {
  const more = names.length - NAMES_SHOWN
  return names.slice(0, NAMES_SHOWN).join(', ') + (more > 0 ? ` and ${more} more` : '')
}
