import { locate, problem, projectPath } from '../../bundler/public.ts'
import type { Location, Problems, Reference, Span } from '../../bundler/public.ts'
import type { InlineModule, ScannedPage, Site } from './scan.ts'
import { locateUrl, nearNames, specifierFrom, type PagePlace } from './targets.ts'
import type { Link } from './urls.ts'
import { readWebManifest, type WebManifest } from './web-manifest.ts'
import { withoutBase, type LatePart } from './late.ts'

/** Marks a file that is emitted as it is, whatever loader its extension has. */
export const AS_FILE = '?page-file'
/** With an index after it, names one of a page's inline modules. */
export const INLINE_MODULE = '?inline-module='

/** What takes a URL's place: a fixed URL, that of a reference followed by `tail`, or that of a web manifest. */
export type Destination =
  | { readonly url: string }
  | { readonly reference: number; readonly tail: string }
  | { readonly manifest: WebManifest }

export interface PageReferences {
  readonly references: Reference[]
  /** By `linkKey`. A URL that is not here stays as it is. */
  readonly destinations: Map<string, Destination>
  readonly watchFiles: string[]
}

type Request = Pick<Link, 'role' | 'url'>

/** `from` is the file that holds the URL, if that is not the page. */
export const linkKey = ({ role, url }: Request, from = ''): string => `${role} ${from} ${url}`

export const inlineKey = (code: string): string => linkKey({ role: 'module', url: code }, INLINE_MODULE)

/** Lists what the bundler must give URLs for, in the order of the page. */
export function collectReferences(
  page: ScannedPage,
  late: readonly LatePart[],
  place: PagePlace,
  problems: Problems,
): PageReferences {
  const found: PageReferences = { references: [], destinations: new Map(), watchFiles: [] }
  const at = (span: Span): Location => locate({ name: projectPath(place.root, place.path), text: page.html }, span)

  function refer(key: string, reference: Reference, tail = ''): void {
    found.destinations.set(key, { reference: found.references.push(reference) - 1, tail })
  }

  function follow({ role, url }: Request, span: Span, { tag, from }: { tag?: string; from?: string }): void {
    const key = linkKey({ role, url }, from)
    const target = found.destinations.has(key) ? undefined : locateUrl(url, place, from)
    if (role === 'module' && target?.kind === 'remote' && url.startsWith('virtual:'))
      return refer(key, { path: url, as: role, ...span })
    if (!target || target.kind === 'remote') return
    found.watchFiles.push(...target.files)
    if (target.kind === 'public') return void found.destinations.set(key, { url: target.url })
    // A plugin may answer for a path that starts at the root.
    const isVirtual = role === 'module' && target.kind === 'missing' && /^\/(@|virtual:)/.test(withoutBase(url, place))
    const path = isVirtual ? withoutBase(url, place) : specifierFrom(place.path, target.file)
    if (role === 'module' || (role === 'style' && target.kind === 'source'))
      return refer(key, { path, as: role, ...span })

    // Scripts and stylesheets are not watched from here, so that an edit to one does not cost a reading of the page.
    found.watchFiles.push(target.file)
    if (target.kind === 'missing') {
      const text = `There is no file for "${url}" in the project or its public folder`
      const note = 'The URL is left as it is, which is right if another server answers it.'
      problems.warnings.push(
        problem('missing-page-file', text, at(span), ...nearNames([target.file, ...target.files]), note),
      )
    } else if (/\.(tsx?|jsx)$/.test(target.file) && tag === 'script') {
      const text = `A browser cannot run "${url}" as a classic script`
      problems.errors.push(problem('uncompiled-script', text, at(span), 'Add type="module", so that it is compiled.'))
    } else if (role === 'manifest') followManifest(key, target.file, span)
    else refer(key, { path: path + AS_FILE, as: 'asset', ...span }, target.tail)
  }

  function followManifest(key: string, file: string, span: Span): void {
    try {
      const manifest = readWebManifest(file)
      found.destinations.set(key, { manifest })
      for (const url of manifest.images) follow({ role: 'asset', url }, span, { from: file })
    } catch (error) {
      const text = `${projectPath(place.root, file)} is not valid JSON`
      problems.errors.push(problem('invalid-json', text, at(span), (error as Error).message))
    }
  }

  for (const part of [...page.sites, ...page.inlineModules].sort((a, b) => a.start - b.start)) {
    if (isSite(part)) for (const link of part.links) follow(link, spanInPage(page.html, part, link), part)
    else {
      const index = page.inlineModules.indexOf(part)
      refer(inlineKey(page.html.slice(part.start, part.end)), {
        path: INLINE_MODULE + index,
        as: 'module',
        start: part.start,
        end: part.start,
      })
    }
  }
  let index = page.inlineModules.length
  for (const part of late) {
    if ('code' in part) refer(inlineKey(part.code), { path: INLINE_MODULE + index++, as: 'module' })
    else if (!found.destinations.has(linkKey(part))) refer(linkKey(part), { path: part.path, as: part.role })
  }
  return found
}

const isSite = (part: Site | InlineModule): part is Site => 'links' in part

function spanInPage(html: string, { start, end }: Site, link: Link): Span {
  const at = html.slice(start, end).indexOf(link.url, link.start)
  return at < 0 ? { start, end } : { start: start + at, end: start + at + link.url.length }
}
