import { dirname, resolve } from 'node:path'
import { projectPath, type Plugin } from '../../bundler/public.ts'
import { rootOf } from '../project-tools.ts'

/** The namespace of the modules that stand for a worker. The path of each is the worker's file, `?` and a role. */
const NAMESPACE = 'worker'

const STARTER = /^classic-worker\.js$/
const MAY_START_WORKER = /Worker\s*\(\s*(\/\*[^]*?\*\/\s*|\/\/.*\s*)*new\s+URL\b/

/** Web workers, each bundled apart from the page. */
export function workers(): Plugin {
  return {
    name: 'devsrv:workers',
    tracksInputs: true,
    setup(build) {
      const root = rootOf(build)

      build.onResolve({ filter: /\?(.*&)?(shared)?worker(&|$)/ }, async ({ path: specifier, ...args }) => {
        const at = specifier.lastIndexOf('?')
        const query = new URLSearchParams(specifier.slice(at))
        const { path, namespace } = await build.resolve(specifier.slice(0, at), args)
        if (namespace !== 'file') return undefined
        const role = ['url', 'classic', 'sharedworker', 'inline'].find(name => query.has(name)) ?? 'worker'
        return { path: `${projectPath(root, path)}?${role}`, namespace: NAMESPACE, sideEffects: false }
      })
      build.onResolve({ filter: /^\?url$/, namespace: NAMESPACE }, ({ path, importer }) => {
        return { path: importer.replace(/\?\w+$/, path), namespace: NAMESPACE, sideEffects: false }
      })
      build.onLoad({ filter: /\?\w+$/, namespace: NAMESPACE }, async ({ path }) => {
        const at = path.lastIndexOf('?')
        const file = resolve(root, path.slice(0, at))
        return { ...(await import('./modules.ts')).workerModule(file, path.slice(at + 1)), resolveDir: dirname(file) }
      })
      build.onResolve({ filter: STARTER, namespace: NAMESPACE }, ({ path }) => ({ path, namespace: NAMESPACE }))
      build.onLoad({ filter: STARTER, namespace: NAMESPACE }, async () => {
        return { contents: (await import('./modules.ts')).CLASSIC_STARTER, loader: 'file' }
      })

      build.onTransform(
        { filter: /(?:)/, namespace: 'file', stage: 'compiled', contains: MAY_START_WORKER },
        async args => {
          return (await import('./constructions.ts')).rewriteConstructions(args, build)
        },
      )
    },
  }
}
