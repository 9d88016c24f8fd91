import { ESCAPE, OPAQUE } from './tokens.ts'

const SPACE = String.raw`[ \t\r\n\f]`
/** White space is part of these. A backslash at the end of a line would escape whatever took the break's place. */
const SOLID = String.raw`${OPAQUE.string}|${OPAQUE.url}|${ESCAPE}|\\[^]`
const BLANKS = new RegExp(String.raw`(${SOLID})|(?:${SPACE}|${OPAQUE.comment})+`, 'gi')
const COMMENTS = new RegExp(OPAQUE.comment, 'g')
const EDGES = new RegExp(String.raw`^${SPACE}+|(?<![ \t\r\n\f\\])${SPACE}+$`, 'g')

/** For each sort of text, the marks that need no space after them, and those that need none before. */
const MARKS = {
  value: ['(,/', '),/!'],
  selector: ['(,>+~', '),>+~'],
  condition: ['(,:', '),'],
} as const

export const trim = (text: string): string => text.replace(EDGES, '')

/** Makes one space of each run of white space and comments, and none of a run at either end. */
export function collapse(text: string): string {
  return text.replace(BLANKS, (run, solid: string | undefined, at: number) => {
    if (solid) return run
    if (at === 0 || at + run.length === text.length) return ''
    // A comment alone separates two tokens, but is no combinator.
    return run === ' ' || run.replace(COMMENTS, '') ? ' ' : '/**/'
  })
}

/** Drops the spaces that cannot matter from text that has been collapsed. */
export function tighten(text: string, sort: keyof typeof MARKS): string {
  if (!text.includes(' ')) return text
  const [openers, closers] = MARKS[sort]
  let solidEnd = -1
  return text.replace(BLANKS, (run, solid: string | undefined, at: number) => {
    if (solid) solidEnd = at + run.length
    if (solid || run !== ' ') return run
    const [before, after] = [at === solidEnd ? '"' : text[at - 1], text[at + 1]]
    return (openers.includes(before) || closers.includes(after)) && before + after !== '/*' ? '' : run
  })
}
