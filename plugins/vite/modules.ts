// `resolveId`, `load` and `transform`, each at the place that it has in Vite's pipeline.
import { existsSync } from 'node:fs'
import { dirname, isAbsolute, join } from 'node:path'
import {
  applyAliasRules,
  isInPackage,
  type Loader,
  type OnLoadResult,
  type OnResolveArgs,
  type OnResolveResult,
  type OnTransformArgs,
  type OnTransformResult,
  type PluginBuild,
  type SourceMap,
  type Untyped,
} from '../../bundler/public.ts'
import { ASSET_EXTENSIONS } from '../assets/extensions.ts'
import { STYLES_ORDER } from '../styles/language.ts'
import { callHook, CustomOptions, nothingTold } from './context.ts'
import { codePattern, codeTest, idTest, typeTest } from './filters.ts'
import type { ViteHost } from './host.ts'
import { isStyleId, NO_FILE, scriptLanguageOf, VIRTUAL, withoutQuery, type Key } from './ids.ts'
import type { VitePlugin } from './project.ts'
import { resolvesLast } from './roles.ts'
import { isFile } from '../html/targets.ts'

const EVERY = /(?:)/

/** -2 and 2 for a hook's own `order`, -1 and 1 for its plugin's `enforce`. Below 0 it runs before Vite's own steps. */
export const rankOf = (plugin: VitePlugin, hook: string): number =>
  ({ pre: -2, post: 2 })[plugin[hook]?.order as string] ?? { pre: -1, post: 1 }[plugin.enforce as string] ?? 0

export interface Adapting {
  readonly host: ViteHost
  readonly plugin: VitePlugin
  readonly build: PluginBuild
  /** Whether the plugin works for the environment that calls. */
  applies(): boolean
}

/** Vite's dev server bundles packages' scripts beforehand, out of the plugins' sight. */
function isPrebundled({ build, config, isServerSide }: ViteHost, path: string): boolean {
  if (!build.hot || !isInPackage(path) || !/(?<!\.svelte)\.[cm]?js$/.test(path) || isServerSide) return false
  const excluded: string[] = config.optimizeDeps?.exclude ?? []
  return !excluded.some(name => path.replaceAll('\\', '/').includes(`/node_modules/${name}/`))
}

export function adaptResolve(
  { host, plugin, build, applies }: Adapting,
  hook: 'resolveId' | 'resolveDynamicImport',
): void {
  const { ids } = host
  const isWanted = idTest(plugin[hook].filter?.id, ids.root)
  const aliased = (path: string): string => applyAliasRules(build.initialOptions.aliasRules ?? [], path) ?? path
  const test = ({ path, importer = '', kind }: Partial<OnResolveArgs> & { path: string }): boolean =>
    kind !== 'url-token' &&
    (hook === 'resolveId' || kind === 'dynamic-import') &&
    !path.startsWith('devsrv:') &&
    isWanted(aliased(path)) &&
    applies() &&
    (!isPrebundled(host, importer) || stage === 'fallback')
  const rank = rankOf(plugin, hook)
  const stage = (rank >= 0 && hook === 'resolveId') || resolvesLast(plugin) ? 'fallback' : undefined
  build.onResolve({ filter: EVERY, test, order: rank - 10, stage }, async args => {
    const { kind, importerSuffix: suffix, pluginData } = args
    const importer = args.importer
      ? ids.of({ namespace: args.namespace || 'file', path: args.importer, suffix })
      : undefined
    const custom = pluginData instanceof CustomOptions ? pluginData.custom : undefined
    const options = {
      attributes: args.with,
      custom,
      isEntry: kind === 'entry-point',
      ssr: host.isServerSide,
      kind: kind === 'entry-point' ? 'import-statement' : kind,
    }
    const told = nothingTold()
    const source = aliased(args.path)
    const answer = await callHook(host, plugin, hook, [source, importer, options], told)
    if (answer === false) return { ...told, path: source, external: true }
    const id: string | undefined = typeof answer === 'string' ? answer : answer?.id
    if (!id) return told
    if (answer.meta) Object.assign(host.notesOf(id).meta, answer.meta)
    if (answer.external || /^(https?:)?\/\//.test(id)) return { ...told, path: id, external: true }
    const sideEffects = answer.moduleSideEffects ?? undefined
    return {
      ...told,
      ...resultFor(host, id),
      sideEffects: sideEffects === undefined ? undefined : Boolean(sideEffects),
    }
  })
}

function resultFor({ ids }: ViteHost, id: string): OnResolveResult {
  const key = ids.keyOf(id)
  const inRoot = key.namespace === NO_FILE && id[0] === '/' && ids.keyOf(join(ids.root, id))
  return inRoot && inRoot.namespace === 'file' ? inRoot : key
}

/** What every project needs once, whatever its plugins. */
export function setUpModules(host: ViteHost): void {
  const { build, ids } = host
  build.onResolve({ filter: /^(\0|\/@(id|fs)\/)/, order: -30 }, ({ path, ...args }) => {
    // oxlint-disable-line no-control-regex
    const [id] = path[0] === '\0' ? [path] : ids.candidatesFor(path)
    return id[0] === '\0' || isAbsolute(id) ? ids.keyOf(id) : build.resolve(id, args)
  })
  build.onResolve({ filter: /^vite\/modulepreload-polyfill$/ }, () => ({ path: EMPTY, namespace: VIRTUAL }))
  build.onLoad({ filter: /^vite\/empty$/, namespace: VIRTUAL }, () => ({ contents: '' }))
  const isReplaced = (key: Key): boolean => host.sheets.size > 0 && host.sheets.has(ids.of(key) ?? '')
  build.onLoad({ filter: EVERY, test: isReplaced, order: -30 }, args => {
    const id = ids.of(args) ?? ''
    return { contents: host.sheets.get(id), loader: 'css', resolveDir: ids.root }
  })
  const isUnknown = (key: Key): boolean => !scriptLanguageOf(key.path) && !isStyleId(key.path + key.suffix)
  build.onTransform({ filter: EVERY, test: isUnknown, order: 90 }, ({ loader, contents, ...key }) => {
    const notes = host.notesOf(ids.of(key) ?? '')
    const { isScript } = notes
    notes.isScript = false
    return isScript && (!loader || (loader === 'json' && !isJson(contents))) ? { loader: 'js' } : undefined
  })
}

const EMPTY = 'vite/empty'

function isJson(text: string): boolean {
  try {
    JSON.parse(text)
    return true
  } catch {
    return false
  }
}

const LOADERS: Readonly<Record<string, Loader | undefined>> = {
  js: 'js',
  jsx: 'jsx',
  ts: 'ts',
  tsx: 'tsx',
  json: 'json',
  text: 'text',
}

/** `default` leaves it to the extension, which for `.scss` or `.vue` means to later hooks. */
function loaderOf(id: string): Loader {
  if (/[?&](raw|url)\b/.test(id)) return 'js'
  if (isStyleId(id)) return 'default'
  return scriptLanguageOf(id) ?? (/\.(json|vue|svelte)$/.test(withoutQuery(id)) ? 'default' : 'js')
}

export function adaptLoad({ host, plugin, build, applies }: Adapting): void {
  const { ids } = host
  const isWanted = idTest(plugin.load.filter?.id, ids.root)
  const test = (key: Key): boolean => {
    const id = ids.of(key)
    return id !== undefined && isWanted(id) && applies() && !isPrebundled(host, key.path) && !key.path.endsWith('.html')
  }
  const rank = rankOf(plugin, 'load')
  build.onLoad(
    { filter: EVERY, test, order: rank < 0 ? rank - 10 : rank + 50 },
    async (args): Promise<OnLoadResult> => {
      const id = ids.of(args) as string
      const told = nothingTold()
      const answer = await callHook(
        host,
        plugin,
        'load',
        [id, { ssr: host.isServerSide, attributes: args.with }],
        told,
        { id },
      )
      const code: unknown = answer?.code ?? answer
      if (typeof code !== 'string') return told
      const notes = host.notesOf(id)
      Object.assign(notes.meta, answer.meta)
      notes.isScript = true
      host.loaded.set(withoutQuery(id), (host.loaded.get(withoutQuery(id)) ?? new Set<string>()).add(id))
      // A query may have taken the module out of the namespace of files.
      if (args.namespace !== 'file' && isFile(withoutQuery(id))) told.watchFiles.push(withoutQuery(id))
      const map = mapOf(answer.map)
      const folder = dirname(withoutQuery(id.replace('\0', '')))
      return {
        ...told,
        contents: host.emitted.fillUrls(code),
        map,
        loader: isStyleId(id) ? loaderOf(id) : (LOADERS[answer.moduleType] ?? loaderOf(id)),
        resolveDir: isAbsolute(folder) && folder !== dirname(folder) && existsSync(folder) ? folder : ids.root,
      }
    },
  )
}

function mapOf(given: Untyped): SourceMap | undefined {
  const map = typeof given === 'string' ? JSON.parse(given) : given
  if (!map?.mappings?.length) return undefined
  const { names = [], mappings, sources, sourcesContent } = map
  return { version: 3, names, mappings, sources: sources?.length ? sources : [''], sourcesContent }
}

const IS_NO_CODE = new Set([...ASSET_EXTENSIONS, '.wasm', '.html', '.txt'])

/** Whether Vite would remove types and JSX before its normal plugins. If it would not, they see the source. */
function compileTest({ config, ids }: ViteHost): (id: string) => boolean {
  const options = config.oxc ?? config.esbuild
  if (options === false || config.esbuild === false) return () => false
  const isCompiled = idTest(
    { include: options?.include ?? /\.(m?ts|[jt]sx)$/, exclude: options?.exclude ?? /\.js$/ },
    ids.root,
  )
  return id => scriptLanguageOf(id) !== undefined && (isCompiled(id) || isCompiled(withoutQuery(id)))
}

export function adaptTransform({ host, plugin, build, applies }: Adapting): void {
  const { ids } = host
  const { filter = {} } = plugin.transform
  const [isWanted, hasCode, hasType] = [idTest(filter.id, ids.root), codeTest(filter.code), typeTest(filter.moduleType)]
  const isCompiled = compileTest(host)
  const rank = rankOf(plugin, 'transform')
  const stageOf = (id: string): string => {
    const isLate = rank > 0 ? scriptLanguageOf(id) !== undefined : rank === 0 && isCompiled(id)
    return isLate && !isStyleId(id) ? 'compiled' : 'source'
  }

  async function transform(args: OnTransformArgs, stage: string): Promise<OnTransformResult | undefined> {
    const { contents, loader } = args
    const id = ids.of(args) as string
    const isStyle = isStyleId(id) && (!loader || loader.endsWith('css'))
    // By the time of `post` plugins, Vite has made a script of a sheet.
    const isOnlyShown = isStyle && rank > 0
    const code = isOnlyShown ? `const __vite__css = ${JSON.stringify(contents)}\n` : contents
    const moduleType = stage === 'compiled' || isOnlyShown ? 'js' : isStyle ? 'css' : (loader ?? 'js')
    const isData = loader === 'file' || loader === 'dataurl' || loader === 'html' || (loader === 'json' && rank >= 0)
    if (isData || (isOnlyShown && !build.hot) || !hasCode(code) || !hasType(moduleType)) return undefined

    const told = nothingTold()
    const answer = await callHook(host, plugin, 'transform', [code, id, { ssr: host.isServerSide, moduleType }], told, {
      id,
      code,
    })
    const changed: unknown = answer?.code ?? answer
    if (answer?.meta) Object.assign(host.notesOf(id).meta, answer.meta)
    // Rolldown lets a hook return the editor that it was given.
    if (isOnlyShown || (typeof changed !== 'string' && !answer?.code)) return told
    const map = mapOf(answer.map)
    if (!scriptLanguageOf(id) && !isStyle) host.notesOf(id).isScript = true
    return { ...told, contents: host.emitted.fillUrls(String(changed)), map }
  }

  for (const stage of rank < 0 ? (['source'] as const) : (['source', 'compiled'] as const)) {
    const test = (key: Key): boolean => {
      const id = /^(url|raw|inline|init)$/.test(key.namespace) ? undefined : ids.of(key)
      if (id === undefined || !isWanted(id) || stageOf(id) !== stage || !applies() || isPrebundled(host, key.path))
        return false
      return (
        key.namespace !== 'file' ||
        Boolean(key.suffix) ||
        rank < 0 ||
        !IS_NO_CODE.has(/\.\w+$/.exec(key.path)?.[0] ?? '')
      )
    }
    const order = stage === 'source' && rank >= 0 ? STYLES_ORDER + 5 + rank : rank - 10
    const contains = stage === 'source' && rank > 0 ? undefined : codePattern(filter.code)
    build.onTransform({ filter: EVERY, test, stage, order, contains }, args => transform(args, stage))
  }
}
