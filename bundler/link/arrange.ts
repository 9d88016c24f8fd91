import { addProblems, noProblems, type Problems } from '../messages/message.ts'
import type { Settings } from '../options/settings.ts'
import type { LoadedModule, Module, ModuleGraph } from '../records/module.ts'
import type { ModuleRecord } from '../records/record.ts'
import { Binder } from './graph/bind.ts'
import { Checker } from './graph/check.ts'
import { factsOf } from './graph/facts.ts'
import { findNeeds } from './graph/order.ts'
import { shake } from './graph/shake.ts'
import { shapeOf } from './graph/shape.ts'
import { isScript, type ScriptUnit } from './graph/unit.ts'
import { createProgram, type Program } from './graph/units.ts'
import type { ScriptEntry } from './plan.ts'
import { Scope } from './render/scope.ts'
import type { Chunk, Layout } from './split/chunk.ts'
import { split } from './split/split.ts'

/** Every decision about a program short of its text: what stays, in which chunk and order, and under which name. */
export interface Arrangement {
  readonly program: Program
  readonly binder: Binder
  readonly layout: Layout
  readonly scopes: ReadonlyMap<Chunk, Scope>
}

/** A unit's module as it was when the arrangement was last used. */
interface Seen extends Pick<LoadedModule, 'targets' | 'sideEffects' | 'moduleType'> {
  readonly unit: ScriptUnit
  record: ModuleRecord
  readonly hasWarnings: boolean
}

interface Kept {
  readonly arrangement: Arrangement
  /** The entries and the injected files. */
  readonly starts: readonly Module[]
  readonly seen: readonly Seen[]
}

/** By the first entry of each program. A rebuild has the same settings and the same module objects. */
const keptBySettings = new WeakMap<Settings, WeakMap<Module, Kept>>()

/** Arranges a program, or takes over its last arrangement if no module has changed its shape. Unset on errors. */
export function arrange(
  entries: readonly ScriptEntry[],
  graph: ModuleGraph,
  settings: Settings,
  problems: Problems,
): Arrangement | undefined {
  const programs = keptBySettings.get(settings) ?? new WeakMap<Module, Kept>()
  keptBySettings.set(settings, programs)
  const modules = entries.map(entry => entry.module)
  const starts = [...modules, ...graph.injected]
  const kept = programs.get(modules[0])
  // Merging by size depends on the text itself.
  if (kept && !settings.minChunkSize && isSameList(kept.starts, starts, Object.is) && kept.seen.every(hasSameShape))
    return refresh(kept, problems)
  programs.delete(modules[0])

  const program = createProgram(modules, graph, settings)
  const binder = new Binder(program)
  shake(program, binder)
  const cyclic = findNeeds(program, binder)
  const found = noProblems()
  const checker = new Checker(program, binder, found)
  const seen = program.units.filter(isScript).map((unit): Seen => {
    const { record, targets, sideEffects, moduleType } = unit.module
    const before = found.warnings.length
    checker.check(unit)
    return { unit, record, targets, sideEffects, moduleType, hasWarnings: found.warnings.length > before }
  })
  addProblems(problems, found)
  if (found.errors.length > 0) return undefined

  const imported = new Set(program.units.flatMap(unit => [...unit.importedLazily]))
  const onPages = new Set(program.entries.filter((unit, index) => entries[index].isOnPage && !imported.has(unit)))
  const layout = split(program, cyclic, root => onPages.has(root.unit))
  const arrangement = {
    program,
    binder,
    layout,
    scopes: new Map(layout.chunks.map(chunk => [chunk, new Scope(chunk, program)])),
  }
  programs.set(modules[0], { arrangement, starts, seen })
  return arrangement
}

function hasSameShape({ unit: { module }, record, targets, sideEffects, moduleType }: Seen): boolean {
  if (module.sideEffects !== sideEffects || module.moduleType !== moduleType) return false
  if (module.targets !== targets && !isSameList(module.targets, targets, isSameTarget)) return false
  return module.record === record || (module.record !== undefined && shapeOf(module.record) === shapeOf(record))
}

const isSameList = <Item>(a: readonly Item[], b: readonly Item[], isSame: (a: Item, b: Item) => boolean): boolean =>
  a.length === b.length && a.every((item, index) => isSame(item, b[index]))

const isSameTarget = (a: Module['targets'][number], b: Module['targets'][number]): boolean =>
  a === b || (a?.external === true && b?.external === true && JSON.stringify(a) === JSON.stringify(b))

function refresh({ arrangement, seen }: Kept, problems: Problems): Arrangement {
  const checker = new Checker(arrangement.program, arrangement.binder, problems)
  for (const entry of seen) {
    const { unit } = entry
    const hasChanged = entry.record !== unit.module.record
    if (hasChanged) {
      entry.record = unit.module.record
      unit.outline = factsOf(unit.module).outline
    }
    if (hasChanged || entry.hasWarnings) checker.check(unit)
  }
  return arrangement
}
