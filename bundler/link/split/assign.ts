import { postOrder } from '../../records/traverse.ts'
import { loadsOf } from '../graph/order.ts'
import { isScript, viewsOf, type Unit } from '../graph/unit.ts'
import { isNativeImport, type Program } from '../graph/units.ts'
import { newChunk, type Chunk, type Layout, type Root } from './chunk.ts'
import { mergeSmallChunks } from './merge.ts'

/**
 * Puts the units that the same roots load into one chunk, so that no root loads code that it does not need.
 * `isOpen` tells the roots whose file may export more than their module does.
 */
export function assignChunks(program: Program, roots: readonly Root[], isOpen: (root: Root) => boolean): Layout {
  const loaders = new Map<Unit, number[]>()
  roots.forEach((root, index) => {
    for (const unit of root.reach) {
      if (!root.loaded.has(unit) && !loaders.get(unit)?.push(index)) loaders.set(unit, [index])
    }
  })
  const byLoaders = new Map(roots.map((root, index) => [String(index), root.chunk]))
  const chunkOf = new Map<Unit, Chunk>()
  for (const [unit, indexes] of loaders) {
    const key = indexes.join()
    const chunk = byLoaders.get(key) ?? newChunk()
    byLoaders.set(key, chunk)
    chunk.units.push(unit)
    chunkOf.set(unit, chunk)
  }
  if (roots.length === 1) return { roots, chunks: [roots[0].chunk], chunkOf }

  mergeSmallChunks(program, roots, chunkOf)
  for (const root of roots) if (!isOpen(root)) moveOutShared(root, roots, chunkOf, program)
  const dependencies = chunkDependencies(chunkOf)
  for (const root of roots) {
    const own = [...root.reach].filter(unit => !root.loaded.has(unit)).map(unit => chunkOf.get(unit) as Chunk)
    const isNew = (chunk: Chunk): boolean => chunk !== root.chunk && !chunk.units.some(unit => root.loaded.has(unit))
    root.imports = postOrder(new Set(own), chunk => [...dependencies(chunk)].filter(isNew)).filter(isNew)
  }
  return { roots, chunks: [...new Set([...roots.map(root => root.chunk), ...chunkOf.values()])], chunkOf }
}

export function chunkDependencies(chunkOf: ReadonlyMap<Unit, Chunk>): (chunk: Chunk) => ReadonlySet<Chunk> {
  const known = new Map<Chunk, Set<Chunk>>()
  return chunk => {
    const found = known.get(chunk) ?? new Set(chunk.units.flatMap(loadsOf).map(unit => chunkOf.get(unit) as Chunk))
    known.set(chunk, found)
    found.delete(chunk)
    return found
  }
}

/** A root's file exports what its module does and no more, so what lazy roots use of it moves to a chunk before it. */
function moveOutShared(root: Root, roots: readonly Root[], chunkOf: Map<Unit, Chunk>, program: Program): void {
  const { units } = root.chunk
  const positions = new Map(units.map((unit, index) => [unit, index]))
  let count = 0
  const take = (unit: Unit): void => {
    if (positions.has(unit) && hasCode(unit, program)) count = Math.max(count, Number(positions.get(unit)) + 1)
  }
  for (const other of roots)
    if (other !== root && units.some(unit => other.loaded.has(unit) || other.reach.has(unit))) other.reach.forEach(take)
  for (let index = 0; index < count; index++) {
    for (const unit of loadsOf(units[index])) count = Math.max(count, (positions.get(unit) ?? -1) + 1)
  }
  const shared = newChunk(units.splice(0, count))
  for (const unit of shared.units) chunkOf.set(unit, shared)
}

export function hasCode(unit: Unit, program: Program): boolean {
  if (!isScript(unit)) return unit.isIncluded && !isNativeImport(unit, program)
  return unit.isWrapped || unit.kind === 'cjs' || unit.liveStatements.includes(1) || viewsOf(unit).length > 0
}
