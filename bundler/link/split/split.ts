import type { Unit } from '../graph/unit.ts'
import type { Program } from '../graph/units.ts'
import { assignChunks, hasCode } from './assign.ts'
import type { Chunk, Layout, Root } from './chunk.ts'
import { keepOrder } from './keep-order.ts'
import { findRoots } from './roots.ts'
import { wrapUnits } from './wrap.ts'

/** Decides which file each unit goes to, and how it comes to run. */
export function split(program: Program, cyclic: ReadonlySet<Unit>, isOpen: (root: Root) => boolean): Layout {
  const roots = findRoots(program)
  wrapUnits(program, roots, cyclic)
  const layout = assignChunks(program, roots, isOpen)
  keepOrder(program, layout)
  const isFile = (chunk: Chunk): boolean =>
    chunk.root !== undefined ||
    chunk.units.some(unit => hasCode(unit, program)) ||
    chunk.steps.some(step => step.unit.isWrapped)
  const files = new Set(layout.chunks.filter(isFile))
  for (const root of roots) root.imports = root.imports.filter(chunk => files.has(chunk))
  return { ...layout, chunks: [...files] }
}
