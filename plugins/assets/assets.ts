import { readFileSync, statSync } from 'node:fs'
import { unescape } from 'node:querystring'
import type { OnLoadResult, Plugin, PluginBuild } from '../../bundler/public.ts'
import { ASSET_EXTENSIONS } from './extensions.ts'
import { setUpQueries } from './queries.ts'

export interface AssetsOptions {
  /** A file of fewer bytes becomes a data URL. By default 4096; 0 turns that off. */
  readonly inlineLimit?: number
}

const ASSET_FILE = new RegExp(`\\.(${ASSET_EXTENSIONS.map(extension => extension.slice(1)).join('|')})$`, 'i')
const SCRIPT_WITH_ASSETS = /\bnew\s+URL\s*\([^]*?import\.meta\.url|\bReactComponent\b[^;"']*["'][^"']*\.[sS][vV][gG]/

/** Images, fonts, media and WebAssembly, as apps import them. */
export function assets({ inlineLimit = 4096 }: AssetsOptions = {}): Plugin {
  return {
    name: 'devsrv:assets',
    setup(build) {
      const chosen = new Set(Object.keys(build.initialOptions.loader ?? {}))
      const hasOwnLoader = (path: string): boolean => chosen.has(/\.\w+$/.exec(path)?.[0].toLowerCase() ?? '')
      setUpQueries(build)
      decodeUrls(build)

      build.onLoad({ filter: ASSET_FILE, namespace: 'file' }, ({ path, suffix, with: attributes }) => {
        if (attributes.type || hasOwnLoader(path) || !statSync(path, { throwIfNoEntry: false })) return undefined
        return loadAsset(path, suffix ? 0 : inlineLimit)
      })
      build.onLoad({ filter: /\.wasm$/i, namespace: 'file' }, async ({ path, with: attributes }) => {
        return attributes.type || hasOwnLoader(path) ? undefined : (await import('./wasm.ts')).wasmModule(path)
      })
      build.onTransform({ filter: /./, stage: 'compiled', contains: SCRIPT_WITH_ASSETS }, async args => {
        return (await import('./scripts.ts')).rewriteScript(args, build)
      })
    },
  }
}

function loadAsset(path: string, inlineLimit: number): OnLoadResult {
  const bytes = readFileSync(path)
  const asFile: OnLoadResult = { contents: bytes, loader: 'file' }
  // Browsers do not open these from a data URL.
  if (bytes.length >= inlineLimit || /\.(pdf|webmanifest|vtt)$/i.test(path)) return asFile
  if (!/\.svg$/i.test(path)) return { contents: bytes, loader: 'dataurl' }
  const text = bytes.toString()
  // `<use>` takes no data URL, and scripts put the URL between double quotes, as in `url("${logo}")`.
  if (/<symbol|[\\\0\ufffd]/.test(text) || (text.includes('"') && text.includes("'"))) return asFile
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
