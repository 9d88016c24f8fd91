// Vite names a module by one string, and devsrv by a namespace, a path and a suffix.
import { isAbsolute, join, normalize, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { fullIdOf, isInside, projectPath, withForwardSlashes } from '../../bundler/public.ts'
import { isFile } from '../html/targets.ts'

export interface Key {
  readonly namespace: string
  readonly path: string
  readonly suffix?: string | undefined
}

/** For ids that start with `\0`, and for other ids that name no file. */
export const VIRTUAL = 'virtual'
export const NO_FILE = 'plugin'

/** The assets plugin gives these queries a namespace each. */
const QUERY_NAMESPACES = new Set(['url', 'raw', 'inline', 'init', 'react'])

const OWN_RUNTIME = fileURLToPath(new URL('../../client-runtime', import.meta.url))

export const withoutQuery = (id: string): string => id.replace(/\?.*/s, '')

export class Ids {
  readonly root: string

  constructor(root: string) {
    this.root = root
  }

  /** Unset for a module that is devsrv's own, or another plugin's. */
  of({ namespace, path, suffix = '' }: Key): string | undefined {
    if (namespace === 'file') return isInside(OWN_RUNTIME, path) ? undefined : withForwardSlashes(path) + suffix
    if (namespace === VIRTUAL) return `\0${path}${suffix}`
    if (namespace === NO_FILE) return path + suffix
    if (!QUERY_NAMESPACES.has(namespace)) return undefined
    return `${withForwardSlashes(resolve(this.root, path.replace(/\?$/, '')))}?${namespace}`
  }

  keyOf(id: string): Key & { readonly suffix: string } {
    const path = withoutQuery(id)
    const suffix = id.slice(path.length)
    if (id[0] === '\0') return { namespace: VIRTUAL, path: path.slice(1), suffix }
    if (!isAbsolute(path) || !isFile(path)) return { namespace: NO_FILE, path, suffix }
    const namespace = suffix.slice(1)
    if (!QUERY_NAMESPACES.has(namespace) || (namespace === 'inline' && isStyleId(id)))
      return { namespace: 'file', path: normalize(path), suffix }
    return { namespace, path: projectPath(this.root, path) + (/^(url|inline)$/.test(namespace) ? '' : '?'), suffix: '' }
  }

  /** As `build.graph()` names it. */
  toFull(id: string): string {
    return fullIdOf(this.keyOf(id))
  }

  fromFull(fullId: string): string {
    const [, namespace, path] = /^([\w-]{2,}):(.*)$/s.exec(fullId) ?? []
    return (namespace && this.of({ namespace, path })) || fullId
  }

  /** What Vite's dev server would serve it as. */
  urlOf(id: string): string {
    const root = withForwardSlashes(this.root)
    if (id.startsWith(`${root}/`)) return id.slice(root.length)
    if (id[0] !== '/' && !isAbsolute(id)) return `/@id/${id.replace('\0', '__x00__')}`
    return isFile(withoutQuery(id)) ? `/@fs/${id.replace(/^\//, '')}` : id
  }

  /** The ids that a URL of Vite's dev server may stand for. */
  candidatesFor(url: string): string[] {
    const path = url.replace(/[?&](t=\d+|import)\b/g, '')
    if (path.startsWith('/@id/')) return [path.slice('/@id/'.length).replace('__x00__', '\0')]
    if (path.startsWith('/@fs/')) return [path.slice('/@fs'.length).replace(/^\/(?=[a-z]:)/i, '')]
    return [withForwardSlashes(join(this.root, path)), path, `\0${path}`]
  }
}

/** In Vite the end of an id's path or of its query gives the language. */
export const isStyleId = (id: string): boolean => /\.(css|less|sass|scss|styl|stylus|pcss|postcss|sss)($|\?)/.test(id)

export function scriptLanguageOf(id: string): 'js' | 'jsx' | 'ts' | 'tsx' | undefined {
  const ending = /\.[cm]?([jt]sx?)$/
  return (ending.exec(id) ?? ending.exec(withoutQuery(id)))?.[1] as 'js' | undefined
}
