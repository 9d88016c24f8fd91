import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { decodeText } from '../text/decode.ts'
import type { PageError } from '../../client-runtime/protocol.ts'
import type { Location, Message } from '../messages/message.ts'

const MOST_ERRORS = 20
const CONTEXT_LENGTH = 120
const LINES_AROUND = 3

export function toPageErrors(errors: readonly Message[], root: string): PageError[] {
  return errors.slice(0, MOST_ERRORS).map(({ text, pluginName, location, notes }, at) => ({
    omitted: (at === MOST_ERRORS - 1 && errors.length - MOST_ERRORS) || undefined,
    around: location ? linesAround(location, root) : undefined,
    text,
    plugin: pluginName || undefined,
    location: location ? toPageLocation(location) : undefined,
    notes: notes.map(note =>
      note.location ? `${note.text} (${note.location.file}:${note.location.line})` : note.text,
    ),
  }))
}

/** Messages count bytes and pages count UTF-16 units. What follows the place on a minified line is cut. */
export function toPageLocation({ file, line, column, length, lineText }: Location): NonNullable<PageError['location']> {
  const bytes = Buffer.from(lineText)
  const start = bytes.toString('utf8', 0, column).length
  const width = bytes.toString('utf8', column, column + length).length
  return { file, line, column: start, length: width, lineText: lineText.slice(0, start + width + CONTEXT_LENGTH) }
}

/** Only while the file still has the line that the message quotes. */
function linesAround({ file, line, lineText }: Location, root: string): PageError['around'] {
  try {
    const lines = decodeText(readFileSync(resolve(root, file))).split(/\r\n?|\n/, line + LINES_AROUND)
    const part = (start: number, end: number): string[] =>
      lines.slice(Math.max(0, start), end).map(text => text.slice(0, CONTEXT_LENGTH))
    return lines[line - 1] === lineText
      ? { above: part(line - 1 - LINES_AROUND, line - 1), below: part(line, Infinity) }
      : undefined
  } catch {
    return undefined
  }
}
