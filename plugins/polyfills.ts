import type * as Swc from '@swc/core'
import { applyEdits, insert, lazyLibrary, mapEdits, type Plugin } from '../bundler/public.ts'
import { findPackage, missingTool, readManifest, rootOf } from './project-tools.ts'

const swc = lazyLibrary<typeof Swc>('@swc/core')

const NEEDS_NONE = /[\\/](node_modules[\\/](core-js|@oxc-project[\\/]runtime)|client-runtime)[\\/]/

/** Has each module import the parts of the project's core-js that it uses and that one of `browsers` lacks. */
export const polyfills = (browsers: readonly string[]): Plugin => ({
  name: 'devsrv:polyfills',
  tracksInputs: true,
  setup(build) {
    const root = rootOf(build)
    const folder = findPackage('core-js', root)
    if (!folder) return build.onStart(() => missingTool(root, '"polyfills"', 'core-js'))
    const targets = Object.fromEntries(browsers.map(name => name.split(/(?<=[a-z])(?=\d)/)))
    const env = { mode: 'usage', coreJs: String(readManifest(folder).version), targets } as const
    // A package finds them too, whatever copy is near it.
    build.onResolve({ filter: /^devsrv:core-js\// }, ({ path, kind }) =>
      build.resolve(path.slice('devsrv:'.length), { kind, resolveDir: root }),
    )
    const test = ({ path }: { path: string }): boolean => build.environment === 'client' && !NEEDS_NONE.test(path)
    build.onTransform(
      { filter: /(?:)/, test, stage: 'compiled', order: 'last', cacheKey: JSON.stringify(env) },
      async ({ path, contents }) => {
        const options = { env, swcrc: false, isModule: 'unknown', jsc: { parser: { syntax: 'ecmascript' } } } as const
        // What does not parse is reported by the bundler.
        const { code } = await swc()
          .transform(contents, options)
          .catch(() => ({ code: '' }))
        const needs = [...code.matchAll(/^(import |require\()"(core-js\/modules\/[\w.-]+)"\)?;$/gm)].filter(
          ([, , name]) => !contents.includes(name),
        )
        if (needs.length === 0) return undefined
        const text = needs
          .map(([, form, name]) => (form === 'import ' ? `import "devsrv:${name}";` : `require("devsrv:${name}");`))
          .join('')
        const edits = [insert(/^(#!.*\n)?(\s*(["'])use \w+\3;)*/.exec(contents)![0].length, text)]
        return { contents: applyEdits(contents, edits), map: mapEdits(contents, edits, path) }
      },
    )
  },
})
