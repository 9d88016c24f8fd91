import { isInPackage } from '../paths.ts'
import type { Settings } from '../options/settings.ts'
import { followsNode, isLoaded, isModule, type LoadedModule, type Module, type Target } from '../records/module.ts'
import type { ImportRecord, ModuleRecord } from '../records/record.ts'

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
  readonly followsNode: boolean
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

const passesOn = ({ record }: Module): boolean =>
  record !== undefined && record.script.reexports.length + record.script.starExports.length > 0

/** Whether the module or one that it imports may be a barrel. If not, it simply needs all that it imports. */
export const mayTrim = (module: Module): boolean =>
  isTrimmable(module) || module.targets.some(target => isModule(target) && isTrimmable(target))

export async function planModule(module: LoadedModule, load: Load, settings: Settings): Promise<Plan> {
  const { record, targets } = module
  const deferred = deferredImports(module)
  const taken = namesTaken(module)
  const imports = new Map<Target, readonly string[] | null>()
  const requires = new Map<number, readonly Module[]>()
  const others: Module[] = []
  // What may be a barrel loads side by side, but is followed in turn, so that the order does not depend on timing.
  const barrels = targets.filter(
    (target, index): target is Module =>
      isModule(target) && isTrimmable(target) && runsFirst(record.imports[index]) && !deferred.has(index),
  )
  if (barrels.length > 0) await Promise.all(barrels.map(load))
  for (let index = 0; index < record.imports.length; index++) {
    const request = record.imports[index]
    const target = targets[index]
    if (!target || deferred.has(index)) continue
    if (runsFirst(request)) {
      const names = taken.get(index)
      const before = imports.get(target)
      imports.set(target, names === null || before === null ? null : [...(before ?? []), ...(names ?? [])])
      if (!isModule(target) || !isTrimmable(target) || !passesOn(target)) continue
      for (const part of await partsFor(target, names === undefined ? [] : names, load)) imports.set(part, null)
    } else if (!isModule(target)) continue
    else if (request.kind === 'require-call') requires.set(index, [target, ...(await partsFor(target, null, load))])
    else if (embeds(request) || (request.reference && request.reference !== 'worker')) others.push(target)
  }
  const dependencies = [...[...imports.keys()].filter(isModule), ...[...requires.values()].flat(), ...others]
  const isPartial = isTrimmable(module) && passesOn(module)
  return {
    module,
    record,
    targets,
    imports,
    requires,
    dependencies,
    isPartial,
    followsNode: followsNode(module, settings),
  }
}

/** The modules behind a barrel that must run for `names` (null for all) to have values. */
export async function partsFor(barrel: Module, names: readonly string[] | null, load: Load): Promise<Set<Module>> {
  const parts = new Set<Module>()
  const answers = new Map<string, boolean>()

  /** Gives whether the module is known to export the name. */
  const follow = async (module: Module, name: string | null): Promise<boolean> => {
    const key = `${name} ${module.id}`
    if (isTrimmable(module) && !answers.has(key)) {
      // A cycle of re-exports ends here.
      answers.set(key, false)
      await load(module)
      answers.set(key, isLoaded(module) ? await search(module, name) : true)
    }
    return answers.get(key) ?? false
  }

  const search = async ({ record: { script }, targets }: LoadedModule, name: string | null): Promise<boolean> => {
    if (script.localExports.some(local => local.name === name)) return true
    const wanted = script.reexports.filter(reexport => name === null || reexport.name === name)
    const stars = script.starExports.map(index => targets[index]).filter(isModule)
    if (name === null)
      await Promise.all([...wanted.map(({ importIndex }) => targets[importIndex]).filter(isModule), ...stars].map(load))
    for (const { importIndex, imported } of wanted) {
      const origin = targets[importIndex]
      if (!isModule(origin)) continue
      parts.add(origin)
      await follow(origin, imported)
    }
    if (name !== null && wanted.length > 0) return true
    for (const star of name === null ? stars : likeliestFirst(stars, name)) {
      const isFound = await follow(star, name)
      if (isFound || name === null) parts.add(star)
      if (isFound && name !== null) return true
    }
    return false
  }

  for (const name of names ?? [null]) await follow(barrel, name)
  return parts
}

/** A file is often named for what it exports, and then no other need be compiled to find it. */
function likeliestFirst(modules: readonly Module[], name: string): Module[] {
  const isNamed = ({ id }: Module): number => Number(id.includes(`/${name}.`) || id.includes(`/${name}/`))
  return modules.toSorted((a, b) => isNamed(b) - isNamed(a))
}

/** The imports of a barrel that it only passes on. */
function deferredImports(module: LoadedModule): Set<number> {
  if (!isTrimmable(module) || !passesOn(module)) return new Set()
  const { reexports, starExports } = module.record.script
  const used = new Set(usedBindings(module).map(({ importIndex }) => importIndex))
  const mayWait = (index: number, pattern = /./): boolean => {
    const target = module.targets[index]
    return !used.has(index) && isModule(target) && isTrimmable(target) && pattern.test(target.key.path)
  }
  // `export *` from CommonJS has no names until it runs, so only what is surely an ES module of this package can wait.
  const isOwnModule = (index: number): boolean =>
    module.record.imports[index].specifier[0] === '.' &&
    mayWait(index, module.moduleType === 'module' ? /\.m?js$/ : /\.mjs$/)
  return new Set([
    ...reexports.map(({ importIndex }) => importIndex).filter(index => mayWait(index)),
    ...starExports.filter(isOwnModule),
  ])
}

export function usedBindings({
  record: { script },
}: Pick<LoadedModule, 'record'>): ModuleRecord['script']['importBindings'] {
  return script.importBindings.filter((_, index) => script.importUseCounts[index] > 0)
}

function namesTaken(module: LoadedModule): Map<number, string[] | null> {
  const { reexports, starExports } = module.record.script
  const takesReexports = !isTrimmable(module)
  const taken = new Map<number, string[] | null>(takesReexports ? starExports.map(index => [index, null]) : [])
  for (const { importIndex, imported } of [...usedBindings(module), ...(takesReexports ? reexports : [])]) {
    const names = taken.get(importIndex)
    if (imported === null) taken.set(importIndex, null)
    else if (names === undefined) taken.set(importIndex, [imported])
    else names?.push(imported)
  }
  return taken
}
