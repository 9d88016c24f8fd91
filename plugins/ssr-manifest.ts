import { isAbsolute } from 'node:path'
import { projectPath, type BundleFile, type Plugin } from '../bundler/public.ts'
import { rootOf } from './project-tools.ts'

/** Writes, in Vite's format, the URLs that a page needs for each module beyond those that it names itself. */
export function ssrManifest(name: string, base: string): Plugin {
  return {
    name: 'devsrv:ssr-manifest',
    setup(build) {
      const root = rootOf(build)
      build.onBundle({ order: 50 }, ({ files }) => {
        const urlsOf = ({ isEntry, page, path, styles, assets }: BundleFile): string[] =>
          [...(isEntry || page ? [] : [path, ...styles]), ...assets].map(each => base + each)
        const entries = files
          .filter(({ kind }) => kind === 'script')
          .flatMap(file =>
            Object.keys(file.modules).map(id => [isAbsolute(id) ? projectPath(root, id) : id, urlsOf(file)]),
          )
        return {
          files: [...files, { path: name, contents: `${JSON.stringify(Object.fromEntries(entries), null, 2)}\n` }],
        }
      })
    },
  }
}
