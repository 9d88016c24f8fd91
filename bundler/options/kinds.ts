import { problem, type Message } from '../messages/message.ts'
import { didYouMean } from '../messages/suggest.ts'

/** A sort of value: how to check one, and how a command line spells it. */
export interface Kind<Value> {
  /** Never set. It carries the type from a declaration to `OptionsOf`. */
  readonly type?: Value
  /** Finishes the sentence "It must be …". */
  readonly expected: string
  /** Gives the first fault of a value, which messages call `name`. */
  check(value: unknown, name: string): Message | undefined
  /** Unset if a command line cannot give such a value. */
  readonly flag?: FlagSyntax
}

export interface FlagSyntax {
  /** `--name=value` sets a value; `--name:value` can be repeated, and adds to it. */
  readonly separator: '=' | ':'
  /** Stands for the value in help. */
  readonly placeholder: string
  /** The flag means something with no value after it. */
  readonly standsAlone?: boolean
  /** Text that spells no such value is given back as it is, for `check` to refuse. */
  parse(text: string, previous?: unknown): unknown
}

export const isPlainObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

export function wrongValue(name: string, expected: string, value: unknown, ...notes: string[]): Message {
  return problem('invalid-option', `"${name}" must be ${expected}, not ${describe(value)}`, null, ...notes)
}

function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value)
  if (typeof value === 'function') return 'a function'
  return Array.isArray(value) ? 'an array' : isPlainObject(value) ? 'an object' : String(value)
}

/** Makes a kind from a test. With `parse`, a flag can give it. */
export function custom<Value>(
  expected: string,
  test: (value: unknown) => boolean,
  parse?: (text: string) => unknown,
): Kind<Value> {
  return {
    expected,
    check: (value, name) => (test(value) ? undefined : wrongValue(name, expected, value)),
    flag: parse && { separator: '=', placeholder: '...', parse },
  }
}

export const boolean: Kind<boolean> = {
  ...custom('true or false', value => typeof value === 'boolean'),
  flag: {
    separator: '=',
    placeholder: '',
    standsAlone: true,
    parse: text => (text === 'true' ? true : text === 'false' ? false : text),
  },
}

export const string = custom<string>('a string', value => typeof value === 'string', String)

export const regExp = custom<RegExp>(
  'a regular expression',
  // A test runner's sandbox has a RegExp of its own, which `instanceof` would refuse.
  value => Object.prototype.toString.call(value) === '[object RegExp]',
  text => {
    try {
      return new RegExp(text)
    } catch {
      return text
    }
  },
)

export const stringOrBytes = custom<string | Uint8Array>(
  'a string or a Uint8Array',
  value => typeof value === 'string' || ArrayBuffer.isView(value),
)

export const anything = custom<unknown>('anything', () => true)

export const callback = <Callback>(): Kind<Callback> => custom('a function', value => typeof value === 'function')

export function integer(min = 0, max = Infinity): Kind<number> {
  return custom(
    max === Infinity ? `a whole number of ${min} or more` : `a whole number from ${min} to ${max}`,
    value => typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max,
    text => (/^-?\d+$/.test(text) ? Number(text) : text),
  )
}

export function oneOf<const Choice extends string | false>(...choices: Choice[]): Kind<Choice> {
  const expected = listWords(choices.map(choice => JSON.stringify(choice)))
  const words = choices.map(String)
  return {
    expected,
    check: (value, name) =>
      choices.includes(value as Choice)
        ? undefined
        : wrongValue(name, expected, value, ...didYouMean(String(value), words)),
    flag: { separator: '=', placeholder: words.length > 3 ? '...' : words.join('|'), parse: String },
  }
}

/** A flag is read as the first kind if that gives a valid value, else as the second. */
export function either<First, Second>(first: Kind<First>, second: Kind<Second>): Kind<First | Second> {
  const expected = `${first.expected}, or ${second.expected}`
  const syntax = first.flag ?? second.flag
  return {
    expected,
    check(value, name) {
      const faults = [first.check(value, name), second.check(value, name)]
      if (!faults[0] || !faults[1]) return undefined
      // A fault inside the value, or one with a suggestion, says more than a list of what is allowed.
      const telling = faults.find(fault => fault?.notes.length || !fault?.text.startsWith(`"${name}" `))
      return telling ?? wrongValue(name, expected, value)
    },
    flag: syntax && {
      ...syntax,
      placeholder: syntax.placeholder || (second.flag?.placeholder ?? ''),
      parse(text, previous) {
        const value = syntax.parse(text, previous)
        return second.flag && first.check(value, '') ? second.flag.parse(text, previous) : value
      },
    },
  }
}

/** `--name=a,b`, or `--name:a --name:b` when `repeated`. */
export function listOf<Item>(item: Kind<Item>, spelling: 'commas' | 'repeated' = 'commas'): Kind<Item[]> {
  const { flag } = item
  return {
    expected: 'an array',
    check: (value, name) =>
      Array.isArray(value)
        ? firstFault(value.entries(), ([index, element]) => item.check(element, `${name}[${index}]`))
        : wrongValue(name, 'an array', value),
    flag: flag && {
      separator: spelling === 'commas' ? '=' : ':',
      placeholder: flag.placeholder,
      parse: (text, previous = []) =>
        spelling === 'commas'
          ? text
              .split(',')
              .filter(Boolean)
              .map(part => flag.parse(part))
          : [...(previous as unknown[]), flag.parse(text)],
    },
  }
}

/** `--name:key=value`, as often as needed. */
export function recordOf<Item>(item: Kind<Item>, key: Kind<string> = string): Kind<Record<string, Item>> {
  const { flag } = item
  return {
    expected: 'an object',
    check: (value, name) =>
      isPlainObject(value)
        ? firstFault(
            Object.entries(value),
            ([property, element]) => key.check(property, `${name} key`) ?? item.check(element, `${name}[${property}]`),
          )
        : wrongValue(name, 'an object', value),
    flag: flag && {
      separator: ':',
      placeholder: 'K=V',
      parse(text, previous) {
        const equals = text.indexOf('=')
        const value = equals < 0 ? undefined : flag.parse(text.slice(equals + 1))
        return { ...(previous as object), [equals < 0 ? text : text.slice(0, equals)]: value }
      },
    },
  }
}

function firstFault<Item>(items: Iterable<Item>, check: (item: Item) => Message | undefined): Message | undefined {
  for (const item of items) {
    const fault = check(item)
    if (fault) return fault
  }
  return undefined
}

function listWords(words: readonly string[]): string {
  return words.length > 1 ? `${words.slice(0, -1).join(', ')} or ${words.at(-1)}` : words.join('')
}
