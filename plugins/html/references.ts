import { locate, problem, projectPath, type Message, type Reference, type Span } from '../../bundler/index.ts'
import type { InlineModule, ScannedPage, Site } from './scan.ts'
import { findTarget, specifierFrom, type PagePlace } from './targets.ts'
import type { Link } from './urls.ts'

/** Marks a file that is emitted as it is, whatever loader its extension has. */
export const AS_FILE = '?page-file'
/** With an index after it, names one of a page's inline modules. */
export const INLINE_MODULE = '?inline-module='

/** What takes a URL's place: a fixed URL, or that of a reference followed by `tail`. */
export type Destination = { readonly url: string } | { readonly reference: number; readonly tail: string }

export interface PageReferences {
  readonly references: Reference[]
  /** By `linkKey`. A URL that is not here stays as it is. */
  readonly destinations: Map<string, Destination>
  readonly watchFiles: string[]
  readonly warnings: Message[]
}

export const linkKey = ({ role, url }: Pick<Link, 'role' | 'url'>): string => `${role} ${url}`

export const inlineKey = (index: number): string => linkKey({ role: 'module', url: INLINE_MODULE + index })

/** Lists what the bundler must give URLs for, in the order of the page. */
export function collectReferences(page: ScannedPage, place: PagePlace): PageReferences {
  const found: PageReferences = { references: [], destinations: new Map(), watchFiles: [], warnings: [] }
  const refer = (key: string, reference: Reference, tail = ''): void =>
    void found.destinations.set(key, { reference: found.references.push(reference) - 1, tail })

  for (const site of [...page.sites, ...page.inlineModules].sort((a, b) => a.start - b.start)) {
    if (!isSite(site)) {
      const index = page.inlineModules.indexOf(site)
      refer(inlineKey(index), { path: INLINE_MODULE + index, as: 'module', start: site.start, end: site.start })
      continue
    }
    for (const link of site.links) {
      const key = linkKey(link)
      const target = found.destinations.has(key) ? undefined : findTarget(link.url, place)
      if (!target || target.kind === 'remote') continue
      const span = spanInPage(page.html, site, link)
      const isBundled = link.role === 'module' || (link.role === 'style' && target.kind === 'source')
      if (target.kind === 'public') found.destinations.set(key, { url: target.url })
      else if (isBundled) refer(key, { path: specifierFrom(place.path, target.file), as: link.role, ...span })
      else if (target.kind === 'missing') found.warnings.push(missingFile(link.url, page.html, span, place))
      else refer(key, { path: specifierFrom(place.path, target.file) + AS_FILE, as: 'asset', ...span }, target.tail)
      // An edit to a script or a stylesheet must not cost a reading of the page.
      found.watchFiles.push(...(isBundled && target.kind !== 'public' ? target.files.slice(0, -1) : target.files))
    }
  }
  return found
}

const isSite = (part: Site | InlineModule): part is Site => 'links' in part

function spanInPage(html: string, site: Site, link: Link): Span {
  const at = html.slice(site.start, site.end).indexOf(link.url, link.start)
  return at < 0
    ? { start: site.start, end: site.end }
    : { start: site.start + at, end: site.start + at + link.url.length }
}

function missingFile(url: string, html: string, span: Span, { root, path }: PagePlace): Message {
  return problem(
    'missing-page-file',
    `There is no file for "${url}" in the project or its public folder`,
    locate({ name: projectPath(root, path), text: html }, span),
    'The URL is left as it is, which is right if another server answers it.',
  )
}
