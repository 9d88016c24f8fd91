import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { decodeText } from '../../bundler/public.ts'
import { elementsOf, parseDocument } from './document.ts'
import { locateUrl, isFile, type PagePlace } from './targets.ts'

/** The project's HTML files that a page's links and frames lead to. */
export function linkedPages(place: PagePlace): string[] {
  const html = decodeText(readFileSync(place.path))
  if (!/<(a|iframe)\s/i.test(html)) return []
  return [...elementsOf(parseDocument(html))].flatMap(({ tagName, attrs }) => {
    const url = attrs.find(({ name }) => `${tagName}.${name}` === 'a.href' || `${tagName}.${name}` === 'iframe.src')
    const target = url && locateUrl(url.value.trim(), place)
    if (!target || !('file' in target)) return []
    const candidates = [target.file, `${target.file}.html`, join(target.file, 'index.html')]
    return candidates.filter(path => /\.html?$/i.test(path) && isFile(path)).slice(0, 1)
  })
}
