import { join, posix, resolve } from 'node:path'
import { unescape } from 'node:querystring'
import {
  applyAliasRules,
  isInside,
  problem,
  type OnResolveArgs,
  type OnResolveResult,
  type Plugin,
} from '../bundler/public.ts'
import { isFile } from './html/targets.ts'
import { rootOf } from './project-tools.ts'

export interface RootPathOptions {
  readonly publicDir: string | false
  /** With a slash at its end. `./` takes scripts and styles to be one folder below the top. */
  readonly base: string
}

const PUBLIC_URL = 'public-url'

/** Reads `/src/main.tsx` as a path from the project's root, and `/logo.svg` as the URL of a file in `public/`. */
export function rootPaths({ publicDir, base }: RootPathOptions): Plugin {
  const urlOf = (path: string): string => (base === './' ? '../' : base) + path.slice(1)

  function resolvePublic({ path, kind }: OnResolveArgs, root: string): OnResolveResult | undefined {
    const [, name, suffix] = /^([^?#]*)(.*)$/s.exec(path)!
    const file = publicDir && join(resolve(root, publicDir), posix.normalize(unescape(name)))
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
    tracksInputs: true,
    setup(build) {
      const root = rootOf(build)
      build.onResolve({ filter: /^\/[^/]/ }, async args => {
        const { path, kind, importer } = args
        if (applyAliasRules(build.initialOptions.aliasRules ?? [], path) !== undefined) return undefined
        const file = path.replace(/\?.*/s, '')
        const isOnDisk = isFile(file) && (isInside(root, file) || (file !== path && !isFile(join(root, file))))
        if (kind === 'entry-point' || isOnDisk) return undefined
        const asPublic = resolvePublic(args, root)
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
        const watchFiles = ['', publicDir || ''].map(folder => join(resolve(root, folder), path.replace(/[?#].*/, '')))
        return { path, external: true, warnings: [warning], watchFiles }
      })
      build.onLoad({ filter: /./, namespace: PUBLIC_URL }, ({ path }) => {
        const url = JSON.stringify(urlOf(path))
        return { contents: `export default ${base === './' ? `new URL(${url} + "", import.meta.url).href` : url}` }
      })
    },
  }
}
