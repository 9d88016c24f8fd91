import { postOrder } from '../../records/traverse.ts'
import type { Binder } from './bind.ts'
import { writes } from './shake.ts'
import { isScript, type Binding, type ScriptUnit, type Unit } from './unit.ts'
import { importedBy, isNativeImport, type Program } from './units.ts'
import { findComponents, reverseEdges } from './walks.ts'

/**
 * Sets what each unit needs to have run before it, and returns the units that lie on a cycle.
 *
 * An import is a need if it leads to something whose time to run matters: a side effect, or a cycle, where the way in
 * decides who runs first. Those keep the order of the unbundled program. Any other module is needed only by those who
 * use its values, so a barrel does not drag all of its exports into a chunk.
 */
export function findNeeds(program: Program, binder: Binder): ReadonlySet<Unit> {
  const imports = new Map(program.units.map(unit => [unit, importedBy(unit)]))
  const importsOf = (unit: Unit): readonly Unit[] => imports.get(unit) ?? []
  const importersOf = reverseEdges(program.units, importsOf)
  const cyclic = new Set(
    findComponents(program.units, importsOf)
      .filter(component => component.length > 1)
      .flat(),
  )
  const included = program.units.filter(unit => unit.isIncluded)
  for (const unit of included) unit.timing = timingOf(unit, cyclic.has(unit), program, binder)

  const isAnchor = (unit: Unit): boolean =>
    unit.timing === 'writes' || !isScript(unit) || unit.module.record.style !== undefined
  const keepsEffects = (unit: Unit): boolean =>
    unit.isIncluded && (unit.hasSideEffects || !program.settings.treeShaking)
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
    ordered.has(target) || (target.isIncluded && cyclic.has(importer))

  for (const unit of program.units) {
    if (unit.isIncluded || ordered.has(unit)) unit.needs = needsOf(unit, importsOf(unit), isKept)
  }
  markAsync(program)
  // Injected files have run before anything else does, so nothing else calls for them.
  const injected = new Set(
    postOrder(
      program.injected.filter(unit => unit.isIncluded),
      unit => unit.needs,
    ),
  )
  for (const unit of injected.size > 0 ? program.units : []) {
    if (!injected.has(unit)) unit.needs = unit.needs.filter(need => need.isAsync || !injected.has(need))
  }
  return cyclic
}

function needsOf(unit: Unit, imports: readonly Unit[], isKept: (importer: Unit, target: Unit) => boolean): Unit[] {
  const behind = new Map<Unit, Unit[]>()
  for (const binding of unit.usedBindings) {
    const route = binding.route?.unit === unit ? binding.route.next : binding.route
    let importer = unit
    let isReached = true
    for (let at = route; route && at; importer = at.unit, at = at.next) {
      isReached &&= isKept(importer, at.unit)
      if (isReached) continue
      if (!behind.get(route.unit)?.push(at.unit)) behind.set(route.unit, [at.unit])
    }
  }
  const needs = new Set<Unit>()
  for (const target of imports) {
    if (isKept(unit, target)) needs.add(target)
    for (const used of behind.get(target) ?? []) needs.add(used)
  }
  needs.delete(unit)
  return [...needs]
}

function timingOf(unit: Unit, isCyclic: boolean, program: Program, binder: Binder): Unit['timing'] {
  if (!isScript(unit)) return isNativeImport(unit, program) ? 'free' : 'writes'
  if (unit.kind === 'cjs') return 'writes'
  let timing: Unit['timing'] = unit.extras.size > 0 && binder.starsOf(unit).bridges.length > 0 ? 'writes' : 'free'
  for (const [index, statement] of unit.outline.statements.entries()) {
    if (!unit.liveStatements[index] || statement.form === 'function') continue
    if (isCyclic || writes(unit, statement, binder)) return 'writes'
    const read = statement.evaluates.map(mention => binder.bindingAt(unit, mention))
    if (read.some(binding => changesElsewhere(binding, unit))) return 'writes'
    if (timing === 'free' && (statement.effect === 'reads' || read.some(({ property }) => property !== undefined)))
      timing = 'reads'
  }
  return timing
}

function changesElsewhere({ variable }: Binding, reader: ScriptUnit): boolean {
  if (variable?.index === undefined || variable.owner === reader || !isScript(variable.owner)) return false
  return variable.owner.outline.names[variable.index].isReassigned
}

export const awaits = (unit: Unit): boolean =>
  unit.isIncluded && isScript(unit) && unit.module.record.script.topLevelAwait !== undefined

function markAsync({ units }: Program): void {
  const awaiting = units.filter(awaits)
  if (awaiting.length === 0) return
  for (const unit of postOrder(
    awaiting,
    reverseEdges(units, unit => unit.needs),
  ))
    unit.isAsync = true
}

/** What must be in memory for a unit's code to work, whether or not it has run. */
export function loadsOf(unit: Unit): Unit[] {
  const loads = [...unit.needs, ...unit.required]
  for (const { variable } of unit.usedBindings) if (variable) loads.push(variable.owner)
  return loads
}
