import type { ImportRecord } from '../records/record.ts'
import type { ImportKind } from '../records/requests.ts'
import { urlPlaceholder } from '../records/style.ts'
import { replace, type Edit, type Span } from '../text/edits.ts'
import type { SheetText } from './sheet-text.ts'
import { unprefixed, walk } from './syntax.ts'
import { isText, opens, solidTokens, valueOf, type Token } from './tokens.ts'

/** The import records of a sheet. One that is asked for again keeps its index, so equal rules stay equal. */
export class Requests {
  readonly records: ImportRecord[] = []
  readonly #indexes = new Map<string, number>()
  readonly #sheet: SheetText

  constructor(sheet: SheetText) {
    this.#sheet = sheet
  }

  add(kind: ImportKind, specifier: string, span: Span): number {
    const key = `${kind} ${specifier}`
    const index = this.#indexes.get(key) ?? this.records.push({ kind, specifier, ...this.#sheet.inSource(span) }) - 1
    this.#indexes.set(key, index)
    return index
  }
}

export interface WrittenUrl extends Span {
  readonly url: string
  readonly tokenCount: number
}

/** Reads `url(a)` or `url("a")` at an index of tokens that have no blanks. */
export function readUrl(tokens: readonly Token[], at: number): WrittenUrl | undefined {
  const [first, second, third] = tokens.slice(at, at + 3)
  if (first?.kind === 'url' && isWellFormed(first.text))
    return { url: valueOf(first), start: first.start, end: first.end, tokenCount: 1 }
  if (!isText(first, 'url(') || second?.kind !== 'string' || !isText(third, ')')) return undefined
  return { url: valueOf(second), start: first.start, end: third.end, tokenCount: 3 }
}

/** Without quotes, a URL must escape its spaces, quotes and parentheses, or browsers skip the declaration. */
const isWellFormed = (url: string): boolean =>
  !/[\s"'(]/.test(
    url
      .slice(4, -1)
      .trim()
      .replace(/\\([\da-f]{1,6}\s?|.)/gi, ''),
  )

export const readStringUrl = (token: Token | undefined): WrittenUrl | undefined =>
  token?.kind === 'string' ? { url: valueOf(token), start: token.start, end: token.end, tokenCount: 1 } : undefined

/** The URLs of a value: each `url()`, and the strings that `image-set()` takes for URLs. */
export function urlsIn(text: string, value: Span): WrittenUrl[] {
  if (!/url\(|image-set\(/i.test(text.slice(value.start, value.end))) return []
  const tokens = solidTokens(text, value)
  const functions: string[] = []
  const urls: WrittenUrl[] = []
  for (const [at, token] of tokens.entries()) {
    const found = readUrl(tokens, at) ?? (functions.at(-1) === 'image-set(' ? readStringUrl(token) : undefined)
    if (found?.url) urls.push(found)
    if (opens(token)) functions.push(unprefixed(token.text.toLowerCase()))
    else if (token.text === ')' || token.text === ']') functions.pop()
  }
  return urls
}

/** Puts a placeholder for each URL of a declaration. One in a prelude, as in `@namespace`, names no file. */
export function takeUrls(sheet: SheetText, requests: Requests): Edit[] {
  const edits: Edit[] = []
  walk(sheet.nodes, node => {
    if (node.kind !== 'declaration' && node.kind !== 'junk') return
    for (const found of urlsIn(sheet.text, node.head)) {
      edits.push(replace(found, `url(${urlPlaceholder(requests.add('url-token', found.url, found))})`))
    }
  })
  return edits
}
