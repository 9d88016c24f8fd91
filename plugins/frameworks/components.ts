// What the compilers of single-file components share.
import { hash } from 'node:crypto'
import { basename } from 'node:path'
import { projectPath, type OnTransformArgs, type PluginBuild, type SourceMap } from '../../bundler/public.ts'

/** The same on every machine and after every edit, so that a style edit leaves the component's script as it was. */
export const scopeIdOf = (root: string, path: string): string => hash('sha1', projectPath(root, path)).slice(0, 8)

/** How a component imports one of its own blocks, which is the same file under a suffix. */
export const blockSpecifier = (path: string, suffix: string): string => JSON.stringify(`./${basename(path)}${suffix}`)

/** Resolves those imports. A block is kept even in a package that says it has no side effects. */
export function resolveBlocks(build: PluginBuild, marker: string): void {
  build.onResolve({ filter: new RegExp(`\\?${marker}&type=`), namespace: 'file' }, ({ path, importer }) => {
    const own = `./${basename(importer)}`
    return path.startsWith(`${own}?`)
      ? { path: importer, suffix: path.slice(own.length), sideEffects: true }
      : undefined
  })
}

/** Compiles a file once in each round of work, however many of its blocks ask. */
export function oncePerRound<Result>(
  build: PluginBuild,
  compile: (path: string, source: string) => Result,
): (args: OnTransformArgs) => Result {
  const results = new Map<string, { source: string; result: Result }>()
  build.onStart(() => results.clear())
  build.onEnd(() => results.clear())
  return ({ path, contents: source }) => {
    const key = `${build.environment} ${path}`
    let known = results.get(key)
    if (known?.source !== source) results.set(key, (known = { source, result: compile(path, source) }))
    return known.result
  }
}

/** A compiler's map of one file, naming that file as a transform's map must: from its own folder. */
export function mapToFile(map: SourceMap | null | undefined, path: string, source: string): SourceMap | undefined {
  if (!map) return undefined
  return { version: 3, names: map.names, mappings: map.mappings, sources: [basename(path)], sourcesContent: [source] }
}
