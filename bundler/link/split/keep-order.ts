import { postOrder } from '../../records/traverse.ts'
import type { Unit } from '../graph/unit.ts'
import type { Program } from '../graph/units.ts'
import type { Chunk, Layout, Root, Step } from './chunk.ts'
import { evaluationOrder, wrap, wrapWaiting } from './wrap.ts'

/**
 * Gives each chunk its steps, such that every root runs its modules in the order of the unbundled program.
 *
 * A shared chunk runs as a whole and before the chunk that imports it, which may be too early for some of its modules.
 * So each root's run is played through. From the first step that is out of place, shared modules are wrapped: they then
 * run when their importer calls them. That repeats until all is in place.
 */
export function keepOrder(program: Program, layout: Layout): void {
  for (let hasChanged = true; hasChanged;) {
    planSteps(layout)
    hasChanged = layout.roots.filter(root => wrapMisplaced(root, program)).length > 0
    wrapWaiting(program)
  }
}

function planSteps({ roots, chunks, chunkOf }: Layout): void {
  const planned = new Map<Chunk, Set<Unit>>(chunks.map(chunk => [chunk, new Set()]))
  for (const chunk of chunks) chunk.steps = []
  const add = (chunk: Chunk | undefined, step: Step): void => {
    const units = chunk && planned.get(chunk)
    if (units && units.size < units.add(step.unit).size) chunk.steps.push(step)
  }
  for (const root of roots) {
    // The generator resumes once a need and all behind it have been placed, which is when its wrapper is to be called.
    function* visit(needs: readonly Unit[], importer: Unit | undefined): Generator<Unit> {
      for (const need of needs) {
        yield need
        if (need.isWrapped && !importer?.isWrapped)
          add(importer ? chunkOf.get(importer) : root.chunk, { unit: need, cause: importer ?? need })
      }
      if (importer && !importer.isWrapped) add(chunkOf.get(importer), { unit: importer, cause: importer })
    }
    postOrder(visit(root.starts, undefined), unit => visit(unit.needs, unit))
  }
}

/** Returns whether it wrapped anything. */
function wrapMisplaced(root: Root, program: Program): boolean {
  const shared = root.imports.flatMap(chunk => chunk.steps)
  const steps = [...shared, ...root.chunk.steps]
  if (shared.length === 0 && !steps.some(step => step.unit.isWrapped)) return false
  const misplaced = firstMisplaced(root, steps)
  if (misplaced === undefined) return false
  const wrapSome = (suspects: readonly Step[], isPicky: boolean): boolean => {
    let hasWrapped = false
    for (const { cause } of suspects) {
      if (cause.isWrapped || (isPicky && cause.timing === 'free' && !cause.needs.some(need => need.isWrapped))) continue
      wrap(cause, program)
      hasWrapped ||= cause.isWrapped
    }
    return hasWrapped
  }
  return wrapSome(shared.slice(misplaced), true) || wrapSome(steps.slice(misplaced), true) || wrapSome(steps, false)
}

/** The first step that writes out of turn, or that reads before something it should have seen was written. */
function firstMisplaced(root: Root, steps: readonly Step[]): number | undefined {
  const turns = new Map<Unit, number>()
  let written = 0
  // What was loaded may not have run if it is only ever required.
  const hasRun = (unit: Unit): boolean => root.loaded.has(unit) && !unit.isWrapped
  const ran = new Set(postOrder([...root.reach].filter(hasRun), unit => unit.needs))
  for (const unit of evaluationOrder(root)) {
    if (!ran.has(unit)) turns.set(unit, unit.timing === 'writes' ? written++ : written)
  }
  written = 0
  const isDue = (unit: Unit): boolean => unit.isWrapped && !ran.has(unit)
  for (const [index, step] of steps.entries()) {
    if (step.unit.isWrapped && !isDue(step.unit)) continue
    for (const unit of step.unit.isWrapped ? postOrder([step.unit], at => at.needs.filter(isDue)) : [step.unit]) {
      ran.add(unit)
      const turn = turns.get(unit) ?? Infinity
      if (unit.timing === 'writes' ? turn !== written++ : unit.timing === 'reads' && turn > written) return index
    }
  }
  return undefined
}
