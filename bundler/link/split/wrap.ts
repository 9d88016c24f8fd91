import { postOrder } from '../../records/traverse.ts'
import { awaits, type Analysis, type Order } from '../graph/order.ts'
import { isScript, type Unit } from '../graph/unit.ts'
import { isNativeImport } from '../graph/units.ts'
import type { Root } from './chunk.ts'
import { isAsyncRoot } from './roots.ts'

export const evaluationOrder = (root: Root, order: Order): Unit[] => postOrder(root.starts, order.needsOf)

/** Modules that wait are scheduled together: once one is wrapped, so are all that it waits for and that wait for it. */
export function wrapping(units: Iterable<Unit>, { program, order }: Analysis): Set<Unit> {
  const wrapped = [...units].filter(unit => !isNativeImport(unit, program))
  return new Set(wrapped.some(unit => order.waiting.has(unit)) ? [...wrapped, ...order.waiting] : wrapped)
}

/** The units that cannot simply run where they stand: those that are asked for at run time, or wait for others. */
export function findWrapped(analysis: Analysis, roots: readonly Root[]): Set<Unit> {
  const { program, live, order } = analysis
  const { splitting } = program.settings
  const imported = new Set<Unit>(program.units.flatMap(unit => live.of(unit).importedLazily))
  const wrapped = new Set(findOnDemand(analysis))
  for (const root of roots) {
    if (!isAsyncRoot(root, order) && (splitting || imported.size === 0)) continue
    const sequence = evaluationOrder(root, order)
    const pause = sequence.findIndex(unit => awaits(unit, live))
    if (!splitting) {
      // An `import()` settles only once the bundle has finished or paused, so what runs before that is ready for it.
      const ready = new Set(pause < 0 ? sequence : sequence.slice(0, pause))
      const isLate = (unit: Unit): boolean => !ready.has(unit)
      for (const unit of postOrder([...imported].filter(isLate), at => order.needsOf(at).filter(isLate)))
        wrapped.add(unit)
    }
    if (pause < 0) continue
    const isShared = (unit: Unit): boolean =>
      order.waiting.has(unit) && roots.some(other => other !== root && other.reach.has(unit))
    if (sequence.some(isShared) || !runsInSequence(sequence.slice(pause), root, wrapped, analysis))
      for (const unit of sequence.slice(pause)) wrapped.add(unit)
  }
  return wrapping(wrapped, analysis)
}

/** CommonJS, all that `require()` leads to, and a module whose `using` declarations must end with it. */
export function findOnDemand({ program: { units, entries, format }, live, order }: Analysis): Unit[] {
  const imported = new Set<Unit>(units.flatMap(unit => live.of(unit).importedLazily))
  const scripts = units.filter(isScript).filter(unit => live.includes(unit))
  // An entry can use the `module` and `exports` of the output itself.
  const commonJs = scripts.filter(
    unit => unit.kind === 'cjs' && (format !== 'cjs' || imported.has(unit) || !entries.includes(unit)),
  )
  return [
    ...scripts.filter(unit => unit.outline.holdsResources && !entries.includes(unit)),
    ...postOrder<Unit>([...units.flatMap(unit => live.of(unit).required), ...commonJs], order.needsOf),
  ]
}

/**
 * While a module awaits, those that do not import it go on. Code in one scope cannot, so it is right only if all that
 * follows an `await` depends on it.
 */
function runsInSequence(
  sequence: readonly Unit[],
  root: Root,
  wrapped: ReadonlySet<Unit>,
  { live, order }: Analysis,
): boolean {
  let waiting = new Set<Unit>()
  for (const unit of sequence) {
    if (order.waiting.has(unit) && (order.cyclic.has(unit) || wrapped.has(unit))) return false
    const waits = unit === root.unit || order.needsOf(unit).some(need => waiting.has(need))
    if (waiting.size > 0 && !waits && order.timingOf(unit) !== 'free') return false
    if (awaits(unit, live)) waiting = new Set([unit])
    else if (waits) waiting.add(unit)
  }
  return true
}
