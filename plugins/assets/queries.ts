import { readFileSync } from 'node:fs'
import { basename, dirname, resolve } from 'node:path'
import { projectPath, type OnLoadResult, type PluginBuild } from '../../bundler/public.ts'
import { rootOf } from '../project-tools.ts'
import { isStyleName, MAY_HOLD_STYLES } from '../styles/language.ts'

type Load = (path: string) => OnLoadResult | Promise<OnLoadResult>

const asUrl: Load = path =>
  isStyleName(path)
    ? { contents: '', loader: 'url', references: [{ path: `./${basename(path)}`, as: 'style' }] }
    : { contents: readFileSync(path), loader: 'file' }

/** Each query has a namespace of its name, where plugins for the file's own language leave the module alone. */
const QUERIES: Readonly<Record<string, Load>> = {
  url: asUrl,
  raw: path => ({ contents: readFileSync(path), loader: 'text' }),
  inline: path => ({ contents: readFileSync(path), loader: 'dataurl' }),
  init: async path => (await import('./wasm.ts')).wasmInitializer(path),
  react: async path => (await import('./svg-component.ts')).svgComponent(path, 'default'),
  'react-component': async path => (await import('./svg-component.ts')).svgComponent(path, 'named'),
}

const QUERY =
  /^(.+)\?(url|no-inline|raw|inline|(?<=\.wasm\?)init|(?<=\.svg\?)react(?:-component)?)(?:&(?!.*worker)[^#]*)?(#.*)?$/i

/** The suffix under which a stylesheet, once it has been through every transform, becomes a string. */
export const INLINE_STYLE = '?inline'

const RESOLVING = Symbol('resolving the file of a query')

export function setUpQueries(build: PluginBuild): void {
  const root = rootOf(build)
  build.onResolve({ filter: /\?(url|no-inline|raw|inline|init|react)\b/ }, async ({ path: specifier, ...args }) => {
    const [, , name, fragment = ''] = QUERY.exec(specifier) ?? []
    if (!name || args.pluginData === RESOLVING) return undefined
    const found = await build.resolve(specifier, { ...args, pluginData: RESOLVING })
    if (found.namespace !== 'file') return undefined
    if (name === 'inline' && isStyleName(found.path)) return { path: found.path, suffix: INLINE_STYLE }
    const namespace = name === 'no-inline' ? 'url' : name
    // A query at the end of the path keeps it from matching filters that look for the extension.
    const tail = namespace === 'url' || namespace === 'inline' ? '' : '?'
    return { path: projectPath(root, found.path) + tail, namespace, suffix: fragment, sideEffects: false }
  })
  for (const [namespace, load] of Object.entries(QUERIES)) {
    build.onLoad({ filter: /./, namespace }, async args => {
      const path = resolve(root, args.path.replace(/\?$/, ''))
      try {
        return { ...(await load(path)), resolveDir: dirname(path), watchFiles: [path] }
      } catch (error) {
        return { errors: [{ id: 'unreadable-file', text: (error as Error).message }], watchFiles: [path] }
      }
    })
  }
  build.onTransform({ filter: MAY_HOLD_STYLES, namespace: 'file', order: 'last' }, async args => {
    const isInline = args.suffix === INLINE_STYLE || (/&inline(&|$)/.test(args.suffix) && args.loader?.endsWith('css'))
    return isInline ? (await import('./inline-style.ts')).inlineStyle(args, build) : undefined
  })
}
