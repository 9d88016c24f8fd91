import { postOrder } from '../../records/traverse.ts'
import { awaits } from '../graph/order.ts'
import { isScript, type Unit } from '../graph/unit.ts'
import { isNativeImport, type Program } from '../graph/units.ts'
import type { Root } from './chunk.ts'
import { isAsyncRoot } from './roots.ts'

export const evaluationOrder = (root: Root): Unit[] => postOrder(root.starts, unit => unit.needs)

export function wrap(unit: Unit, program: Program): void {
  unit.isWrapped = !isNativeImport(unit, program)
}

/** Wraps the units that cannot simply run where they stand: those that are asked for at run time, or wait for others. */
export function wrapUnits(program: Program, roots: readonly Root[], cyclic: ReadonlySet<Unit>): void {
  const { units, settings, format } = program
  const onDemand: Unit[] = units.flatMap(unit => [...unit.required])
  const imported = new Set<Unit>(units.flatMap(unit => [...unit.importedLazily]))
  for (const unit of units) {
    if (!isScript(unit) || !unit.isIncluded) continue
    if (unit.outline.holdsResources && !program.entries.includes(unit)) wrap(unit, program)
    // An entry can use the `module` and `exports` of the output itself.
    if (unit.kind === 'cjs' && (format !== 'cjs' || imported.has(unit) || !program.entries.includes(unit)))
      onDemand.push(unit)
  }
  for (const unit of postOrder(onDemand, unit => unit.needs)) wrap(unit, program)

  for (const root of roots) {
    if (!isAsyncRoot(root) && (settings.splitting || imported.size === 0)) continue
    const order = evaluationOrder(root)
    const pause = order.findIndex(awaits)
    if (!settings.splitting) {
      // An `import()` settles only once the bundle has finished or paused, so what runs before that is ready for it.
      const ready = new Set(pause < 0 ? order : order.slice(0, pause))
      const isLate = (unit: Unit): boolean => !ready.has(unit)
      for (const unit of postOrder([...imported].filter(isLate), at => at.needs.filter(isLate))) wrap(unit, program)
    }
    if (pause < 0) continue
    const isShared = (unit: Unit): boolean =>
      unit.isAsync && roots.some(other => other !== root && other.reach.has(unit))
    if (order.some(isShared) || !runsInSequence(order.slice(pause), root, cyclic))
      for (const unit of order.slice(pause)) wrap(unit, program)
  }
  wrapWaiting(program)
}

/**
 * While a module awaits, those that do not import it go on. Code in one scope cannot, so it is right only if all that
 * follows an `await` depends on it.
 */
function runsInSequence(order: readonly Unit[], root: Root, cyclic: ReadonlySet<Unit>): boolean {
  let waiting = new Set<Unit>()
  for (const unit of order) {
    if (unit.isAsync && (cyclic.has(unit) || unit.isWrapped)) return false
    const waits = unit === root.unit || unit.needs.some(need => waiting.has(need))
    if (waiting.size > 0 && !waits && unit.timing !== 'free') return false
    if (awaits(unit)) waiting = new Set([unit])
    else if (waits) waiting.add(unit)
  }
  return true
}

/** Modules that wait are scheduled together: once one is wrapped, so are all that it waits for and that wait for it. */
export function wrapWaiting({ units }: Program): void {
  const waiting = units.filter(unit => unit.isAsync)
  if (waiting.some(unit => unit.isWrapped)) for (const unit of waiting) unit.isWrapped = true
}
