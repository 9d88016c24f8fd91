import { dirname } from 'node:path'
import type { PluginBuild, Reference } from '../../bundler/public.ts'
import type { ScannedPage } from './scan.ts'
import { locateUrl, specifierFrom, type PagePlace } from './targets.ts'

/** A script or a sheet that an `onHtml` hook has added to a page, which was not there when the page was scanned. */
export type LatePart =
  | { readonly url: string; readonly role: 'module' | 'style'; readonly path: Reference['path'] }
  | { readonly code: string }

/** A browser could run any other inline module as it is. */
const IMPORTS_SOURCE = /\b(import|from)\s*\(?\s*["'](?!(https?:)?\/\/|data:)/

/** `outputs` are the URLs in the page that the build has given out itself. */
export async function findLateParts(
  page: ScannedPage,
  outputs: ReadonlySet<string>,
  place: PagePlace,
  build: PluginBuild,
): Promise<LatePart[]> {
  const parts: LatePart[] = []
  for (const { url, role } of page.sites.flatMap(site =>
    site.tag === 'script' || site.tag === 'link' ? site.links : [],
  )) {
    if ((role !== 'module' && role !== 'style') || outputs.has(url)) continue
    const located = locateUrl(url, place)
    if (located.kind === 'source')
      parts.push({ url, role, path: specifierFrom(place.path, located.file) + located.tail })
    else if (role === 'module' && located.kind !== 'public' && !/^(https?:|data:|\/\/)|@devsrv\//.test(url)) {
      const path = withoutBase(url, place)
      const found = await build.resolve(path, {
        kind: 'import-statement',
        importer: place.path,
        resolveDir: dirname(place.path),
      })
      if (found.errors.length === 0 && !found.external) parts.push({ url, role, path })
    }
  }
  const hasImportMap = page.html.includes('importmap')
  const codes = page.inlineModules.map(({ start, end }) => page.html.slice(start, end))
  return [...parts, ...codes.filter(code => !hasImportMap && IMPORTS_SOURCE.test(code)).map(code => ({ code }))]
}

export const withoutBase = (url: string, { base }: PagePlace): string =>
  base !== './' && url.startsWith(base) ? url.slice(base.length - 1) : url
