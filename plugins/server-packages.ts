import { isBuiltin } from 'node:module'
import { dirname } from 'node:path'
import { pathToFileURL } from 'node:url'
import type * as Oxc from 'oxc-resolver'
import {
  applyAliasRules,
  isInPackage,
  lazyLibrary,
  type OnResolveArgs,
  type OnResolveResult,
  type Plugin,
} from '../bundler/public.ts'
import { packageFolderOf, packageNameOf, readManifest } from './project-tools.ts'

type Packages = boolean | string | RegExp | readonly (string | RegExp)[]

export interface ServerPackageOptions {
  readonly noExternal?: Packages
  readonly external?: Packages
}

const oxc = lazyLibrary<typeof Oxc>('oxc-resolver')

function isListed(list: Packages | undefined, specifier: string): boolean {
  const test = (pattern: string | RegExp | boolean | undefined, name = ''): boolean =>
    typeof pattern === 'string'
      ? new RegExp(`^${pattern.replace(/[^\w*]/g, '\\$&').replace(/\*+/g, '.*')}$`).test(name)
      : pattern instanceof RegExp && name.search(pattern) >= 0
  return [list].flat().some(pattern => test(pattern, specifier) || test(pattern, packageNameOf(specifier)))
}

/** Svelte's and Solid's packages ship sources, and those that use Svelte must share the copy that is compiled. */
function needsCompiling(file: string): boolean {
  const { name, svelte, exports, peerDependencies } = readManifest(packageFolderOf(file) ?? '')
  const hasSources = /"(svelte|solid)":/.test(JSON.stringify(exports ?? {}))
  return (
    Boolean(svelte) || hasSources || name === 'svelte' || name === 'esm-env' || 'svelte' in Object(peerDependencies)
  )
}

/** On the server's side, leaves installed packages to Node. */
export function serverPackages({ noExternal, external }: ServerPackageOptions = {}): Plugin {
  return {
    name: 'devsrv:server-packages',
    tracksInputs: true,
    setup(build) {
      const answers = new Map<string, Promise<OnResolveResult | undefined>>()
      const resolvers = new Map<string, Oxc.ResolverFactory>()
      build.onStart(() => {
        answers.clear()
        resolvers.clear()
      })

      function findAsNode(specifier: string, from: string, condition: string): string | undefined {
        const options = {
          conditionNames: ['node', 'node-addons', 'module-sync', condition],
          extensions: ['.js', '.json', '.node'],
        }
        if (!resolvers.has(condition)) resolvers.set(condition, new (oxc().ResolverFactory)(options))
        return resolvers.get(condition)?.sync(from, specifier).path
      }

      async function ask({ path, ...args }: OnResolveArgs): Promise<OnResolveResult | undefined> {
        const { aliasRules = [], alias } = build.initialOptions
        const specifier = applyAliasRules(aliasRules, path) ?? alias?.[path] ?? path
        const isForced = isListed(external, specifier)
        if (!packageNameOf(specifier) || (!isForced && (noExternal === true || isListed(noExternal, specifier))))
          return undefined
        const found = await build.resolve(path, { ...args, pluginData: ASKING })
        if (found.namespace !== 'file' || found.suffix || !/\.([cm]?js|node)$/.test(found.path)) return undefined
        if (!isForced && external !== true && (!isInPackage(found.path) || needsCompiling(found.path))) return undefined
        const isRequired = args.kind === 'require-call'
        const file = findAsNode(
          specifier,
          isInPackage(found.path) ? dirname(found.path) : args.resolveDir,
          isRequired ? 'require' : 'import',
        )
        if (!file) return undefined
        return { path: !build.hot ? specifier : isRequired ? file : pathToFileURL(file).href, external: true }
      }

      // A plugin that asks where a package is, with no importer, wants its file.
      const test = ({ path, kind, importer }: { path: string; kind?: string; importer?: string }): boolean =>
        build.environment === 'ssr' &&
        Boolean(importer) &&
        /^(import-statement|require-call|dynamic-import)$/.test(kind ?? '') &&
        !isBuiltin(path)
      build.onResolve({ filter: /^[\w@]/, test }, args => {
        if (typeof args.pluginData === 'symbol') return undefined
        const key = `${args.kind} ${args.resolveDir} ${args.path}`
        if (!answers.has(key)) answers.set(key, ask(args))
        return answers.get(key)
      })
    },
  }
}

/** Built-ins mark their questions to the other plugins with a symbol, so that they do not wait for each other. */
const ASKING = Symbol('asking for a server')
