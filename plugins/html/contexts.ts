import type { Span } from '../../bundler/public.ts'
import { attributesOf, contentSpan, elementsOf, parseDocument, spanAt, type Attribute } from './document.ts'
import { escapeHtml, escapeScriptString, escapeStyle, escapeUnquoted } from './escape.ts'

/** Makes a value plain text where it stands. Gives nothing when no spelling of it would be. */
type Escape = (value: string, place: Span) => string | undefined

interface Context extends Span {
  readonly escape: Escape
}

const URL_ATTRIBUTES = /^(href|xlink:href|src|action|formaction|poster|data|cite|ping|manifest)$/
const SCRIPT_TYPES = /^(module|importmap|speculationrules|.*(script|json))?$/i
const SCRIPT_QUOTING = /\/\/.*|\/\*[^]*?(?:\*\/|$)|"(?:[^"\\\n]|\\[^])*"?|'(?:[^'\\\n]|\\[^])*'?|`(?:[^`\\]|\\[^])*`?/g

/** Gives the function that escapes a value for any one place in this page. */
export function escaperFor(html: string): Escape {
  // The innermost context of a place comes first.
  const contexts: Context[] = []
  for (const element of elementsOf(parseDocument(html))) {
    const attributes = attributesOf(element, html)
    for (const attribute of attributes.values())
      contexts.push({ ...attribute.written, escape: attributeEscape(attribute, html) })
    const startTag = element.sourceCodeLocation?.startTag
    if (startTag) contexts.push({ ...spanAt(startTag), escape: () => undefined })
    const content = contentSpan(element)
    if (content && element.tagName === 'style') contexts.push({ ...content, escape: escapeStyle })
    if (content && element.tagName === 'script' && SCRIPT_TYPES.test(attributes.get('type')?.value.trim() ?? ''))
      contexts.push({ ...content, escape: (value, at) => inScript(value, html.slice(content.start, at.start)) })
  }
  return (value, place) => {
    const context = contexts.find(({ start, end }) => start <= place.start && place.start < end)
    if (context) return context.escape(value, place)
    return /<\/?$/.test(html.slice(Math.max(0, place.start - 2), place.start)) ? undefined : escapeHtml(value)
  }
}

function attributeEscape({ name, quote, written }: Attribute, html: string): Escape {
  return (value, place) => {
    const before = html.slice(written.start + quote.length, place.start)
    let text: string | undefined = value
    if (name.startsWith('on')) text = inScript(value, before.replaceAll('&quot;', '"'))
    else if (name === 'style') text = escapeStyle(value)
    else if (name === 'srcdoc') text = escapeHtml(value)
    else if (URL_ATTRIBUTES.test(name)) text = inUrl(value, before)
    if (text === undefined) return undefined
    if (quote) return escapeHtml(text)
    return text === '' && before === '' && place.end === written.end ? '""' : escapeUnquoted(text)
  }
}

/** Outside a string, a number or a boolean stands for itself and anything else becomes a string. */
function inScript(value: string, before: string): string {
  const last = [...`${before}x`.matchAll(SCRIPT_QUOTING)].at(-1)
  const isQuoted = last !== undefined && last.index + last[0].length > before.length
  if (isQuoted) return escapeScriptString(value)
  return /^(true|false|null|-?(0|[1-9]\d*)(\.\d+)?)$/.test(value) ? value : `"${escapeScriptString(value)}"`
}

/** A value at the start is a URL itself; later it is part of a path, or one parameter. */
function inUrl(value: string, before: string): string | undefined {
  if (/[?#]/.test(before)) return encodeURIComponent(value)
  if (/^(javascript|vbscript):|^data:text\/html/i.test((before + value).replace(/[^!-~]/g, ''))) return undefined
  return before.trim() === '' ? value : encodeURI(value).replace(/[?#]/g, encodeURIComponent)
}
