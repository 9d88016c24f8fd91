import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import {
  noProblems,
  projectPath,
  type HtmlTag,
  type OnHtmlArgs,
  type OnHtmlResult,
  type OnLoadArgs,
  type OnLoadResult,
  type Plugin,
  type PluginBuild,
} from '../../bundler/public.ts'
import { rootOf } from '../project-tools.ts'
import { decodePage } from './charset.ts'
import { lookUpOutputs } from './outputs.ts'
import { AS_FILE, collectReferences, INLINE_MODULE, type Destination } from './references.ts'
import { rewritePage } from './rewrite.ts'
import { inlineModuleCode, scanPage, type ScannedPage } from './scan.ts'
import { placeTags } from './tags.ts'
import type { PagePlace } from './targets.ts'
import { interpolate, type VariableOptions } from './variables.ts'

export interface HtmlOptions extends VariableOptions {
  /** What the app's URLs start with. By default, the `publicPath`, or else relative URLs. */
  base?: string
  /** The folder whose files are served as they are. */
  publicDir?: string | false
  /** Tags that become part of a page before it is scanned, so that what they name is bundled. */
  entryTags?: (page: ScannedPage, path: string) => HtmlTag[]
}

/** Travels from `onLoad` to `onHtml` as `pluginData`. */
interface LoadedPage {
  readonly scanned: ScannedPage
  readonly destinations: ReadonlyMap<string, Destination>
  readonly place: PagePlace
}

const PAGES = { filter: /\.html?$/i, namespace: 'file' }

/** Marks an HTML file that code imports: it is no page, and is left to the loader of its extension. */
const IMPORTED = Symbol('imported')

/** Makes HTML files entry points: what a page names is bundled, and the page gets the outputs' URLs. */
export function html(options: HtmlOptions = {}): Plugin {
  return {
    name: 'devsrv:html',
    tracksInputs: true,
    setup(build) {
      const { publicPath } = build.initialOptions
      const root = rootOf(build)
      const base = options.base ?? (publicPath ? publicPath.replace(/\/?$/, '/') : build.hot ? '/' : './')
      const publicDir = options.publicDir ? resolve(root, options.publicDir) : false

      build.onResolve({ filter: /^\?inline-module=\d+$/ }, ({ importer, path }) => ({ path: importer, suffix: path }))
      build.onResolve({ filter: /\?page-file$/ }, ({ path, resolveDir }) => ({
        path: resolve(resolveDir, path.slice(0, -AS_FILE.length)),
        suffix: AS_FILE,
      }))
      build.onResolve({ filter: PAGES.filter }, async ({ path, ...args }) => {
        if (args.kind === 'entry-point' || args.pluginData === IMPORTED) return undefined
        const found = await build.resolve(path, { ...args, pluginData: IMPORTED })
        return found.errors.length === 0 ? { ...found, pluginData: found.pluginData ?? IMPORTED } : undefined
      })
      build.onLoad({ filter: /./, namespace: 'file' }, args => {
        if (args.suffix === AS_FILE) return { contents: readFileSync(args.path), loader: 'file' }
        if (args.pluginData === IMPORTED) return undefined
        const isPage = PAGES.filter.test(args.path) && (args.suffix === '' || args.suffix.startsWith(INLINE_MODULE))
        return isPage ? loadPage(args, { path: args.path, root, base, publicDir }, options) : undefined
      })
      build.onHtml({ ...PAGES, order: 'first' }, args => linkPage(args, build))
      build.onHtml({ ...PAGES, order: 'last' }, args => ({ html: placeTags(args.html, args.tags) }))
    },
  }
}

async function loadPage({ path, suffix }: OnLoadArgs, place: PagePlace, options: HtmlOptions): Promise<OnLoadResult> {
  const problems = noProblems()
  const name = projectPath(place.root, path)
  const text = decodePage(readFileSync(path), name, problems.errors)
  let page = scanPage(await interpolate({ name, text }, options, problems))
  const entryTags = options.entryTags?.(page, path) ?? []
  if (entryTags.length > 0) page = scanPage(placeTags(page.html, entryTags))

  if (suffix) {
    const span = page.inlineModules.at(Number(suffix.slice(INLINE_MODULE.length)))
    return { contents: span ? inlineModuleCode(page.html, span) : '', loader: 'js' }
  }
  const { references, destinations, watchFiles } = collectReferences(page, place, problems)
  const pluginData: LoadedPage = { scanned: page, destinations, place }
  return { contents: page.html, loader: 'html', references, pluginData, watchFiles, ...problems }
}

function linkPage({ html, pluginData, references }: OnHtmlArgs, build: PluginBuild): OnHtmlResult | undefined {
  const { scanned, destinations, place } = (pluginData ?? {}) as Partial<LoadedPage>
  if (!scanned || !destinations || !place) return undefined
  // Another plugin may have changed the page since it was loaded.
  const page = html === scanned.html ? scanned : scanPage(html)
  const { runsModules, ...linked } = rewritePage(page, lookUpOutputs(destinations, references, place, build.emitFile))
  // A module brings the client with it. A page without one still needs it, for reloads and the overlay.
  if (build.hot && !runsModules)
    linked.tags.push({ tag: 'script', attrs: { type: 'module', src: `${place.base}@devsrv/client.js` } })
  return linked
}
