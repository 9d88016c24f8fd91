import { fileURLToPath } from 'node:url'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { lazyLibrary, type Plugin, type PluginBuild, type Untyped } from '../bundler/public.ts'
import { runConfigFile } from './config-file.ts'
import { rewriteContexts } from './glob/require-context.ts'
import { findTool, importTool, rootOf } from './project-tools.ts'

const GLOBALS = 'devsrv:create-react-app-globals'

// Packages compiled by an old Babel expect this global, which Create React App's own Babel happens to leave behind.
const GLOBALS_CODE = `import createRuntime from '@oxc-project/runtime/helpers/regeneratorRuntime'
globalThis.regeneratorRuntime ??= createRuntime()`

/** What sources written for Create React App take for granted, from its webpack and Babel set-up. */
export function createReactApp(): Plugin {
  return {
    name: 'devsrv:create-react-app',
    tracksInputs: true,
    async setup(build) {
      const { initialOptions: options, onResolve, onLoad, onTransform } = build
      if (build.hot) await setUpProxy(build)
      onTransform({ filter: /(?:)/, namespace: 'file', stage: 'compiled', contains: /\brequire\.context\(/ }, args =>
        rewriteContexts(args, build),
      )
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

/** `src/setupProxy.js` gets the project's Express. With none installed, it gets an app that has only `use`. */
async function setUpProxy(build: PluginBuild): Promise<void> {
  const root = rootOf(build)
  const file = join(root, 'src', 'setupProxy.js')
  if (!existsSync(file)) return
  const express = findTool('express', root, ['react-scripts'])
  const app = (express ? await importTool<Untyped>(express) : lazyLibrary<Untyped>('connect')())()
  const { errors } = await runConfigFile({ file, root, build: build.esbuild.build, id: 'invalid-config' }, exports =>
    (exports.default as Untyped)(app),
  )
  if (errors.length > 0) build.onStart(() => ({ errors }))
  else build.addMiddleware(app)
}
