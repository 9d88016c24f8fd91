import { addProblems, noProblems, type Problems } from '../messages/message.ts'
import type { Settings } from '../options/settings.ts'
import type { LoadedModule, Module, ModuleGraph } from '../records/module.ts'
import type { ModuleRecord } from '../records/record.ts'
import { Binder } from './graph/bind.ts'
import { Checker } from './graph/check.ts'
import { findOrder, type Analysis } from './graph/order.ts'
import { shake } from './graph/shake.ts'
import { shapeOf } from './graph/shape.ts'
import { isScript, type ScriptUnit } from './graph/unit.ts'
import { createProgram } from './graph/units.ts'
import type { Arrangement } from './render/context.ts'
import { Scope } from './render/scope.ts'
import type { SplitRules } from './split/assign.ts'
import { split } from './split/split.ts'
import { findAliases } from './render/aliases.ts'
import { wantsTags } from './render/tags.ts'

/** A unit's module as it was when it was last checked. */
interface Seen extends Pick<LoadedModule, 'targets' | 'sideEffects' | 'moduleType'> {
  readonly unit: ScriptUnit
  readonly record: ModuleRecord
  readonly hasProblems: boolean
}

/** An arrangement, with what tells whether it still holds. */
export interface Arranged {
  readonly arrangement: Arrangement
  /** The entries and the injected files. */
  readonly starts: readonly Module[]
  readonly seen: readonly Seen[]
}

export interface ArrangeJob {
  readonly entries: readonly LoadedModule[]
  readonly graph: ModuleGraph
  readonly settings: Settings
  rulesFor(analysis: Analysis): SplitRules
}

/** Arranges a program, or takes over its last arrangement if no module has changed its shape. Unset on errors. */
export function arrange(job: ArrangeJob, last: Arranged | undefined, problems: Problems): Arranged | undefined {
  const { entries, graph, settings } = job
  const starts = [...entries, ...graph.injected]
  // Merging by size depends on the text itself, and so do tags.
  const isSame =
    last && !settings.minChunkSize && isSameList(last.starts, starts, Object.is) && last.seen.every(hasSameShape)
  if (
    isSame &&
    [...last.arrangement.scopes.values()].every(
      scope => scope.isTagged === wantsTags(scope.scripts, last.arrangement.program),
    )
  ) {
    const isSettled = ({ unit, record, hasProblems }: Seen): boolean => record === unit.module.record && !hasProblems
    for (const { unit, record } of last.seen) if (record !== unit.module.record) unit.refresh()
    const checker = new Checker(last.arrangement, problems)
    return { ...last, seen: last.seen.map(one => (isSettled(one) ? one : check(one.unit, checker, problems))) }
  }

  const program = createProgram(entries, graph, settings)
  const binder = new Binder(program)
  const live = shake(program, binder)
  const analysis = { program, binder, live, order: findOrder({ program, binder, live }) }
  const found = noProblems()
  const checker = new Checker(analysis, found)
  const seen = program.units.filter(isScript).map(unit => check(unit, checker, found))
  addProblems(problems, found)
  if (found.errors.length > 0) return undefined
  const layout = split(analysis, job.rulesFor(analysis))
  const aliases = findAliases(analysis, layout)
  const scopes = new Map(layout.chunks.map(chunk => [chunk, new Scope(chunk, analysis, layout, aliases)]))
  return { arrangement: { ...analysis, layout, scopes }, starts, seen }
}

function check(unit: ScriptUnit, checker: Checker, problems: Problems): Seen {
  const { record, targets, sideEffects, moduleType } = unit.module
  const before = problems.warnings.length + problems.errors.length
  checker.check(unit)
  return {
    unit,
    record,
    targets,
    sideEffects,
    moduleType,
    hasProblems: problems.warnings.length + problems.errors.length > before,
  }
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
