import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { unescape } from 'node:querystring'
import { isFile } from '../../plugins/html/targets.ts'

/** The base that a build was made with, going by how its page names its own files. */
export function builtBase(outdir: string): string | undefined {
  const page = join(outdir, 'index.html')
  const html = isFile(page) ? readFileSync(page, 'utf8') : ''
  for (const [, url] of html.matchAll(/\b(?:src|href)="(\/[^/"][^"]*\.(?:js|css))"/g)) {
    for (const { index } of url.matchAll(/\//g))
      if (isFile(join(outdir, unescape(url.slice(index))))) return url.slice(0, index + 1)
  }
  return undefined
}
