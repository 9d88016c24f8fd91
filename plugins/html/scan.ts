import type { Span } from '../../bundler/public.ts'
import { attributesOf, contentSpan, elementsOf, parseDocument, type Attribute } from './document.ts'
import { isModuleScript, linksInAttribute, linksInStyle, type Link } from './urls.ts'

/** An attribute's value or a style's text that holds URLs. */
export interface Site extends Span {
  readonly value: string
  readonly links: readonly Link[]
  /** Unset for the text of a `<style>`. */
  readonly quote?: string
  readonly tag: string
  readonly attributes: ReadonlyMap<string, Attribute>
}

export interface InlineModule extends Span {
  readonly attributes: ReadonlyMap<string, Attribute>
}

export interface ScannedPage {
  readonly html: string
  readonly sites: readonly Site[]
  readonly inlineModules: readonly InlineModule[]
  /** The text of each `<style>`. */
  readonly styles: readonly Span[]
}

/** Finds every place where a page names a file or holds a module. */
export function scanPage(html: string): ScannedPage {
  const sites: Site[] = []
  const inlineModules: InlineModule[] = []
  const styles: Span[] = []
  for (const element of elementsOf(parseDocument(html))) {
    const tag = element.tagName
    const attributes = attributesOf(element, html)
    for (const attribute of attributes.values()) {
      const { written, value, quote } = attribute
      sites.push({ ...written, value, quote, tag, attributes, links: linksInAttribute(tag, attribute, attributes) })
    }
    const content = contentSpan(element)
    if (!content) continue
    if (tag === 'style') {
      if (/^(text\/css)?$/i.test(attributes.get('type')?.value ?? '')) styles.push(content)
      const value = html.slice(content.start, content.end)
      sites.push({ ...content, value, tag, attributes, links: linksInStyle(value) })
    } else if (tag === 'script' && isModuleScript(attributes) && !attributes.has('src')) {
      inlineModules.push({ ...content, attributes })
    }
  }
  return { html, sites: sites.filter(site => site.links.length > 0), inlineModules, styles }
}

/** The module's code, padded so that each token is at the line and column that it has in the page. */
export function inlineModuleCode(html: string, { start, end }: Span): string {
  const before = html.slice(0, start).split(/\r\n?|\n/)
  return '\n'.repeat(before.length - 1) + ' '.repeat(before[before.length - 1].length) + html.slice(start, end)
}
