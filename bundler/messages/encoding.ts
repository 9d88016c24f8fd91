import { decodeText, firstStrayByte } from '../text/decode.ts'
import { locate } from './locate.ts'
import { problem, type Message } from './message.ts'

/** The warning for a file whose encoding `decodeText` has to guess. */
export function checkEncoding(name: string, bytes: Uint8Array): Message | undefined {
  const start = firstStrayByte(bytes)
  if (start < 0) return undefined
  const location = locate({ name, text: decodeText(bytes) }, { start, end: start + 1 })
  const text = `${name} is not valid UTF-8, so it is read as Windows-1252`
  return problem('unknown-charset', text, location, 'Save the file as UTF-8.')
}
