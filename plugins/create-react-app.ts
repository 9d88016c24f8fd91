import { fileURLToPath } from 'node:url'
import type { Plugin } from '../bundler/public.ts'

const GLOBALS = 'devsrv:create-react-app-globals'

// Packages compiled by an old Babel expect this global, which Create React App's own Babel happens to leave behind.
const GLOBALS_CODE = `import createRuntime from '@oxc-project/runtime/helpers/regeneratorRuntime'
globalThis.regeneratorRuntime ??= createRuntime()`

/** What sources written for Create React App take for granted, from its webpack and Babel set-up. */
export function createReactApp(): Plugin {
  return {
    name: 'devsrv:create-react-app',
    tracksInputs: true,
    setup({ initialOptions: options, onResolve, onLoad, onTransform }) {
      options.loader = { '.txt': 'file', ...options.loader }
      options.define = { global: 'globalThis', 'module.hot': 'undefined', ...options.define }
      options.inject = [GLOBALS, ...(options.inject ?? [])]

      onResolve({ filter: new RegExp(`^${GLOBALS}$`) }, () => ({ path: 'globals', namespace: 'create-react-app' }))
      onLoad({ filter: /^globals$/, namespace: 'create-react-app' }, () => ({
        contents: GLOBALS_CODE,
        resolveDir: fileURLToPath(new URL('.', import.meta.url)),
      }))
      onTransform({ filter: /^(?!.*[\\/]node_modules[\\/]).*\.js$/, namespace: 'file' }, ({ loader }) =>
        loader === 'js' ? { loader: 'jsx' } : undefined,
      )
      // Importing a file of any type that nothing else knows gives its URL.
      onTransform({ filter: /(?<!\.(?:[cm]?[jt]sx?|json|css))$/, namespace: 'file' }, ({ loader }) =>
        loader ? undefined : { loader: 'file' },
      )
    },
  }
}
