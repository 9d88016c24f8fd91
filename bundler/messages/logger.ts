import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { palette, supportsColor, type Palette } from './colors.ts'
import { formatMessage, type FormatOptions } from './format.ts'
import { LOG_LEVELS, type LogLevel, type LogStyle } from './levels.ts'
import { noProblems, type Message, type Note, type Problems } from './message.ts'

interface LoggerOptions {
  readonly logLevel?: LogLevel
  readonly logLimit?: number
  readonly logOverride?: Readonly<Record<string, LogLevel>>
  readonly logStyle?: LogStyle
  readonly color?: boolean
  readonly absPaths?: readonly string[]
  readonly absWorkingDir?: string
}

export interface LogStream {
  write(text: string): unknown
  readonly isTTY?: boolean
  readonly columns?: number
}

/** Prints by the options `logLevel` (`info` if unset), `logLimit`, `logOverride`, `logStyle` and `color`. */
export class Logger {
  readonly #options: LoggerOptions
  readonly #givenStream: LogStream | undefined

  constructor(options: LoggerOptions = {}, stream?: LogStream) {
    this.#options = options
    this.#givenStream = stream
  }

  /** `process.stderr` is made when first read, which takes milliseconds that a quiet run need not spend. */
  get stream(): LogStream {
    return this.#givenStream ?? process.stderr
  }

  get color(): boolean {
    return this.#options.color ?? supportsColor(this.stream)
  }

  get paint(): Palette {
    return palette(this.color)
  }

  shows(level: LogLevel): boolean {
    return level !== 'silent' && LOG_LEVELS.indexOf(level) >= LOG_LEVELS.indexOf(this.#options.logLevel ?? 'info')
  }

  /** Prints a line of text. */
  log(level: LogLevel, text: string): void {
    if (this.shows(level)) this.stream.write(`${text}\n`)
  }

  /** Applies `logOverride`, prints, and gives back what are still errors and warnings. */
  report(problems: Partial<Problems>): Problems {
    const judged = this.applyOverrides(problems)
    this.print(judged)
    return judged
  }

  /** A warning can become an error, or leave the list. If its new level is shown, it is printed here. */
  applyOverrides({ errors = [], warnings = [] }: Partial<Problems>): Problems {
    const overrides = new Map(Object.entries(this.#options.logOverride ?? {}))
    const judged = { ...noProblems(), errors: errors.map(error => this.#withPaths(error)) }
    for (const warning of warnings.map(each => this.#withPaths(each))) {
      const level = overrides.get(warning.id) ?? 'warning'
      if (level === 'error') judged.errors.push(warning)
      else if (level === 'warning') judged.warnings.push(warning)
      else if (level !== 'silent' && this.shows(level)) this.stream.write(this.#format(warning, level))
    }
    return judged
  }

  /** Errors come last, where they are seen, and have the first claim on `logLimit`. */
  print({ errors, warnings }: Problems): void {
    if (errors.length + warnings.length === 0) return
    const limit = this.#options.logLimit || Infinity
    const shownErrors = this.shows('error') ? errors.slice(0, limit) : []
    const shownWarnings = this.shows('warning') ? warnings.slice(0, limit - shownErrors.length) : []
    for (const warning of shownWarnings) this.stream.write(this.#format(warning, 'warning'))
    for (const error of shownErrors) this.stream.write(this.#format(error, 'error'))

    const counts = [count(shownWarnings, warnings, 'warning'), count(shownErrors, errors, 'error')]
    const isCut = shownErrors.length + shownWarnings.length < errors.length + warnings.length
    this.log('info', counts.filter(Boolean).join(' and ') + (isCut ? ' shown (--log-limit=0 shows all)' : ''))
  }

  /** Under `absPaths: ['log']`. The name of a module that no file holds stays as it is. */
  #withPaths(message: Message): Message {
    const { absPaths, absWorkingDir = '' } = this.#options
    if (!absPaths?.includes('log')) return message
    const absolute = <Placed extends Note>(placed: Placed): Placed => {
      const file = resolve(absWorkingDir, placed.location?.file ?? '')
      return placed.location?.file && existsSync(file) ? { ...placed, location: { ...placed.location, file } } : placed
    }
    return { ...absolute(message), notes: message.notes.map(absolute) }
  }

  #format(message: Message, kind: FormatOptions['kind']): string {
    const { logStyle } = this.#options
    return formatMessage(message, { kind, logStyle, color: this.color, terminalWidth: this.stream.columns })
  }
}

function count(shown: readonly Message[], all: readonly Message[], noun: string): string {
  if (all.length === 0) return ''
  return `${shown.length < all.length ? `${shown.length} of ` : ''}${all.length} ${noun}${all.length > 1 ? 's' : ''}`
}
