// Pages that a server of the user's own hands over as text. Nothing of one is kept but the entries that it names.
import { hash } from 'node:crypto'
import { dirname, extname, resolve } from 'node:path'
import {
  noProblems,
  projectPath,
  type LinkedReference,
  type Plugin,
  type PluginBuild,
  type Reference,
} from '../../bundler/public.ts'
import { RUNTIME_PATH, SERVER_STYLES } from '../../client-runtime/protocol.ts'
import { lookUpOutputs } from './outputs.ts'
import { AS_FILE, collectReferences, INLINE_MODULE } from './references.ts'
import { rewritePage } from './rewrite.ts'
import { scanPage, type ScannedPage } from './scan.ts'
import { placeTags } from './tags.ts'
import { isFile, type PagePlace } from './targets.ts'
import { interpolate, type VariableOptions } from './variables.ts'

export interface TemplateOptions extends VariableOptions, Pick<PagePlace, 'root' | 'base' | 'publicDir'> {
  readonly beforeScan?: (html: string, path: string, context: object) => Promise<string>
}

const INLINE = 'inline-module'

/** A page that is rendered whole may have other inline code each time. Past this, such code is left as it is. */
const MOST_INLINE_MODULES = 200

export function templates(options: TemplateOptions): Plugin {
  return {
    name: 'devsrv:templates',
    tracksInputs: true,
    setup(build) {
      const inlineModules = new Map<string, { contents: string; resolveDir: string }>()
      build.onResolve({ filter: /^inline-module:/ }, ({ path }) => ({
        path: path.slice(INLINE.length + 1),
        namespace: INLINE,
      }))
      build.onLoad({ filter: /./, namespace: INLINE }, ({ path }) => inlineModules.get(path))

      function enter({ path: specifier, as }: Reference, page: ScannedPage, path: string): string | undefined {
        const named = (entry: string, extension: string): string => {
          const out = `@page/${hash('sha1', entry).slice(0, 12)}`
          build.addEntryPoint({ in: entry, out })
          return out + extension
        }
        if (specifier.startsWith(INLINE_MODULE)) {
          const { start, end } = page.inlineModules[Number(specifier.slice(INLINE_MODULE.length))]
          const contents = page.html.slice(start, end)
          const name = hash('sha1', contents).slice(0, 12)
          if (inlineModules.size < MOST_INLINE_MODULES) inlineModules.set(name, { contents, resolveDir: dirname(path) })
          return inlineModules.has(name) ? named(`${INLINE}:${name}`, '.js') : undefined
        }
        const file = resolve(dirname(path), specifier)
        if (specifier[0] !== '.') return named(specifier, '.js')
        if (as === 'asset') return named(file, extname(file.slice(0, -AS_FILE.length)))
        if (!isFile(file)) return undefined
        build.addEntryPoint(file)
        return projectPath(options.root, file).split('/').map(encodeURIComponent).join('/')
      }

      const isTemplate = { filter: /(?:)/, namespace: 'template' }
      build.onHtml({ ...isTemplate, order: 'first' }, async ({ html, path, url }) => {
        const problems = noProblems()
        const text = (await options.beforeScan?.(html, path, { path: url, originalUrl: url })) ?? html
        return {
          html: await interpolate({ name: projectPath(options.root, path), text }, options, problems),
          ...problems,
        }
      })
      build.onHtml({ ...isTemplate, order: 'last' }, ({ html, tags, path }) =>
        link(
          scanPage(placeTags(html, tags)),
          { ...options, path },
          (reference, page) => enter(reference, page, path),
          build,
        ),
      )
    },
  }
}

function link(
  page: ScannedPage,
  place: PagePlace,
  enter: (reference: Reference, page: ScannedPage) => string | undefined,
  { emitFile }: PluginBuild,
): { html: string } {
  // A URL with no file may well be a route of the server's.
  const { references, destinations } = collectReferences(page, [], place, noProblems())
  const paths = references.map(reference => enter(reference, page))
  for (const [key, to] of destinations) if ('reference' in to && !paths[to.reference]) destinations.delete(key)
  const linked = paths.map((path): LinkedReference => ({ url: place.base + path, styles: [], preloads: [] }))
  const { html, runsModules } = rewritePage(page, lookUpOutputs(destinations, linked, place, emitFile))
  const runtime = place.base + RUNTIME_PATH
  const client = runsModules ? [] : [{ tag: 'script', attrs: { type: 'module', src: `${runtime}client.js` } }]
  return {
    html: placeTags(html, [{ tag: 'link', attrs: { rel: 'stylesheet', href: runtime + SERVER_STYLES } }, ...client]),
  }
}
