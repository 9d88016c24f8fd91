import type { Analysis } from '../graph/order.ts'
import { assignChunks, type SplitRules } from './assign.ts'
import { hasCode, type Chunk, type Layout } from './chunk.ts'
import { keepOrder } from './keep-order.ts'
import { findRoots } from './roots.ts'
import { findWrapped } from './wrap.ts'

/** Decides which file each unit goes to, and how it comes to run. */
export function split(analysis: Analysis, rules: SplitRules): Layout {
  const roots = findRoots(analysis)
  const wrapped = findWrapped(analysis, roots)
  const assignment = assignChunks(analysis, roots, wrapped, rules)
  return withoutEmptyChunks({ ...assignment, ...keepOrder(analysis, assignment, wrapped) }, analysis)
}

function withoutEmptyChunks(layout: Layout, analysis: Analysis): Layout {
  const { steps, wrapped } = layout
  const isFile = (chunk: Chunk): boolean =>
    chunk.root !== undefined ||
    chunk.units.some(unit => hasCode(unit, analysis, wrapped)) ||
    (steps.get(chunk) ?? []).some(step => wrapped.has(step.unit))
  const files = new Set(layout.chunks.filter(isFile))
  const imports = new Map(Array.from(layout.imports, ([chunk, list]) => [chunk, list.filter(other => files.has(other))]))
  return { ...layout, chunks: [...files], imports }
}
