import { supports } from '../../options/target.ts'
import type { Settings } from '../../options/settings.ts'
import type { Format } from '../../options/types.ts'
import { isLoaded, type LoadedModule, type ModuleGraph } from '../../records/module.ts'
import { INJECTED_PREFIX, type ImportRecord } from '../../records/record.ts'
import { postOrder } from '../../records/traverse.ts'
import { identifierFor, outlineOf } from './facts.ts'
import { isUnit, ScriptUnit, type BridgeUnit, type Outside, type Unit } from './unit.ts'

/** The modules that are linked together: one entry's, or with `splitting` those of all entries. */
export interface Program {
  readonly settings: Settings
  readonly format: Format
  readonly entries: readonly ScriptUnit[]
  /** What runs before each entry. */
  readonly injected: readonly Unit[]
  /** Dependencies first, with the bridges. */
  readonly units: readonly Unit[]
}

type ModuleTarget = LoadedModule | Outside | undefined

export function createProgram(entries: readonly LoadedModule[], graph: ModuleGraph, settings: Settings): Program {
  const format =
    settings.format ?? (entries[0].record.script.format === 'esm' && !entries[0].record.isValue ? 'esm' : 'cjs')
  const targets = new Map<LoadedModule, ModuleTarget[]>()
  const modules = postOrder([...graph.injected, ...entries], module => {
    const found = module.record.imports.map((record, index) => targetOf(module, record, index, graph, settings))
    targets.set(module, found)
    return found.filter(target => target?.external === false)
  })
  const commonJs = findCommonJs(targets, entries, format)
  // Units refer to each other in cycles, so their lists of targets are filled once all of them exist.
  const scripts = new Map<LoadedModule, ScriptUnit>()
  modules.forEach((module, index) =>
    scripts.set(module, new ScriptUnit(index, commonJs.has(module) ? 'cjs' : 'esm', module)),
  )
  const bridges = new Map<ScriptUnit | string, BridgeUnit>()
  const unitOf = (module: LoadedModule): ScriptUnit => scripts.get(module) as ScriptUnit
  const importable = (source: ScriptUnit | Outside): Unit => {
    if (isUnit(source) && source.kind === 'esm') return source
    const key = isUnit(source) ? source : JSON.stringify([source.path, source.with])
    let bridge = bridges.get(key)
    if (!bridge) bridges.set(key, (bridge = bridgeUnit(scripts.size + bridges.size, source)))
    return bridge
  }
  scripts.forEach((unit, module) => {
    const { imports } = module.record
    targets.get(module)?.forEach((target, index) => {
      const source = target?.external === false ? unitOf(target) : target
      const imported = source && isStatement(imports[index]) ? importable(source) : undefined
      unit.targets.push(imported ?? source)
      if (imported) unit.imported.push(imported)
    })
  })
  const injected = graph.injected.map(module => importable(unitOf(module)))
  return { settings, format, entries: entries.map(unitOf), injected, units: [...bridges.values(), ...scripts.values()] }
}

const isStatement = ({ kind }: ImportRecord): boolean => kind === 'import-statement' || kind === 'composes-from'

function targetOf(
  module: LoadedModule,
  record: ImportRecord,
  index: number,
  graph: ModuleGraph,
  settings: Settings,
): ModuleTarget {
  const { specifier, kind } = record
  if (record.weak || record.reference || kind === 'require-resolve' || kind === 'import-rule' || kind === 'url-token')
    return undefined
  if (specifier.startsWith(INJECTED_PREFIX)) return graph.injected[Number(specifier.slice(INJECTED_PREFIX.length))]
  const target = module.targets[index]
  if (isLoaded(target))
    return target.record.loader === 'copy' ? { ...outsideOf(record), path: target.id, copy: target } : target
  // A module with no record is a part of a barrel that nothing imports.
  if (target) return target.external ? { ...target, with: record.with } : undefined
  return settings.bundle && !isStatement(record) ? undefined : outsideOf(record)
}

const outsideOf = (record: ImportRecord): Outside => ({
  external: true,
  path: record.specifier,
  isFile: false,
  sideEffects: true,
  with: record.with,
})

/** A file with no trace of either format is CommonJS if someone asks for its exports as a whole. */
function findCommonJs(
  targets: ReadonlyMap<LoadedModule, readonly ModuleTarget[]>,
  entries: readonly LoadedModule[],
  format: Format,
): Set<LoadedModule> {
  const found = new Set<LoadedModule>()
  const hasPlain = [...targets.keys()].some(({ record }) => record.script.format === 'none')
  targets.forEach((imported, module) => {
    const { script, imports } = module.record
    const ask = (index: number): void => {
      const target = imported[index]
      if (target?.external === false && target.record.script.format === 'none') found.add(target)
    }
    // Only a function of its own keeps a script strict among others that are not.
    const isStrictScript = script.format === 'none' && format !== 'esm' && outlineOf(module).directives.length > 0
    if (script.format === 'cjs' || (isStrictScript && !entries.includes(module))) found.add(module)
    if (!hasPlain) return
    for (const name of script.importBindings) if ((name.imported ?? 'default') === 'default') ask(name.importIndex)
    for (const name of script.reexports) if ((name.imported ?? 'default') === 'default') ask(name.importIndex)
    for (const { importIndex } of script.importCalls)
      if (importIndex !== undefined && !imports[importIndex].weak) ask(importIndex)
  })
  return found
}

function bridgeUnit(index: number, source: ScriptUnit | Outside): BridgeUnit {
  return {
    kind: 'bridge',
    name: isUnit(source) ? source.name : identifierFor(source.path),
    hasSideEffects: isUnit(source) ? source.hasSideEffects : source.sideEffects,
    index,
    imported: [],
    source,
  }
}

export const hasImportMeta = ({ format, settings }: Program): boolean =>
  format === 'esm' && supports(settings, 'import-meta')

/** An external module that the output can name in an `import` statement of its own. */
export const isNativeImport = (unit: Unit, { format }: Program): unit is BridgeUnit & { source: Outside } =>
  unit.kind === 'bridge' && format === 'esm' && !isUnit(unit.source)
