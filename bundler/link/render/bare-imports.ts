import { postOrder } from '../../records/traverse.ts'
import { isNativeImport } from '../graph/units.ts'
import type { Chunk } from '../split/chunk.ts'
import type { ChunkContext } from './context.ts'

/**
 * The chunks that a root's file has to name. It takes nothing from most of those that it loads, and a hash does not
 * compress, so each is left to the chunks that do import it wherever all still runs in the same order.
 */
export function importsToName(context: ChunkContext, sourcesOf: (chunk: Chunk) => readonly Chunk[]): readonly Chunk[] {
  const { chunk: root, layout, order, namer, program } = context
  const all = layout.imports.get(root) ?? []
  // Only an app preloads, and so finds them without a chain of requests.
  const { minifySyntax, modulePreload } = program.settings
  if (!namer.isApp || !minifySyntax || modulePreload === false || order.waiting.size > 0) return all
  const used = new Set(sourcesOf(root))
  const waiting = new Set(all)
  const timed = all.filter(chunk => isTimed(chunk, context))
  const named: Chunk[] = []
  const runOf = (chunk: Chunk): Chunk[] => postOrder([chunk], at => sourcesOf(at).filter(other => waiting.has(other)))
  const name = (chunk: Chunk): void => {
    named.push(chunk)
    for (const ran of runOf(chunk)) waiting.delete(ran)
  }
  for (const chunk of all.filter(each => used.has(each) || each === timed.at(-1))) {
    for (;;) {
      const due = timed.filter(each => waiting.has(each))
      const isInOrder = runOf(chunk)
        .filter(each => due.includes(each))
        .every((each, index) => each === due[index])
      if (isInOrder) break
      name(due[0])
    }
    if (waiting.has(chunk)) name(chunk)
  }
  return named
}

/** Whether it would show if a chunk ran at another time. */
function isTimed(chunk: Chunk, { layout, order, program }: ChunkContext): boolean {
  const steps = layout.steps.get(chunk) ?? []
  return (
    steps.some(({ unit }) => layout.wrapped.has(unit) || order.timingOf(unit) !== 'free') ||
    chunk.units.some(
      unit => isNativeImport(unit, program) || order.needsOf(unit).some(need => isNativeImport(need, program)),
    )
  )
}
