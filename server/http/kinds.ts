// Kinds of values that several of the server's options take.
import { kinds } from '../../bundler/index.ts'

/** A build checks these options too, and most have none of them. */
const http = (): typeof import('node:http') => process.getBuiltinModule('node:http')

const { custom, either, listOf, recordOf } = kinds

/** Takes the strings for which `check` neither throws nor gives `false`. */
export function passes(check: (text: string) => unknown): (value: unknown) => boolean {
  return value => {
    try {
      return typeof value === 'string' && check(value) !== false
    } catch {
      return false
    }
  }
}

export const HEADER_VALUE = custom<string>(
  'one line of text',
  passes(text => http().validateHeaderValue('name', text)),
  String,
)

export const HEADERS = recordOf(
  either(HEADER_VALUE, listOf(HEADER_VALUE)),
  custom<string>(
    'the name of a header',
    passes(name => http().validateHeaderName(name)),
  ),
)
