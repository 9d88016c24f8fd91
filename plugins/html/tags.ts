import { applyEdits, insert, type HtmlTag } from '../../bundler/public.ts'
import { elementsOf, parseDocument, type Element } from './document.ts'
import { escapeHtml, quoteAttribute } from './escape.ts'

type Position = NonNullable<HtmlTag['injectTo']>

const POSITIONS: readonly Position[] = ['head-prepend', 'head', 'body-prepend', 'body']
export const VOID_TAGS = /^(area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/i
const NAME = /^[^\s"'<>/=]+$/

export const placeTags = (html: string, tags: readonly HtmlTag[]): string =>
  placeMarkup(
    html,
    tags.map(tag => ({ injectTo: tag.injectTo ?? 'head', markup: printTag(tag) })),
  )

export function placeMarkup(html: string, parts: readonly { injectTo: Position; markup: string }[]): string {
  if (parts.length === 0) return html
  const offsets = findPositions(html)
  const edits = POSITIONS.flatMap(position =>
    parts.filter(({ injectTo }) => injectTo === position).map(({ markup }) => insert(offsets[position], markup)),
  )
  return applyEdits(html, edits)
}

/** A page may leave out any of its `html`, `head` and `body` tags. */
function findPositions(html: string): Record<Position, number> {
  const document = parseDocument(html)
  const elements = [...elementsOf(document)]
  const [root, head, body] = ['html', 'head', 'body'].map(name => elements.find(({ tagName }) => tagName === name))
  const doctype = document.childNodes.find(node => node.nodeName === '#documentType')
  const opened = (element?: Element): number | undefined => element?.sourceCodeLocation?.startTag?.endOffset
  const closing = (element?: Element): number | undefined => element?.sourceCodeLocation?.endTag?.startOffset
  const headStart = opened(head) ?? opened(root) ?? doctype?.sourceCodeLocation?.endOffset ?? 0
  const headEnd = closing(head) ?? head?.childNodes.at(-1)?.sourceCodeLocation?.endOffset ?? headStart
  return {
    'head-prepend': headStart,
    head: headEnd,
    'body-prepend': opened(body) ?? body?.childNodes[0]?.sourceCodeLocation?.startOffset ?? html.length,
    body: closing(body) ?? closing(root) ?? html.length,
  }
}

function printTag({ tag, attrs = {}, children = '' }: HtmlTag): string {
  const invalid = [tag, ...Object.keys(attrs)].find(name => !NAME.test(name))
  if (invalid !== undefined) throw new Error(`"${invalid}" cannot be the name of a tag or an attribute`)
  const attributes = Object.entries(attrs).map(([name, value]) =>
    typeof value === 'string' ? ` ${name}=${quoteAttribute(value)}` : value ? ` ${name}` : '',
  )
  const opening = `<${tag}${attributes.join('')}>`
  if (VOID_TAGS.test(tag)) return opening
  const isRawText = /^(script|style)$/i.test(tag)
  return `${opening}${isRawText ? children.replace(/<(?=\/(script|style))/gi, '<\\') : escapeHtml(children)}</${tag}>`
}
