import type { OnResolveArgs, OnResolveResult, Plugin } from '../bundler/public.ts'
import { rootOf } from './project-tools.ts'

const FROM_ROOT = Symbol('resolving from the root')

/** Makes every import of these packages get the app's own copy, wherever the importer is. */
export function dedupe(packages: readonly string[]): Plugin {
  const names = packages.map(name => name.replace(/[^\w@/-]/g, '\\$&'))
  return {
    name: 'devsrv:dedupe',
    tracksInputs: true,
    setup(build) {
      const root = rootOf(build)
      // Nearly every file of an app imports its framework, and the answer is the same for all of them.
      const answers = new Map<string, OnResolveResult | undefined | Promise<OnResolveResult | undefined>>()
      const ask = async (key: string, { path, ...args }: OnResolveArgs): Promise<OnResolveResult | undefined> => {
        const found = await build.resolve(path, { ...args, resolveDir: root, pluginData: FROM_ROOT })
        // An app with no copy of its own leaves the importer with the nearest.
        const answer = found.errors.length === 0 ? Object.freeze(found) : undefined
        answers.set(key, answer)
        return answer
      }
      build.onStart(() => answers.clear())
      build.onResolve({ filter: new RegExp(`^(${names.join('|')})(/|$)`) }, args => {
        if (args.pluginData === FROM_ROOT) return undefined
        const key = `${build.environment} ${args.kind} ${args.path}`
        if (!answers.has(key)) answers.set(key, ask(key, args))
        return answers.get(key)
      })
    },
  }
}
