import type { HostedGraph } from '../host/graphs.ts'
import { projectPath, withForwardSlashes } from '../paths.ts'
import { describeGraph, fullIdOf, keyOfFullId } from '../records/module-info.ts'
import type { Module } from '../records/module.ts'
import type { Dependents } from './dependents.ts'
import { PluginResolver } from './plugin-resolve.ts'
import type { TargetOwner } from './targets.ts'

interface Scanned extends TargetOwner {
  readonly modules: ReadonlyMap<string, Module>
  readonly entryModules: WeakSet<Module>
  readonly dependents: Dependents
  hasSideEffects(key: { namespace: string; path: string }): boolean
  load(module: Module): Promise<void>
  invalidateForPlugin(module: Module): void
}

/** A scanner's modules as plugins see them. */
export function graphForPlugins(scanner: Scanned): HostedGraph {
  const { host, settings, modules, dependents } = scanner
  const resolver = new PluginResolver(scanner)
  const find = (id: string): Module | undefined => {
    const { namespace, path, suffix } = keyOfFullId(id)
    return (
      modules.get(namespace === 'file' ? projectPath(settings.root, path) + suffix : id) ??
      modules.get(projectPath(settings.root, id))
    )
  }
  const info = describeGraph(
    () => modules.values(),
    find,
    module => scanner.entryModules.has(module),
  )
  return {
    ...info,
    resolve: (path, options) => host.graphs.within(settings.environment, () => resolver.resolve(path, options)),
    idsOfFile: path =>
      [...(dependents.files.get(path) ?? [])]
        .filter(({ key }) => withForwardSlashes(key.path) === withForwardSlashes(path))
        .map(({ key }) => fullIdOf(key)),
    async load(id) {
      await scanner.load(find(id) ?? scanner.adopt({ ...keyOfFullId(id), external: false }, {}))
      return info.getModuleInfo(id)
    },
    invalidate(id) {
      const module = find(id)
      if (module) scanner.invalidateForPlugin(module)
    },
  }
}
