import type { PageError } from '../../client-runtime/protocol.ts'
import type { Location, Message } from '../messages/message.ts'

const MOST_ERRORS = 20
const CONTEXT_LENGTH = 120

export function toPageErrors(errors: readonly Message[]): PageError[] {
  return errors.slice(0, MOST_ERRORS).map(({ text, pluginName, location, notes }) => ({
    text,
    plugin: pluginName || undefined,
    location: location ? toPageLocation(location) : undefined,
    notes: notes.map(note =>
      note.location ? `${note.text} (${note.location.file}:${note.location.line})` : note.text,
    ),
  }))
}

/** Messages count bytes and pages count UTF-16 units. What follows the place on a minified line is cut. */
function toPageLocation({ file, line, column, length, lineText }: Location): NonNullable<PageError['location']> {
  const bytes = Buffer.from(lineText)
  const start = bytes.toString('utf8', 0, column).length
  const width = bytes.toString('utf8', column, column + length).length
  return { file, line, column: start, length: width, lineText: lineText.slice(0, start + width + CONTEXT_LENGTH) }
}
