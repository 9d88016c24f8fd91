import { isInPackage } from '../paths.ts'
import { isLoaded, isModule, type External, type LoadedModule, type Module } from '../scan/module.ts'
import type { ImportRecord, ModuleRecord } from '../scan/record.ts'

export type Target = Module | External

/** What one version of a module needs in order to run. It never changes: an edit makes another. */
export interface Plan {
  readonly module: Module
  readonly record: ModuleRecord
  readonly targets: Module['targets']
  /** What runs before it, in order, with the names that it takes from each; null for all. */
  readonly imports: ReadonlyMap<Target, readonly string[] | null>
  /** For each `require()`, by import index, the modules that it runs. */
  readonly requires: ReadonlyMap<number, readonly Module[]>
  /** What must be loaded with it. The targets of `import()` and workers wait until they are asked for. */
  readonly dependencies: readonly Module[]
  /** Some of its re-exports are left for its importers to run. */
  readonly isPartial: boolean
}

export type Load = (module: Module) => Promise<void>

/** The import's target runs before the importer does. */
export const runsFirst = ({ kind, reference }: ImportRecord): boolean =>
  !reference && (kind === 'import-statement' || kind === 'composes-from')

/** The importer's own output holds the target's text or its hashed URL. */
export const embeds = ({ kind, reference }: ImportRecord): boolean =>
  reference ? reference === 'asset' : kind === 'import-rule' || kind === 'url-token'

/** The target is a module of the importer's registry. */
export const isScriptImport = (record: ImportRecord): boolean =>
  runsFirst(record) || record.kind === 'require-call' || record.kind === 'dynamic-import'

export function importsAs(importer: Module, target: Module, test: (record: ImportRecord) => boolean): boolean {
  return importer.record?.imports.some((record, index) => importer.targets[index] === target && test(record)) ?? false
}

/**
 * A barrel that only needs to run the parts that are asked of it. The app's own are left whole, so that editing one
 * never changes what its importers must run.
 */
const isTrimmable = (module: Module): boolean => !module.sideEffects && isInPackage(module.key.path)

export async function planModule(module: LoadedModule, load: Load): Promise<Plan> {
  const { record, targets } = module
  const deferred = deferredImports(module)
  const taken = namesTaken(module)
  const imports = new Map<Target, readonly string[] | null>()
  const requires = new Map<number, readonly Module[]>()
  const others: Module[] = []
  for (const [index, request] of record.imports.entries()) {
    const target = targets[index]
    if (!target || deferred.has(index)) continue
    if (runsFirst(request)) {
      const names = taken.get(index)
      const before = imports.get(target)
      imports.set(target, names === null || before === null ? null : [...(before ?? []), ...(names ?? [])])
      if (!isModule(target) || !isTrimmable(target)) continue
      for (const part of await partsFor(target, names === undefined ? [] : names, load)) imports.set(part, null)
    } else if (!isModule(target)) continue
    else if (request.kind === 'require-call') requires.set(index, [target, ...(await partsFor(target, null, load))])
    else if (embeds(request) || (request.reference && request.reference !== 'worker')) others.push(target)
  }
  const dependencies = [...[...imports.keys()].filter(isModule), ...[...requires.values()].flat(), ...others]
  const isPartial = isTrimmable(module) && record.script.reexports.length + record.script.starExports.length > 0
  return { module, record, targets, imports, requires, dependencies, isPartial }
}

/** The modules behind a barrel that must run for `names` (null for all) to have values. */
export async function partsFor(barrel: Module, names: readonly string[] | null, load: Load): Promise<Set<Module>> {
  const parts = new Set<Module>()
  const asked = new Set<string>()
  const follow = async (module: Target | undefined, name: string | null): Promise<void> => {
    if (!isModule(module) || !isTrimmable(module) || asked.size === asked.add(`${name} ${module.id}`).size) return
    await load(module)
    if (!isLoaded(module)) return
    const { localExports, reexports, starExports } = module.record.script
    if (localExports.some(local => local.name === name)) return
    const wanted = name === null ? reexports : reexports.filter(reexport => reexport.name === name)
    const origins = wanted.map(({ importIndex }) => module.targets[importIndex])
    const stars = name === null || wanted.length === 0 ? starExports.map(index => module.targets[index]) : []
    // They load side by side, and are followed in turn so that the order does not depend on timing.
    await Promise.all([...origins, ...stars].filter(isModule).map(load))
    for (const [at, origin] of origins.entries()) {
      if (isModule(origin)) parts.add(origin)
      await follow(origin, wanted[at].imported)
    }
    for (const star of stars) await follow(star, name)
  }
  for (const name of names ?? [null]) await follow(barrel, name)
  return parts
}

/** The imports of a barrel that it only passes on. */
function deferredImports(module: LoadedModule): Set<number> {
  if (!isTrimmable(module)) return new Set()
  const { reexports, starExports } = module.record.script
  const deferred = new Set(reexports.map(({ importIndex }) => importIndex))
  for (const index of [...starExports, ...usedBindings(module).map(({ importIndex }) => importIndex)])
    deferred.delete(index)
  for (const index of deferred)
    if (module.targets[index]?.sideEffects !== false || !isModule(module.targets[index])) deferred.delete(index)
  return deferred
}

export function usedBindings({
  record: { script },
}: Pick<LoadedModule, 'record'>): ModuleRecord['script']['importBindings'] {
  const used = new Set(script.importUses.map(use => use.name))
  return script.importBindings.filter(binding => used.has(binding.local))
}

function namesTaken(module: LoadedModule): Map<number, string[] | null> {
  const { reexports, starExports } = module.record.script
  const passesOn = !isTrimmable(module)
  const taken = new Map<number, string[] | null>(passesOn ? starExports.map(index => [index, null]) : [])
  for (const { importIndex, imported } of [...usedBindings(module), ...(passesOn ? reexports : [])]) {
    const names = taken.get(importIndex)
    if (imported === null) taken.set(importIndex, null)
    else if (names === undefined) taken.set(importIndex, [imported])
    else names?.push(imported)
  }
  return taken
}
