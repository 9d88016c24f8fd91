import { readFileSync, statSync } from 'node:fs'
import { unescape } from 'node:querystring'
import { patternOfGlob, type OnLoadResult, type Plugin, type PluginBuild } from '../../bundler/public.ts'
import { rootOf } from '../project-tools.ts'
import { ASSET_EXTENSIONS } from './extensions.ts'
import { setUpQueries } from './queries.ts'

/** A function that gives nothing leaves the file to the default limit. */
export type InlineLimit = number | ((path: string, contents: Buffer) => boolean | undefined)

export interface AssetsOptions {
  /** A file of fewer bytes becomes a data URL. By default 4096; 0 turns that off. A function decides for each file. */
  readonly inlineLimit?: InlineLimit
  /** More files whose import gives a URL: globs from the root, or patterns for the whole path. */
  readonly include?: readonly (string | RegExp)[]
}

const DEFAULT_LIMIT = 4096
const ASSET_FILE = new RegExp(`\\.(${ASSET_EXTENSIONS.map(extension => extension.slice(1)).join('|')})$`, 'i')
const SCRIPT_WITH_ASSETS = /\bnew\s+URL\s*\([^]*?import\.meta\.url|\bReactComponent\b[^;"']*["'][^"']*\.[sS][vV][gG]/

/** Images, fonts, media and WebAssembly, as apps import them. */
export function assets({ inlineLimit = DEFAULT_LIMIT, include = [] }: AssetsOptions = {}): Plugin {
  return {
    name: 'devsrv:assets',
    tracksInputs: true,
    setup(build) {
      const chosen = new Set(Object.keys(build.initialOptions.loader ?? {}))
      const hasOwnLoader = (path: string): boolean => chosen.has(/\.\w+$/.exec(path)?.[0].toLowerCase() ?? '')
      setUpQueries(build)
      decodeUrls(build)
      emitAnyUrl(build, hasOwnLoader)

      const patterns = include.map(each => (typeof each === 'string' ? patternOfGlob(each, rootOf(build)) : each))
      for (const filter of [ASSET_FILE, ...patterns]) {
        build.onLoad({ filter, namespace: 'file' }, ({ path, suffix, with: attributes }) => {
          if (attributes.type || hasOwnLoader(path) || !statSync(path, { throwIfNoEntry: false })) return undefined
          return loadAsset(path, suffix ? 0 : inlineLimit, build.initialOptions.escapeDataUrls)
        })
      }
      build.onLoad({ filter: /\.wasm$/i, namespace: 'file' }, async ({ path, with: attributes }) => {
        return attributes.type || hasOwnLoader(path) ? undefined : (await import('./wasm.ts')).wasmModule(path)
      })
      build.onTransform({ filter: /./, stage: 'compiled', contains: SCRIPT_WITH_ASSETS }, async args => {
        return (await import('./scripts.ts')).rewriteScript(args, build)
      })
    },
  }
}

function isInlined(path: string, bytes: Buffer, limit: InlineLimit): boolean {
  // Browsers do not open these from a data URL.
  if (/\.(pdf|webmanifest|vtt|html?)$/i.test(path)) return false
  if (typeof limit !== 'number') return limit(path, bytes) ?? isInlined(path, bytes, DEFAULT_LIMIT)
  // `<use>` takes no data URL.
  return bytes.length < limit && !(/\.svg$/i.test(path) && bytes.includes('<symbol'))
}

function loadAsset(path: string, limit: InlineLimit, isEscaped = false): OnLoadResult {
  const bytes = readFileSync(path)
  const asFile: OnLoadResult = { contents: bytes, loader: 'file' }
  if (!isInlined(path, bytes, limit)) return asFile
  if (isEscaped || !/\.svg$/i.test(path)) return { contents: bytes, loader: 'dataurl' }
  const text = bytes.toString()
  // Scripts put the URL between double quotes, as in `url("${logo}")`.
  if (/[\\\0\ufffd]/.test(text) || (text.includes('"') && text.includes("'"))) return asFile
  return { contents: text.replaceAll('"', "'"), loader: 'dataurl' }
}

/** `url(my%20logo.png)` names `my logo.png`. */
function decodeUrls(build: PluginBuild): void {
  build.onResolve({ filter: /^(?![a-z][\w+.-]*:|\/)[^?#]*%[\da-f]{2}/i }, async ({ path, ...args }) => {
    const decoded = path.replace(/^[^?#]*/, name => unescape(name))
    if (decoded === path || (args.kind !== 'url-token' && args.kind !== 'import-rule')) return undefined
    const found = await build.resolve(decoded, args)
    return found.namespace === 'file' ? found : undefined
  })
}

const FROM_URL = Symbol('named by url()')
const HAS_LOADER = /\.([cm]?[jt]sx?|json|css|txt|wasm)$/i

/** A `url()` may name a file of any type. */
function emitAnyUrl(build: PluginBuild, hasOwnLoader: (path: string) => boolean): void {
  const isUnknown = (path: string): boolean => !ASSET_FILE.test(path) && !HAS_LOADER.test(path) && !hasOwnLoader(path)
  const test = (args: { path: string; kind?: string }): boolean =>
    args.kind === 'url-token' && isUnknown(args.path.replace(/[?#].*/, ''))
  build.onResolve({ filter: /^(?!data:|https?:|#)/, test }, async ({ path, ...args }) => {
    const found = await build.resolve(path, { ...args, skipSelf: true })
    return found.namespace === 'file' && !found.pluginData ? { ...found, pluginData: FROM_URL } : undefined
  })
  build.onLoad({ filter: /./, namespace: 'file', test: ({ path }) => isUnknown(path) }, ({ path, pluginData }) =>
    pluginData === FROM_URL ? { contents: readFileSync(path), loader: 'file' } : undefined,
  )
}
