import type { Span } from '../text/edits.ts'

export type TokenKind = (typeof KINDS)[number]

export interface Token extends Span {
  readonly kind: TokenKind
  readonly text: string
}

const KINDS = ['space', 'comment', 'string', 'broken-string', 'url', 'number', 'function', 'word', 'mark'] as const

export const ESCAPE = String.raw`\\(?:[\da-f]{1,6}(?:\r\n|[ \t\r\n\f])?|[^\r\n\f])`
const NAME_PART = String.raw`(?:[\w\-\u0080-\uffff]|${ESCAPE})`
export const NAME = String.raw`(?:--|-?(?:[a-z_\u0080-\uffff]|${ESCAPE}))${NAME_PART}*`
const openString = (quote: string): string =>
  String.raw`${quote}[^${quote}\\\r\n\f]*(?:\\(?:\r\n|[^])[^${quote}\\\r\n\f]*)*`

/** The pieces inside which brackets and semicolons mean nothing. A comment or a URL may run to the end of the file. */
export const OPAQUE = {
  comment: String.raw`/\*[^]*?(?:\*/|$)`,
  string: `${openString('"')}"|${openString("'")}'`,
  brokenString: `${openString('"')}|${openString("'")}`,
  url: String.raw`(?<![\w-])url\((?!\s*["'])[^)\\]*(?:\\[^][^)\\]*)*\)?`,
}

const TOKEN = new RegExp(
  [
    String.raw`[ \t\r\n\f]+`,
    OPAQUE.comment,
    OPAQUE.string,
    OPAQUE.brokenString,
    OPAQUE.url,
    String.raw`[+-]?\d*\.?\d+(?:%|${NAME})?`,
    String.raw`${NAME}\(`,
    NAME,
    '[^]',
  ]
    .map(pattern => `(${pattern})`)
    .join('|'),
  'giy',
)

export function tokenize(text: string, { start, end }: Span = { start: 0, end: text.length }): Token[] {
  return Array.from(text.slice(start, end).matchAll(TOKEN), match => ({
    kind: KINDS[match.indexOf(match[0], 1) - 1],
    text: match[0],
    start: start + match.index,
    end: start + match.index + match[0].length,
  }))
}

export const isBlank = ({ kind }: Token): boolean => kind === 'space' || kind === 'comment'
export const solidTokens = (text: string, span: Span): Token[] => tokenize(text, span).filter(token => !isBlank(token))
export const textOf = (tokens: readonly Token[]): string => tokens.map(token => token.text).join('')
export const isText = (token: Token | undefined, text: string): boolean => token?.text.toLowerCase() === text

export const opens = ({ kind, text }: Token): boolean => kind === 'function' || text === '(' || text === '['

/** The index of the bracket that closes the one at `open`, or the length if none does. */
export function closerOf(tokens: readonly Token[], open: number): number {
  let depth = 0
  for (let at = open; at < tokens.length; at++) {
    if (opens(tokens[at])) depth++
    else if ((tokens[at].text === ')' || tokens[at].text === ']') && --depth === 0) return at
  }
  return tokens.length
}

/** Splits at the commas that stand in no bracket. */
export function splitList(tokens: readonly Token[]): Token[][] {
  const items: Token[][] = []
  let start = 0
  for (let at = 0; at < tokens.length; at++) {
    if (opens(tokens[at])) at = closerOf(tokens, at)
    else if (tokens[at].text === ',') {
      items.push(tokens.slice(start, at))
      start = at + 1
    }
  }
  return [...items, tokens.slice(start)]
}

/** The tokens that stand in no bracket. A function stands for itself and its arguments. */
export function outerTokens(tokens: readonly Token[]): Token[] {
  const outer: Token[] = []
  for (let at = 0; at < tokens.length; at++) {
    outer.push(tokens[at])
    if (opens(tokens[at])) at = closerOf(tokens, at)
  }
  return outer
}

/** What a word, a string or an unquoted URL says, without its quotes and escapes. */
export function valueOf({ kind, text }: Pick<Token, 'kind' | 'text'>): string {
  const inner = kind === 'string' ? text.slice(1, -1) : kind === 'url' ? text.slice(4, -1).trim() : text
  return inner.replace(/\\(?:([\da-f]{1,6})(?:\r\n|\s)?|\r\n|[\r\n\f]|([^]))/gi, (_, hex?: string, plain?: string) => {
    if (hex === undefined) return plain ?? ''
    const point = parseInt(hex, 16)
    return String.fromCodePoint(point > 0 && point <= 0x10ffff ? point : 0xfffd)
  })
}

export const hexEscape = (character: string): string => `\\${character.codePointAt(0)?.toString(16)} `

export const printName = (name: string): string => name.replace(/^\d|(?<=^-)\d|[^\w\-\u0080-\uffff]/g, hexEscape)

export const printString = (value: string): string =>
  `"${value.replace(/["\\]/g, '\\$&').replace(/[\r\n\f]/g, hexEscape)}"`
