import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import {
  applyEdits,
  fullIdOf,
  noProblems,
  projectPath,
  replace,
  type HtmlTag,
  type OnHtmlArgs,
  type OnHtmlResult,
  type OnLoadArgs,
  type OnLoadResult,
  type OnTransformResult,
  type Plugin,
  type PluginBuild,
} from '../../bundler/public.ts'
import { rootOf } from '../project-tools.ts'
import { decodePage } from './charset.ts'
import { findLateParts, type LatePart } from './late.ts'
import { lookUpOutputs, safeUrl } from './outputs.ts'
import { AS_FILE, collectReferences, INLINE_MODULE, type Destination } from './references.ts'
import { rewritePage } from './rewrite.ts'
import { inlineModuleCode, scanPage, type ScannedPage } from './scan.ts'
import { placeTags } from './tags.ts'
import type { PagePlace } from './targets.ts'
import { interpolate, type VariableOptions } from './variables.ts'

/** Compiles the text of a page's `<style>`, or gives nothing to leave it. */
export type StyleCompiler = (css: string, path: string, index: number) => Promise<OnTransformResult | undefined>

export interface HtmlOptions extends VariableOptions {
  /** What the app's URLs start with. By default, the `publicPath`, or else relative URLs. */
  base?: string
  /** The folder whose files are served as they are. */
  publicDir?: string | false
  /** Changes a page's text as it was read. */
  beforeScan?: (html: string, path: string) => Promise<string>
  /** Tags that become part of a page before it is scanned, so that what they name is bundled. */
  entryTags?: (page: ScannedPage, path: string) => HtmlTag[]
  styleCompiler?: (build: PluginBuild) => StyleCompiler
}

/** Travels from `onLoad` to `onHtml` as `pluginData`. */
interface LoadedPage {
  readonly scanned: ScannedPage
  readonly destinations: ReadonlyMap<string, Destination>
  readonly place: PagePlace
}

interface Loading extends HtmlOptions {
  readonly compileStyle: StyleCompiler | undefined
  readonly late: readonly LatePart[]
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
      const compileStyle = options.styleCompiler?.(build)
      const lateParts = new Map<string, readonly LatePart[]>()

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
      build.onLoad({ filter: /./, namespace: 'file', test: ({ suffix }) => suffix === AS_FILE }, ({ path }) => ({
        contents: readFileSync(path),
        loader: 'file',
      }))
      build.onLoad(PAGES, args => {
        const { path, suffix, pluginData } = args
        if (pluginData === IMPORTED || (suffix !== '' && !suffix.startsWith(INLINE_MODULE))) return undefined
        return loadPage(
          args,
          { path, root, base, publicDir },
          { ...options, compileStyle, late: lateParts.get(path) ?? [] },
        )
      })
      build.onHtml({ ...PAGES, order: 'first' }, args => linkPage(args, build))
      build.onHtml({ ...PAGES, order: 'last' }, args => finishPage(args, lateParts, build))
    },
  }
}

async function loadPage({ path, suffix }: OnLoadArgs, place: PagePlace, options: Loading): Promise<OnLoadResult> {
  const report = { ...noProblems(), watchFiles: [] as string[], watchDirs: [] as string[] }
  const name = projectPath(place.root, path)
  const read = decodePage(readFileSync(path), name, report.errors)
  const text = (await options.beforeScan?.(read, path)) ?? read
  let page = scanPage(await interpolate({ name, text }, options, report))
  const entryTags = options.entryTags?.(page, path) ?? []
  if (entryTags.length > 0) page = scanPage(placeTags(page.html, entryTags))

  if (suffix) {
    const codes = page.inlineModules.map(span => inlineModuleCode(page.html, span))
    for (const part of options.late) if ('code' in part) codes.push(part.code)
    return { contents: codes.at(Number(suffix.slice(INLINE_MODULE.length))) ?? '', loader: 'js' }
  }
  const edits = []
  for (const [index, span] of page.styles.entries()) {
    const compiled = await options.compileStyle?.(page.html.slice(span.start, span.end), path, index)
    for (const list of ['errors', 'warnings', 'watchFiles', 'watchDirs'] as const)
      (report[list] as unknown[]).push(...(compiled?.[list] ?? []))
    if (compiled?.contents !== undefined) edits.push(replace(span, compiled.contents.replace(/<(?=\/style)/gi, '<\\')))
  }
  if (edits.length > 0) page = scanPage(applyEdits(page.html, edits))

  const { references, destinations, watchFiles } = collectReferences(page, options.late, place, report)
  const pluginData: LoadedPage = { scanned: page, destinations, place }
  return {
    ...report,
    contents: page.html,
    loader: 'html',
    references,
    pluginData,
    watchFiles: [...report.watchFiles, ...watchFiles],
  }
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

/** Places the hooks' tags. If those name sources that the build lacks, the page is loaded again with them. */
async function finishPage(
  args: OnHtmlArgs,
  lateParts: Map<string, readonly LatePart[]>,
  build: PluginBuild,
): Promise<OnHtmlResult> {
  const html = placeTags(args.html, args.tags)
  const { destinations, place } = (args.pluginData ?? {}) as Partial<LoadedPage>
  if (!destinations || !place) return { html }
  const page = scanPage(html)
  const outputs = new Set(
    args.references.flatMap(({ url, styles, preloads }) => [url, ...styles, ...preloads]).map(safeUrl),
  )
  const known = lateParts.get(args.path) ?? []
  const keys = new Set(known.map(part => JSON.stringify(part)))
  const found = await findLateParts(page, outputs, place, build)
  const fresh = found.filter(part => !keys.has(JSON.stringify(part)))
  // A hook whose script is different each time must not keep the page loading for ever.
  if (fresh.length > 0 && known.length < found.length + MOST_OUTDATED_PARTS) {
    lateParts.set(args.path, [...known, ...fresh])
    build.graph()?.invalidate(fullIdOf(args))
  }
  if (found.length === 0) return { html }
  const late = rewritePage(page, lookUpOutputs(destinations, args.references, place, build.emitFile))
  return {
    html: placeTags(
      late.html,
      late.tags.filter(({ attrs }) => !isLinkedIn(html, attrs?.href)),
    ),
  }
}

const MOST_OUTDATED_PARTS = 2

const isLinkedIn = (html: string, url: unknown): boolean => html.includes(`"${String(url)}"`)
