import type { Span } from '../text/edits.ts'
import { lineAndColumn, lineStarts } from '../text/lines.ts'
import type { Location } from './message.ts'

export interface NamedText {
  /** The path as messages show it: relative to the project, with forward slashes. */
  readonly name: string
  readonly text: string
}

export function locate(source: NamedText, span: Span, suggestion = ''): Location {
  const { line, column } = lineAndColumn(lineStarts(source.text), span.start)
  return locateAt(source, line, column, span.end - span.start, suggestion)
}

/** Takes a 0-based line, and a column and length in UTF-16 units, as source maps count them. */
export function locateAt(source: NamedText, line: number, column: number, length: number, suggestion = ''): Location {
  const starts = lineStarts(source.text)
  const lineText = source.text
    .slice(starts[line] ?? source.text.length, starts[line + 1])
    .replace(/[\r\n\u2028\u2029]+$/, '')
  return {
    file: source.name,
    namespace: '',
    line: line + 1,
    column: Buffer.byteLength(lineText.slice(0, column)),
    length: Buffer.byteLength(lineText.slice(column, column + length)),
    lineText,
    suggestion,
  }
}
