import { join, posix } from 'node:path'
import { unescape } from 'node:querystring'
import { isInside, problem, type OnResolveArgs, type OnResolveResult, type Plugin } from '../bundler/index.ts'
import { isFile } from './html/targets.ts'

export interface RootPathOptions {
  readonly root: string
  readonly publicDir: string | false
  /** With a slash at its end. `./` takes scripts and styles to be one folder below the top. */
  readonly base: string
}

const PUBLIC_URL = 'public-url'

/** Reads `/src/main.tsx` as a path from the project's root, and `/logo.svg` as the URL of a file in `public/`. */
export function rootPaths({ root, publicDir, base }: RootPathOptions): Plugin {
  const urlOf = (path: string): string => (base === './' ? '../' : base) + path.slice(1)

  function resolvePublic({ path, kind }: OnResolveArgs): OnResolveResult | undefined {
    const [, name, suffix] = /^([^?#]*)(.*)$/s.exec(path)!
    const file = publicDir && join(publicDir, posix.normalize(unescape(name)))
    if (!file || !isFile(file)) return undefined
    const watchFiles = [file]
    const isScript = suffix === '' && /\.m?js$/i.test(name)
    if (kind === 'url-token' || kind === 'import-rule' || isScript)
      return { path: urlOf(path), external: true, watchFiles }
    const needsContents = suffix === '' ? /\.(json|css)$/i.test(name) : /^\?(raw|inline)\b/.test(suffix)
    return needsContents
      ? { path: file, suffix }
      : { path: path.replace(/\?url$/, ''), namespace: PUBLIC_URL, watchFiles }
  }

  return {
    name: 'devsrv:root-paths',
    setup(build) {
      build.onResolve({ filter: /^\/[^/]/ }, async args => {
        const { path, kind, importer } = args
        if (kind === 'entry-point' || (isInside(root, path) && isFile(path))) return undefined
        const asPublic = resolvePublic(args)
        if (asPublic) return asPublic
        const { errors, ...found } = await build.resolve(`.${path}`, {
          kind,
          importer,
          resolveDir: root,
          with: args.with,
        })
        if (errors.length === 0) return found.external ? { path, external: true } : found
        if (kind !== 'url-token' || isFile(path)) return undefined
        const text = `There is no file for "${path}" in the project or its public folder`
        const warning = problem('missing-page-file', text, null, 'The URL is left as it is.')
        const watchFiles = [root, publicDir || root].map(folder => join(folder, path.replace(/[?#].*/, '')))
        return { path, external: true, warnings: [warning], watchFiles }
      })
      build.onLoad({ filter: /./, namespace: PUBLIC_URL }, ({ path }) => {
        const url = JSON.stringify(urlOf(path))
        return { contents: `export default ${base === './' ? `new URL(${url} + "", import.meta.url).href` : url}` }
      })
    },
  }
}
