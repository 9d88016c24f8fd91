import { lazyLibrary } from '../lazy-library.ts'
import type { Palette } from './colors.ts'
import type { Location } from './message.ts'

const widths = lazyLibrary<typeof import('get-east-asian-width')>('get-east-asian-width')

const TAB_STOP = 2
const ELLIPSIS = '...'
/** More of a line than a terminal can show is never measured: a minified one can be megabytes long. */
const MOST_MEASURED = 2000

interface Excerpt {
  readonly before: string
  readonly marked: string
  readonly after: string
}

/** The line of a location with a mark below its place, cut to fit `width` columns. */
export function codeFrame(location: Location, paint: Palette, width: number): string {
  const [line, ...moreLines] = location.lineText.split('\n')
  const margin = String(location.line).padStart(7)
  const { before, marked, after } = fit(splitLine(line, location), Math.max(20, width - margin.length - 3))
  const indent = ' '.repeat(displayWidth(before))
  const markWidth = displayWidth(marked)
  const below = (bar: string, text: string): string =>
    `${paint.dim(`${' '.repeat(margin.length)} ${bar}`)} ${indent}${paint.green(text)}\n`
  return (
    `${paint.dim(`${margin} │ ${before}`)}${paint.green(marked)}${paint.dim(after)}\n` +
    below(location.suggestion ? '│' : '╵', markWidth > 1 ? '~'.repeat(markWidth) : '^') +
    (location.suggestion ? below('╵', location.suggestion) : '') +
    moreLines.map(text => `${text}\n`).join('')
  )
}

/** A location counts in UTF-8 bytes. */
function splitLine(line: string, { column, length }: Location): Excerpt {
  const bytes = Buffer.from(line)
  const start = Math.min(Math.max(0, column), bytes.length)
  const end = start + Math.max(0, length)
  const before = printable(bytes.toString('utf8', Math.max(0, start - MOST_MEASURED), start), 0)
  const marked = printable(bytes.toString('utf8', start, Math.min(end, start + MOST_MEASURED)), displayWidth(before))
  const after = printable(bytes.toString('utf8', end, end + MOST_MEASURED), displayWidth(before + marked))
  return { before, marked, after }
}

/** Tabs become spaces, and control characters, which a terminal would obey, a visible stand-in. */
function printable(text: string, startColumn: number): string {
  const [first, ...rest] = text
    .replace(/\r$/, '')
    .replace(/(?!\t)\p{Cc}/gu, '\ufffd')
    .split('\t')
  return rest.reduce((done, part) => {
    const column = startColumn + displayWidth(done)
    return done + ' '.repeat(TAB_STOP - (column % TAB_STOP)) + part
  }, first)
}

/** Keeps the start of the mark in view, with as much around it as there is room for. */
function fit(excerpt: Excerpt, room: number): Excerpt {
  const [before, marked, after] = [excerpt.before, excerpt.marked, excerpt.after].map(displayWidth)
  if (before + marked + after <= room) return excerpt
  const beforeRoom = Math.min(
    before,
    Math.max(Math.floor(room / 5), Math.floor((room - marked) / 2), room - marked - after),
  )
  const afterRoom = room - beforeRoom - marked
  const start =
    before > beforeRoom ? ELLIPSIS + take(excerpt.before, beforeRoom - ELLIPSIS.length, 'end') : excerpt.before
  if (after <= afterRoom) return { ...excerpt, before: start }
  return {
    before: start,
    marked: take(excerpt.marked, room - beforeRoom - ELLIPSIS.length, 'start'),
    after: take(excerpt.after, afterRoom - ELLIPSIS.length, 'start') + ELLIPSIS,
  }
}

function take(text: string, room: number, side: 'start' | 'end'): string {
  const all = side === 'start' ? graphemes(text) : graphemes(text).reverse()
  const kept = all.filter(grapheme => (room -= graphemeWidth(grapheme)) >= 0)
  return (side === 'start' ? kept : kept.reverse()).join('')
}

const isAscii = (text: string): boolean => /^[ -~]*$/.test(text)

/** The columns that a terminal gives to `text`. */
export function displayWidth(text: string): number {
  return isAscii(text) ? text.length : graphemes(text).reduce((sum, grapheme) => sum + graphemeWidth(grapheme), 0)
}

let segmenter: Intl.Segmenter | undefined

function graphemes(text: string): string[] {
  if (isAscii(text)) return text.split('')
  return Array.from((segmenter ??= new Intl.Segmenter()).segment(text), ({ segment }) => segment)
}

function graphemeWidth(grapheme: string): number {
  if (isAscii(grapheme)) return 1
  if (/^[\p{Mark}\p{Default_Ignorable_Code_Point}]+$/u.test(grapheme)) return 0
  if (/\p{Emoji_Presentation}|\ufe0f/u.test(grapheme)) return 2
  return widths().eastAsianWidth(grapheme.codePointAt(0) ?? 0)
}
