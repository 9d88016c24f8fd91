import type * as Parse5 from 'parse5'
import { lazyLibrary, type Span } from '../../bundler/public.ts'

const parse5 = lazyLibrary<typeof Parse5>('parse5')

export type Document = Parse5.DefaultTreeAdapterTypes.Document
export type Element = Parse5.DefaultTreeAdapterTypes.Element
type ChildNode = Parse5.DefaultTreeAdapterTypes.ChildNode

export interface Attribute extends Span {
  readonly name: string
  /** With character references decoded. */
  readonly value: string
  /** The value as written, with its quotes. */
  readonly written: Span
  readonly quote: string
}

export const spanAt = (location: { startOffset: number; endOffset: number }): Span => ({
  start: location.startOffset,
  end: location.endOffset,
})

/** Scripting is off so that the children of `<noscript>` are elements. */
export const parseDocument = (html: string): Document =>
  parse5().parse(html, { sourceCodeLocationInfo: true, scriptingEnabled: false })

/** In document order, with the contents of templates. */
export function* elementsOf(document: Document): Generator<Element> {
  const stack: ChildNode[] = document.childNodes.toReversed()
  for (let node = stack.pop(); node; node = stack.pop()) {
    if (!('tagName' in node)) continue
    yield node
    const { childNodes } = 'content' in node ? node.content : node
    for (const child of childNodes.toReversed()) stack.push(child)
  }
}

/** The attributes that the page writes on an element, by their lower-case names. */
export function attributesOf(element: Element, html: string): Map<string, Attribute> {
  const attributes = new Map<string, Attribute>()
  for (const { prefix, name: localName, value } of element.attrs) {
    const name = (prefix ? `${prefix}:${localName}` : localName).toLowerCase()
    const location = element.sourceCodeLocation?.attrs?.[name]
    if (!location) continue
    const { start, end } = spanAt(location)
    const equals = /^\s*=\s*/.exec(html.slice(start + name.length, end))
    const valueStart = equals ? start + name.length + equals[0].length : end
    const quote = valueStart < end && `"'`.includes(html[valueStart]) ? html[valueStart] : ''
    attributes.set(name, { name, value, start, end, written: { start: valueStart, end }, quote })
  }
  return attributes
}

/** Where the text of a `<script>` or `<style>` is. */
export function contentSpan(element: Element): Span | undefined {
  const location = element.childNodes[0]?.sourceCodeLocation
  return location ? spanAt(location) : undefined
}
