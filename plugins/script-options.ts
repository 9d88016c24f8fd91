// Options that are written as plugins.
import { extname } from 'node:path'
import { applyEdits, insert, isInPackage, mapEdits, type Loader, type Plugin } from '../bundler/public.ts'
import { rootOf } from './project-tools.ts'
import { idTest, type Patterns } from './vite/filters.ts'

/** Puts code, such as an import of the JSX factory, at the top of the app's files with JSX. */
export const jsxInject = (code: string): Plugin => ({
  name: 'devsrv:jsx-inject',
  tracksInputs: true,
  setup({ onTransform }) {
    onTransform({ filter: /\.[jt]sx$/, order: 50 }, ({ path, contents }) => {
      const edits = [insert(0, `${code};`)]
      return isInPackage(path)
        ? undefined
        : { contents: applyEdits(contents, edits), map: mapEdits(contents, edits, path) }
    })
  },
})

export const loaderFor = (loader: Loader, files: Patterns): Plugin => ({
  name: 'devsrv:loader',
  tracksInputs: true,
  setup(build) {
    const isChosen = idTest(files, rootOf(build))
    const test = ({ path }: { path: string }): boolean =>
      isChosen(path) && (loader !== 'jsx' || !extname(path).includes('t'))
    build.onTransform({ filter: /\.[cm]?[jt]sx?$/, test, order: 50 }, () => ({ loader }))
  },
})

/** Has the exports of `code` take the place of the globals of their names. Its imports start from the root. */
export function injectCode(name: string, code: string): Plugin {
  const specifier = `devsrv:inject/${name}`
  return {
    name: 'devsrv:inject',
    tracksInputs: true,
    setup(build) {
      const test = ({ path }: { path: string }): boolean => path === specifier
      build.initialOptions.inject = [...(build.initialOptions.inject ?? []), specifier]
      build.onResolve({ filter: /^devsrv:inject\//, test }, () => ({
        path: specifier,
        namespace: 'inject',
        sideEffects: false,
      }))
      build.onLoad({ filter: /./, namespace: 'inject', test }, () => ({ contents: code, resolveDir: rootOf(build) }))
    },
  }
}

type ExternalTest = (id: string, importer: string | undefined, isResolved: boolean) => unknown

/** Leaves out the imports that a name, a pattern or a function chooses. */
export function externals(given: ExternalTest | string | RegExp | (string | RegExp)[]): Plugin {
  const isExternal: ExternalTest =
    typeof given === 'function'
      ? given
      : id => [given].flat().some(each => (typeof each === 'string' ? each === id : id.search(each) >= 0))
  return {
    name: 'devsrv:externals',
    tracksInputs: true,
    setup({ onResolve }) {
      const test = ({ path, importer, kind }: { path: string; importer?: string; kind?: string }): boolean =>
        kind !== 'entry-point' && !path.startsWith('devsrv:') && Boolean(isExternal(path, importer, false))
      onResolve({ filter: /./, test, order: 'first' }, () => ({ external: true }))
    },
  }
}
