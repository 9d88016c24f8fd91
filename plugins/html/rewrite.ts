import { applyEdits, replace, type Edit, type HtmlTag, type LinkedReference } from '../../bundler/public.ts'
import type { Attribute } from './document.ts'
import { quoteAttribute } from './escape.ts'
import type { OutputLookUp } from './outputs.ts'
import { inlineKey, linkKey } from './references.ts'
import type { ScannedPage } from './scan.ts'

export interface RewrittenPage {
  readonly html: string
  /** The stylesheets and preloads of the page's modules. */
  readonly tags: HtmlTag[]
  readonly runsModules: boolean
}

/** Puts the outputs' URLs into a page, and leaves every other byte of it alone. */
export function rewritePage(page: ScannedPage, outputOf: OutputLookUp): RewrittenPage {
  const edits: Edit[] = []
  const scripts: { at: number; output: LinkedReference; attributes: ReadonlyMap<string, Attribute> }[] = []

  for (const site of page.sites) {
    const { attributes, quote } = site
    const urlEdits = site.links.flatMap(link => {
      const output = outputOf(linkKey(link))
      if (!output) return []
      if (!output.isBuilt) return [replace(link, output.url)]
      if (link.role === 'module' && site.tag === 'script') scripts.push({ at: site.start, output, attributes })
      // The hash was of the source, which is not what the URL now gives.
      const integrity = (link.role === 'module' || link.role === 'style') && attributes.get('integrity')
      if (integrity) edits.push(replace(integrity, ''))
      return [replace(link, output.url)]
    })
    const value = applyEdits(site.value, urlEdits)
    if (value !== site.value)
      edits.push(replace(site, quote === undefined ? value : quoteAttribute(value, quote || '"')))
  }

  page.inlineModules.forEach(({ start, end, attributes }) => {
    const output = outputOf(inlineKey(page.html.slice(start, end)))
    if (!output) return
    scripts.push({ at: start, output, attributes })
    edits.push(replace({ start: start - 1, end }, ` src=${quoteAttribute(output.url)}>`))
  })

  const tags = new Map<string, HtmlTag>()
  for (const { output, attributes } of scripts.sort((a, b) => a.at - b.at)) {
    const shared = { nonce: attributes.get('nonce')?.value, crossorigin: attributes.get('crossorigin')?.value }
    const link = (rel: string, url: string): void =>
      void tags.set(url, { tag: 'link', attrs: { rel, href: url, ...shared } })
    for (const url of output.preloads) link('modulepreload', url)
    for (const url of output.styles) link('stylesheet', url)
  }
  return { html: applyEdits(page.html, edits), tags: [...tags.values()], runsModules: scripts.length > 0 }
}
