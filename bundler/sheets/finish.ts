import type { Settings } from '../options/settings.ts'
import { insert, type Edit } from '../text/edits.ts'
import { hexEscape, OPAQUE, tokenize } from '../css/tokens.ts'

const ESCAPABLE = new RegExp(
  String.raw`${OPAQUE.comment}|${OPAQUE.string}|${OPAQUE.url}|\\?[^\0-\x7f]+|\\[^]|<\/style`,
  'gi',
)

/** Escapes what `charset` rules out, and what would end a `<style>` element around the sheet. */
export function escapeText(code: string, settings: Settings): Edit[] {
  const isAscii = settings.charset !== 'utf8'
  const guardsTag = settings.supported?.['inline-style'] ?? settings.platform === 'browser'
  if (!(isAscii && /[^\0-\x7f]/.test(code)) && !(guardsTag && /<\/style/i.test(code))) return []
  return [...code.matchAll(ESCAPABLE)].flatMap(({ 0: found, index: start }) => {
    let text = guardsTag ? found.replace(/<\/(?=style)/gi, '<\\/') : found
    if (isAscii && !found.startsWith('/*')) text = escapeBeyondAscii(text)
    return text === found ? [] : { start, end: start + found.length, text }
  })
}

function escapeBeyondAscii(text: string): string {
  return text.replace(/\\[\0-\x7f]|\\?([^\0-\x7f])/gu, (found, character: string | undefined, at: number) => {
    if (character === undefined) return found
    const endsByItself = /^[^\s\da-f]/i.test(text.charAt(at + found.length))
    return endsByItself ? hexEscape(character).trimEnd() : hexEscape(character)
  })
}

/** Ends each line at the first chance after `limit` columns. A string goes on after an escaped line break. */
export function wrapLines(code: string, limit: number): Edit[] {
  const edits: Edit[] = []
  let lineStart = 0
  for (const { kind, text, start, end } of tokenize(code)) {
    if (text.includes('\n')) lineStart = start + text.lastIndexOf('\n') + 1
    // A URL may hold a placeholder for a hash, which must be found again.
    else if (kind === 'string' && !code.endsWith('url(', start)) {
      for (const { index } of text.slice(1, -1).matchAll(/\\[\da-f]{1,6} ?|\\?./giu)) {
        if (start + 1 + index - lineStart >= limit) edits.push(insert((lineStart = start + 1 + index), '\\\n'))
      }
    } else if (end - lineStart >= limit && /^[{};,]$/.test(text) && end < code.length && code[end] !== '\n') {
      edits.push(insert((lineStart = end), '\n'))
    }
  }
  return edits
}
