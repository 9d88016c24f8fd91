import type { Analysis } from '../graph/order.ts'
import type { Unit } from '../graph/unit.ts'
import { findComponents } from '../graph/walks.ts'
import { assignChunks, chunkDependencies, type SplitRules } from './assign.ts'
import { hasCode, type Assignment, type Chunk, type Layout } from './chunk.ts'
import { keepOrder } from './keep-order.ts'
import { findRoots } from './roots.ts'
import { findWrapped, wrapping } from './wrap.ts'

/** Decides which file each unit goes to, and how it comes to run. */
export function split(analysis: Analysis, rules: SplitRules): Layout {
  const roots = findRoots(analysis)
  const wrapped = findWrapped(analysis, roots)
  const assignment = assignChunks(analysis, roots, wrapped, rules)
  const schedule = keepOrder(
    analysis,
    assignment,
    wrapping([...wrapped, ...inChunkCycles(assignment, analysis)], analysis),
  )
  return withoutEmptyChunks({ ...assignment, ...schedule }, analysis)
}

/** Named chunks can import each other, and then either may run first. So they only define, and roots call. */
function inChunkCycles({ chunks, chunkOf }: Assignment, analysis: Analysis): Unit[] {
  if (!chunks.some(chunk => chunk.name)) return []
  const dependencies = chunkDependencies(chunkOf, analysis)
  const cycles = findComponents(chunks, chunk => [...dependencies(chunk)]).filter(cycle => cycle.length > 1)
  return cycles.flat().flatMap(chunk => chunk.units)
}

function withoutEmptyChunks(layout: Layout, analysis: Analysis): Layout {
  const { steps, wrapped } = layout
  const isFile = (chunk: Chunk): boolean =>
    chunk.root !== undefined ||
    chunk.units.some(unit => hasCode(unit, analysis, wrapped)) ||
    (steps.get(chunk) ?? []).some(step => wrapped.has(step.unit))
  const files = new Set(layout.chunks.filter(isFile))
  const imports = new Map(
    Array.from(layout.imports, ([chunk, list]) => [chunk, list.filter(other => files.has(other))]),
  )
  return { ...layout, chunks: [...files], imports }
}
