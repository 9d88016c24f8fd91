import { postOrder } from '../../records/traverse.ts'
import type { Analysis, Order } from '../graph/order.ts'
import type { Unit } from '../graph/unit.ts'
import { isNativeImport } from '../graph/units.ts'
import type { Assignment, Chunk, Root, RootChunk, Schedule, Step } from './chunk.ts'
import { evaluationOrder, wrapping } from './wrap.ts'

/**
 * Gives each chunk its steps, such that every root runs its modules in the order of the unbundled program.
 *
 * A shared chunk runs as a whole and before the chunk that imports it, which may be too early for some of its modules.
 * So each root's run is played through. From the first step that is out of place, shared modules are wrapped: they then
 * run when their importer calls them. That repeats until all is in place.
 */
export function keepOrder(analysis: Analysis, assignment: Assignment, atFirst: ReadonlySet<Unit>): Schedule {
  for (let wrapped = atFirst; ;) {
    const steps = planSteps(assignment, wrapped, analysis.order)
    const next = new Set(wrapped)
    for (const file of assignment.rootChunks.values()) {
      const shared = (assignment.imports.get(file) ?? []).flatMap(chunk => steps.get(chunk) ?? [])
      wrapMisplaced(file, shared, steps.get(file) ?? [], next, analysis)
    }
    if (next.size === wrapped.size) return { steps, wrapped }
    wrapped = wrapping(next, analysis)
  }
}

function planSteps(
  { rootChunks, chunks, chunkOf }: Assignment,
  wrapped: ReadonlySet<Unit>,
  order: Order,
): Schedule['steps'] {
  const planned = new Map(chunks.map(chunk => [chunk, new Map<Unit, Step>()]))
  const add = (chunk: Chunk | undefined, step: Step): void => {
    const steps = chunk && planned.get(chunk)
    if (steps && !steps.has(step.unit)) steps.set(step.unit, step)
  }
  for (const file of rootChunks.values()) {
    // The generator resumes once a need and all behind it have been placed, which is when its wrapper is to be called.
    function* visit(needs: readonly Unit[], importer: Unit | undefined): Generator<Unit> {
      const isInPlace = !importer || !wrapped.has(importer)
      for (const need of needs) {
        yield need
        if (isInPlace && wrapped.has(need))
          add(importer ? chunkOf.get(importer) : file, { unit: need, cause: importer ?? need })
      }
      if (importer && isInPlace) add(chunkOf.get(importer), { unit: importer, cause: importer })
    }
    postOrder(visit(file.root.starts, undefined), unit => visit(order.needsOf(unit), unit))
  }
  return new Map(Array.from(planned, ([chunk, steps]) => [chunk, [...steps.values()]]))
}

/** Adds to `wrapped` the fewest units that may put one root's run right. */
function wrapMisplaced(
  { root }: RootChunk,
  shared: readonly Step[],
  own: readonly Step[],
  wrapped: Set<Unit>,
  { program, order }: Analysis,
): void {
  const steps = [...shared, ...own]
  if (shared.length === 0 && !steps.some(step => wrapped.has(step.unit))) return
  const misplaced = firstMisplaced(root, steps, wrapped, order)
  if (misplaced === undefined) return
  const isHarmless = (unit: Unit): boolean =>
    order.timingOf(unit) === 'free' && !order.needsOf(unit).some(need => wrapped.has(need))
  const attempts = [shared.slice(misplaced), steps.slice(misplaced), steps]
  const before = wrapped.size
  for (const suspects of attempts) {
    for (const { cause } of suspects) {
      if (!isNativeImport(cause, program) && (suspects === steps || !isHarmless(cause))) wrapped.add(cause)
    }
    if (wrapped.size > before) return
  }
}

/** The first step that writes out of turn, or that reads before something it should have seen was written. */
function firstMisplaced(
  root: Root,
  steps: readonly Step[],
  wrapped: ReadonlySet<Unit>,
  order: Order,
): number | undefined {
  const { needsOf, timingOf } = order
  const turns = new Map<Unit, number>()
  let written = 0
  // What was loaded may not have run if it is only ever required.
  const hasRun = (unit: Unit): boolean => root.loaded.has(unit) && !wrapped.has(unit)
  const ran = new Set(postOrder([...root.reach].filter(hasRun), needsOf))
  for (const unit of evaluationOrder(root, order)) {
    if (!ran.has(unit)) turns.set(unit, timingOf(unit) === 'writes' ? written++ : written)
  }
  written = 0
  const isDue = (unit: Unit): boolean => wrapped.has(unit) && !ran.has(unit)
  for (const [index, step] of steps.entries()) {
    const isCall = wrapped.has(step.unit)
    if (isCall && !isDue(step.unit)) continue
    for (const unit of isCall ? postOrder([step.unit], at => needsOf(at).filter(isDue)) : [step.unit]) {
      ran.add(unit)
      const [turn, timing] = [turns.get(unit) ?? Infinity, timingOf(unit)]
      if (timing === 'writes' ? turn !== written++ : timing === 'reads' && turn > written) return index
    }
  }
  return undefined
}
