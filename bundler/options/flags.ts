import { problem, type Message } from '../messages/message.ts'
import { didYouMean } from '../messages/suggest.ts'
import type { Option, OptionsOf, OptionTable } from './declare.ts'
import type { FlagSyntax } from './kinds.ts'

export interface ParsedFlags<Table extends OptionTable> {
  readonly options: OptionsOf<Table>
  readonly positionals: string[]
  readonly errors: Message[]
}

interface Flag {
  /** With its dashes. */
  readonly spelling: string
  readonly name: string
  readonly option: Option<unknown>
  readonly syntax: FlagSyntax
}

/**
 * Reads a command line. A value follows `=`, `:` or a space, as its kind says; `--no-name` turns a switch off; and
 * whatever follows `--` is positional.
 */
export function parseFlags<Table extends OptionTable>(table: Table, args: readonly string[]): ParsedFlags<Table> {
  const flags = flagsOf(table)
  const options: Record<string, unknown> = {}
  const positionals: string[] = []
  const errors: Message[] = []
  const rest = [...args]
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    if (arg === '--') positionals.push(...rest.splice(0))
    else if (!arg.startsWith('-')) positionals.push(arg)
    else {
      const fault = readFlag(arg, rest, flags, options)
      if (fault) errors.push(fault)
    }
  }
  return { options: options as OptionsOf<Table>, positionals, errors }
}

function readFlag(arg: string, rest: string[], flags: Flag[], options: Record<string, unknown>): Message | undefined {
  const end = arg.search(/[=:]|$/)
  const [spelling, separator] = [arg.slice(0, end), arg[end] ?? '']
  const named = flags.filter(flag => flag.spelling === spelling || `-${flag.option.short}` === spelling)
  const flag = named.find(({ syntax }) => syntax.separator === (separator || '='))
  if (flag) {
    const takesNext = !flag.syntax.standsAlone && rest.length > 0 && !rest[0].startsWith('-')
    const text = separator
      ? arg.slice(end + 1)
      : flag.syntax.standsAlone
        ? 'true'
        : takesNext
          ? rest.shift()
          : undefined
    if (text !== undefined) return setOption(flag, text, options)
  }
  if (named.length > 0) {
    const { spelling: long, syntax } = named[0]
    const fixed = separator ? long + syntax.separator + arg.slice(end + 1) : usage(named[0])
    const text = `"${spelling}" takes its value after "${syntax.separator}"`
    return problem('invalid-flag', text, null, `Write "${fixed}".`)
  }
  const negated = flags.find(other => other.syntax.standsAlone && arg === `--no-${other.spelling.slice(2)}`)
  if (negated) return setOption(negated, 'false', options)
  const spellings = flags.map(other => other.spelling)
  const dashed = spelling.replace(/^-*/, '--')
  const [hint] = spellings.includes(dashed) ? [`Did you mean "${dashed}"?`] : didYouMean(dashed, spellings)
  return problem('unknown-flag', `There is no flag "${spelling}"`, null, hint ?? '"--help" lists the flags.')
}

function setOption(flag: Flag, text: string, options: Record<string, unknown>): Message | undefined {
  const value = flag.syntax.parse(text, options[flag.name])
  const fault = flag.option.kind.check(value, flag.spelling)
  if (!fault) options[flag.name] = value
  return fault
}

function flagsOf(table: OptionTable): Flag[] {
  return Object.entries(table).flatMap(([name, option]) => {
    const syntax = option.kind.flag
    if (!syntax || option.flag === false) return []
    const spelling = `--${option.flag ?? name.replace(/[A-Z]/g, letter => `-${letter.toLowerCase()}`)}`
    return [{ spelling, name, option, syntax }]
  })
}

function usage({ spelling, option, syntax }: Flag): string {
  const placeholder = option.placeholder ?? syntax.placeholder
  const value = placeholder && syntax.separator + placeholder
  return spelling + (value && syntax.standsAlone ? `[${value}]` : value)
}

/** One indented line of help for each flag. Advanced ones are left out unless `all` is set. */
export function describeFlags(table: OptionTable, { all = false } = {}): string {
  const rows = flagsOf(table)
    .filter(({ option }) => all || !option.advanced)
    .map(flag => [(flag.option.short ? `-${flag.option.short}, ` : '') + usage(flag), flag.option.help])
  const width = Math.max(...rows.map(([left]) => left.length))
  return rows.map(([left, help]) => `  ${left.padEnd(width)}  ${help}\n`).join('')
}
