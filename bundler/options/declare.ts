import { problem, type Message } from '../messages/message.ts'
import { didYouMean } from '../messages/suggest.ts'
import { isPlainObject, wrongValue, type Kind } from './kinds.ts'

export interface OptionDetails {
  /** The flag's name, where it is not the option's in kebab-case; `false` for an option with no flag. */
  readonly flag?: string | false
  /** A one-letter flag. */
  readonly short?: string
  /** Stands for the value in help. */
  readonly placeholder?: string
  /** Left out of the short help. */
  readonly advanced?: boolean
}

/** All that is said of one option. Its type, validation, flag and help line come from this. */
export interface Option<Value> extends OptionDetails {
  readonly kind: Kind<Value>
  readonly help: string
}

export type OptionTable = Readonly<Record<string, Option<unknown>>>

export type OptionsOf<Table extends OptionTable> = {
  -readonly [Name in keyof Table]?: Table[Name] extends Option<infer Value> ? Value : never
}

export function option<Value>(kind: Kind<Value>, help = '', details: OptionDetails = {}): Option<Value> {
  return { kind, help, ...details }
}

/** Lists what is wrong with `options`. Names in messages start with `prefix`. An `undefined` value counts as unset. */
export function validateOptions(table: OptionTable, options: unknown, prefix = ''): Message[] {
  if (!isPlainObject(options)) return [wrongValue(prefix.slice(0, -1) || 'options', 'an object', options)]
  const faults: Message[] = []
  for (const name in options) {
    const value = options[name]
    if (value === undefined) continue
    const fault = Object.hasOwn(table, name)
      ? table[name].kind.check(value, prefix + name)
      : problem(
          'unknown-option',
          `There is no option "${prefix}${name}"`,
          null,
          ...didYouMean(name, Object.keys(table)),
        )
    if (fault) faults.push(fault)
  }
  return faults
}

/** The kind of an object with options of its own, of which those in `required` must be set. */
export function group<Table extends OptionTable, const Name extends keyof Table & string = never>(
  table: Table,
  ...required: Name[]
): Kind<OptionsOf<Table> & Required<Pick<OptionsOf<Table>, Name>>> {
  return {
    expected: 'an object',
    check(value, name) {
      const [fault] = validateOptions(table, value, `${name}.`)
      if (fault || !isPlainObject(value)) return fault
      const missing = required.find(key => value[key] === undefined)
      return missing && table[missing].kind.check(undefined, `${name}.${missing}`)
    },
  }
}
