import { readdirSync, statSync } from 'node:fs'
import { basename, dirname, join, posix, relative } from 'node:path'
import { unescape } from 'node:querystring'
import { didYouMean, projectPath, withForwardSlashes } from '../../bundler/public.ts'

/** Where a page stands among the project's files and URLs. */
export interface PagePlace {
  readonly path: string
  readonly root: string
  readonly publicDir: string | false
  /** A path or URL with a slash at its end, or `./` for URLs relative to each page. */
  readonly base: string
}

/** What a URL in a page stands for. */
export type Located =
  | { readonly kind: 'remote' }
  | { readonly kind: 'public'; readonly url: string; readonly files: readonly string[] }
  | {
      readonly kind: 'source' | 'missing'
      readonly file: string
      /** The query and the fragment. */
      readonly tail: string
      /** The files of the public folder that would take its place. */
      readonly files: readonly string[]
    }

export function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false
  } catch {
    return false
  }
}

/** The page's path below the base. A template in `public/` is served from the top, like the files beside it. */
function servedPath({ path, root, publicDir }: PagePlace): string {
  const inPublic = publicDir && projectPath(publicDir, path)
  return inPublic && !inPublic.startsWith('../') ? inPublic : projectPath(root, path)
}

/** What goes before a path from the top of the app to make a URL for this page. */
export function baseFor(place: PagePlace): string {
  return place.base === './' ? '../'.repeat(servedPath(place).split('/').length - 1) || './' : place.base
}

export function locateUrl(url: string, place: PagePlace, from = place.path): Located {
  const { root, publicDir, base } = place
  const own = base !== './' && url.startsWith(base) ? url.slice(base.length - 1) : url
  if (/^([a-z][a-z\d+.-]*:|\/\/|[#?]|$)/i.test(own)) return { kind: 'remote' }
  const target = findLocal(own)
  // A folder of the project may have the base's name.
  return target.kind === 'missing' && own !== url && url[0] === '/' ? findLocal(url) : target

  function findLocal(written: string): Located {
    const [, encoded, tail] = /^([^?#]*)(.*)$/s.exec(written.replaceAll('\\', '/'))!
    const path = unescape(encoded)
    const isRooted = path[0] === '/'
    const served = posix.join('/', isRooted ? '' : posix.dirname(servedPath({ ...place, path: from })), path)
    const file = isRooted ? join(root, served) : join(dirname(from), path)
    const files = publicDir ? [join(publicDir, served)] : []
    if (files.some(isFile)) {
      const fromTop = isRooted ? encoded.slice(1) : served.slice(1).split('/').map(encodeURIComponent).join('/')
      return { kind: 'public', url: baseFor(place) + fromTop + tail, files }
    }
    return { kind: isFile(file) ? 'source' : 'missing', file, tail, files }
  }
}

/** Suggests a file beside one of the missing ones, such as the same name in another letter case. */
export function nearNames(missing: readonly string[]): string[] {
  const names = missing.flatMap(file => {
    try {
      return readdirSync(dirname(file))
    } catch {
      return []
    }
  })
  return didYouMean(basename(missing[0]), names)
}

export function specifierFrom(page: string, file: string): string {
  const path = withForwardSlashes(relative(dirname(page), file))
  return path.startsWith('../') ? path : `./${path}`
}
