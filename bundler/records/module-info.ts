import { isAbsolute, normalize } from 'node:path'
import type { GraphInfo, ModuleInfo } from '../options/manual-chunks.ts'
import { withForwardSlashes } from '../paths.ts'
import type { Module, ModuleKey } from './module.ts'

/** How the public API names a module where an absolute path is expected. */
export const fullIdOf = ({ namespace, path, suffix }: Omit<ModuleKey, 'with'>): string =>
  (namespace === 'file' ? withForwardSlashes(path) : `${namespace}:${path}`) + suffix

export function keyOfFullId(id: string): Omit<ModuleKey, 'with'> {
  if (!isAbsolute(id))
    return { namespace: id.slice(0, id.indexOf(':')), path: id.slice(id.indexOf(':') + 1), suffix: '' }
  const [path] = id.split('?')
  return { namespace: 'file', path: normalize(path), suffix: id.slice(path.length) }
}

export function describeGraph(
  modules: () => Iterable<Module>,
  find: (fullId: string) => Module | undefined,
  isEntry: (module: Module) => boolean,
): GraphInfo {
  return {
    getModuleInfo(id) {
      const module = find(id)
      return module ? describeModule(module, isEntry(module)) : null
    },
    *getModuleIds() {
      for (const module of modules()) yield fullIdOf(module.key)
    },
  }
}

function targetsOf({ record, targets }: Module, areLazy: boolean): Module['targets'] {
  return targets.filter((_, index) => {
    const request = record?.imports[index]
    return request && !request.weak && (request.kind === 'dynamic-import') === areLazy
  })
}

/** The lists are made when read, for a package's module can have thousands of importers. */
function describeModule(module: Module, isEntry: boolean): ModuleInfo {
  const imported = (areLazy: boolean): string[] => [
    ...new Set(targetsOf(module, areLazy).flatMap(to => (to ? (to.external ? to.path : fullIdOf(to.key)) : []))),
  ]
  const importers = (areLazy: boolean): string[] =>
    [...module.importers]
      .filter(importer => targetsOf(importer, areLazy).includes(module))
      .map(({ key }) => fullIdOf(key))
      .sort()
  const script = module.record?.script
  return {
    id: fullIdOf(module.key),
    isEntry,
    code: script?.code ?? null,
    moduleSideEffects: module.sideEffects,
    get exports() {
      return script ? [...script.localExports, ...script.reexports].map(({ name }) => name) : []
    },
    get importedIds() {
      return imported(false)
    },
    get dynamicallyImportedIds() {
      return imported(true)
    },
    get importers() {
      return importers(false)
    },
    get dynamicImporters() {
      return importers(true)
    },
  }
}
