import { postOrder } from '../../records/traverse.ts'
import type { Binder } from './bind.ts'
import type { Liveness } from './liveness.ts'
import { writes } from './shake.ts'
import { declarationOf, isScript, type Binding, type ScriptUnit, type Unit } from './unit.ts'
import { isNativeImport, type Program } from './units.ts'
import { findComponents, reverseEdges } from './walks.ts'

/** Whether running a unit at another time would show, through what it changes or what it reads. */
export type Timing = 'free' | 'reads' | 'writes'

/** When the units of a program have to run. */
export interface Order {
  /** What must run before it, in order. */
  readonly needsOf: (unit: Unit) => readonly Unit[]
  readonly timingOf: (unit: Unit) => Timing
  /** Those that await at their top level, or need a module that does. */
  readonly waiting: ReadonlySet<Unit>
  readonly cyclic: ReadonlySet<Unit>
}

interface Shaken {
  readonly program: Program
  readonly binder: Binder
  readonly live: Liveness
}

/** All that is known of a program before it is split. */
export interface Analysis extends Shaken {
  readonly order: Order
}

/**
 * Finds what each unit needs to have run before it.
 *
 * An import is a need if it leads to something whose time to run matters: a side effect, or a cycle, where the way in
 * decides who runs first. Those keep the order of the unbundled program. Any other module is needed only by those who
 * use its values, so a barrel does not drag all of its exports into a chunk.
 */
export function findOrder(shaken: Shaken): Order {
  const { program, live } = shaken
  const importsOf = (unit: Unit): readonly Unit[] => unit.imported
  let importers: ((unit: Unit) => readonly Unit[]) | undefined
  const importersOf = (unit: Unit): readonly Unit[] => (importers ??= reverseEdges(program.units, importsOf))(unit)
  const cyclic = new Set(
    findComponents(program.units, importsOf)
      .filter(component => component.length > 1)
      .flat(),
  )
  const included = program.units.filter(unit => live.includes(unit))
  const timings = program.units.map((): Timing => 'free')
  included.forEach(unit => (timings[unit.index] = findTiming(unit, cyclic.has(unit), shaken)))
  const timingOf = (unit: Unit): Timing => timings[unit.index]
  const isAnchor = (unit: Unit): boolean =>
    timingOf(unit) === 'writes' || !isScript(unit) || unit.module.record.style !== undefined
  const keepsEffects = (unit: Unit): boolean =>
    live.includes(unit) && (unit.hasSideEffects || !program.settings.treeShaking)
  const ordered = new Set([
    ...postOrder(
      included.filter(unit => keepsEffects(unit) && isAnchor(unit)),
      unit => importersOf(unit).filter(keepsEffects),
    ),
    ...postOrder(
      included.filter(unit => cyclic.has(unit)),
      importersOf,
    ),
  ])
  const isKept = (importer: Unit, target: Unit): boolean =>
    ordered.has(target) || (live.includes(target) && cyclic.has(importer))

  const needs = program.units.map((): readonly Unit[] => NONE)
  const needsOf = (unit: Unit): readonly Unit[] => needs[unit.index]
  program.units.forEach(unit => {
    if (live.includes(unit) || ordered.has(unit)) needs[unit.index] = findNeeds(unit, live.of(unit).bindings, isKept)
  })
  const waiting = findWaiting(shaken, needsOf)
  // Injected files have run before anything else does, so nothing else calls for them.
  const injected = new Set(
    postOrder(
      program.injected.filter(unit => live.includes(unit)),
      needsOf,
    ),
  )
  for (const unit of injected.size > 0 ? program.units : []) {
    if (!injected.has(unit)) needs[unit.index] = needsOf(unit).filter(need => waiting.has(need) || !injected.has(need))
  }
  return { needsOf, timingOf, waiting, cyclic }
}

const NONE: readonly Unit[] = []

function findNeeds(unit: Unit, used: readonly Binding[], isKept: (importer: Unit, target: Unit) => boolean): Unit[] {
  const behind = new Map<Unit, Unit[]>()
  used.forEach(binding => {
    const route = binding.route?.unit === unit ? binding.route.next : binding.route
    let importer = unit
    let isReached = true
    for (let at = route; route && at; importer = at.unit, at = at.next) {
      isReached &&= isKept(importer, at.unit)
      if (isReached) continue
      if (!behind.get(route.unit)?.push(at.unit)) behind.set(route.unit, [at.unit])
    }
  })
  const needs = new Set<Unit>()
  const add = (need: Unit): unknown => need !== unit && needs.add(need)
  unit.imported.forEach(target => {
    if (isKept(unit, target)) add(target)
    behind.get(target)?.forEach(add)
  })
  return Array.from(needs)
}

function findTiming(unit: Unit, isCyclic: boolean, { program, binder, live }: Shaken): Timing {
  if (!isScript(unit)) return isNativeImport(unit, program) ? 'free' : 'writes'
  if (unit.kind === 'cjs') return 'writes'
  let timing: Timing =
    binder.variables.madeFor(unit).size > 0 && binder.starsOf(unit).bridges.length > 0 ? 'writes' : 'free'
  const { statements } = live.of(unit)
  for (let index = 0; index < statements.length; index++) {
    const statement = unit.outline.statements[index]
    if (!statements[index] || statement.form === 'function') continue
    if (isCyclic || writes(unit, statement, binder)) return 'writes'
    const read = statement.evaluates.map(mention => binder.bindingAt(unit, mention))
    if (read.some(binding => changesElsewhere(binding, unit))) return 'writes'
    if (timing === 'free' && (statement.effect === 'reads' || read.some(({ property }) => property !== undefined)))
      timing = 'reads'
  }
  return timing
}

function changesElsewhere({ variable }: Binding, reader: ScriptUnit): boolean {
  return variable !== undefined && variable.owner !== reader && declarationOf(variable)?.isReassigned === true
}

export const awaits = (unit: Unit, live: Liveness): boolean =>
  live.includes(unit) && isScript(unit) && unit.module.record.script.topLevelAwait !== undefined

function findWaiting({ program: { units }, live }: Shaken, needsOf: Order['needsOf']): Set<Unit> {
  const awaiting = units.filter(unit => awaits(unit, live))
  return new Set(awaiting.length > 0 ? postOrder(awaiting, reverseEdges(units, needsOf)) : [])
}

/** What must be in memory for a unit's code to work, whether or not it has run. */
export function loadsOf(unit: Unit, { live, order }: Analysis): Unit[] {
  const { required, bindings } = live.of(unit)
  const loads = order.needsOf(unit).concat(required)
  bindings.forEach(({ variable }) => variable && loads.push(variable.owner))
  return loads
}
