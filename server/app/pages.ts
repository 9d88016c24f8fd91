import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { isInside, projectPath, type BuildOptions, type HtmlTag } from '../../bundler/index.ts'
import { linkedPages } from '../../plugins/html/links.ts'
import type { ScannedPage } from '../../plugins/html/scan.ts'
import { isFile } from '../../plugins/html/targets.ts'
import type { ResolvedConfig } from '../config/index.ts'
import type { AppCommand } from './environment.ts'

const TEMPLATE_ENTRIES = ['mjs', 'js', 'ts', 'tsx', 'jsx'].map(extension => `src/index.${extension}`)

/** The configured entry points; otherwise the pages at the top of the project, and those that they link to. */
export function entryPointsOf(config: ResolvedConfig, command: AppCommand): NonNullable<BuildOptions['entryPoints']> {
  const { root, template, outdir, publicDir, servedBase } = config
  // The user's server names what it needs, page by page.
  if (config.appType === 'custom' && command === 'start') return []
  if (config.entryPoints) return config.entryPoints
  if (template) return [{ in: template, out: 'index' }]
  const atTop = readdirSync(root).filter(name => /^[^.].*\.html?$/i.test(name))
  const pages = new Set(
    atTop
      .sort()
      .map(name => join(root, name))
      .filter(isFile),
  )
  for (const path of pages) {
    for (const page of linkedPages({ path, root, publicDir, base: servedBase })) {
      const isServedAnyway = isInside(outdir, page) || (publicDir && isInside(publicDir, page))
      if (isInside(root, page) && !isServedAnyway) pages.add(page)
    }
  }
  // With no page at all, the error names the one to create.
  return pages.size > 0 ? Array.from(pages, page => `./${projectPath(root, page)}`) : ['./index.html']
}

/** Create React App's template does not name its script. */
export function templateTags({ root, template }: ResolvedConfig, page: ScannedPage, path: string): HtmlTag[] {
  const entry = path === template && TEMPLATE_ENTRIES.find(name => isFile(join(root, name)))
  const isNamed = page.sites.some(({ links }) => links.some(({ url }) => entry && url.endsWith(entry)))
  return entry && !isNamed ? [{ tag: 'script', attrs: { type: 'module', src: `/${entry}` } }] : []
}
