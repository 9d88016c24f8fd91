import type { Plugin } from '../bundler/index.ts'
import { rootOf } from './project-tools.ts'

const FROM_ROOT = Symbol('resolving from the root')

/** Makes every import of these packages get the app's own copy, wherever the importer is. */
export function dedupe(packages: readonly string[]): Plugin {
  const names = packages.map(name => name.replace(/[^\w@/-]/g, '\\$&'))
  return {
    name: 'devsrv:dedupe',
    setup(build) {
      const root = rootOf(build)
      build.onResolve({ filter: new RegExp(`^(${names.join('|')})(/|$)`) }, async ({ path, ...args }) => {
        if (args.pluginData === FROM_ROOT) return undefined
        const found = await build.resolve(path, { ...args, resolveDir: root, pluginData: FROM_ROOT })
        // An app with no copy of its own leaves the importer with the nearest.
        return found.errors.length === 0 ? found : undefined
      })
    },
  }
}
