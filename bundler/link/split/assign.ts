import { postOrder } from '../../records/traverse.ts'
import { loadsOf, type Analysis } from '../graph/order.ts'
import { isScript, type Unit } from '../graph/unit.ts'
import { hasCode, indexChunks, isRootChunk, type Assignment, type Chunk, type Root } from './chunk.ts'
import { mergeSmallChunks } from './merge.ts'
import { nameUnits, type ChunkNames } from './manual.ts'

export interface SplitRules {
  /** Tells the roots whose file may export more than their module does. */
  isOpen(root: Root): boolean
  readonly chunkNames: ChunkNames
}

export function assignChunks(
  analysis: Analysis,
  roots: readonly Root[],
  wrapped: ReadonlySet<Unit>,
  rules: SplitRules,
): Assignment {
  const grouped = groupByLoaders(roots, nameUnits(rules.chunkNames, roots, analysis))
  if (grouped.length === 1) return { ...indexChunks(grouped), imports: new Map() }
  const parted = mergeSmallChunks(analysis, roots, grouped).flatMap(chunk =>
    !chunk.root
      ? chunk
      : rules.isOpen(chunk.root)
        ? keepNamesStill(chunk, roots, analysis, wrapped)
        : moveOutShared(chunk, roots, analysis, wrapped),
  )
  const index = indexChunks([...parted.filter(isRootChunk), ...parted.filter(chunk => !chunk.root)])
  const dependencies = chunkDependencies(index.chunkOf, analysis)
  const imports = new Map<Chunk, Chunk[]>()
  for (const file of index.rootChunks.values()) {
    const { reach, loaded } = file.root
    const own = [...reach].filter(unit => !loaded.has(unit)).map(unit => index.chunkOf.get(unit) as Chunk)
    const isNew = (chunk: Chunk): boolean => chunk !== file && !chunk.units.some(unit => loaded.has(unit))
    imports.set(file, postOrder(new Set(own), chunk => [...dependencies(chunk)].filter(isNew)).filter(isNew))
  }
  return { ...index, imports }
}

/** Puts the units that the same roots load into one chunk, so that no root loads code that it does not need. */
function groupByLoaders(roots: readonly Root[], named: ReadonlyMap<Unit, string>): Chunk[] {
  const loaders = new Map<Unit, number[]>()
  roots.forEach((root, index) => {
    for (const unit of root.reach) {
      if (!root.loaded.has(unit) && !loaders.get(unit)?.push(index)) loaders.set(unit, [index])
    }
  })
  const groups = new Map<string, Chunk & { units: Unit[] }>(
    roots.map((root, index) => [String(index), { root, units: [] }]),
  )
  for (const [unit, indexes] of loaders) {
    const name = named.get(unit)
    const key = name ? `named ${name}` : indexes.join()
    if (!groups.get(key)?.units.push(unit)) groups.set(key, { name, units: [unit] })
  }
  return [...groups.values()]
}

export function chunkDependencies(
  chunkOf: ReadonlyMap<Unit, Chunk>,
  analysis: Analysis,
): (chunk: Chunk) => ReadonlySet<Chunk> {
  const known = new Map<Chunk, Set<Chunk>>()
  return chunk => {
    const found =
      known.get(chunk) ??
      new Set(chunk.units.flatMap(unit => loadsOf(unit, analysis)).map(unit => chunkOf.get(unit) as Chunk))
    known.set(chunk, found)
    found.delete(chunk)
    return found
  }
}

/** A root's file exports what its module does and no more, so what lazy roots use of it moves to a chunk before it. */
function moveOutShared(
  { root, units }: Chunk,
  roots: readonly Root[],
  analysis: Analysis,
  wrapped: ReadonlySet<Unit>,
): Chunk[] {
  const positions = new Map(units.map((unit, index) => [unit, index]))
  let count = 0
  const take = (unit: Unit): void => {
    if (positions.has(unit) && hasCode(unit, analysis, wrapped))
      count = Math.max(count, Number(positions.get(unit)) + 1)
  }
  for (const other of roots)
    if (other !== root && units.some(unit => other.loaded.has(unit) || other.reach.has(unit))) other.reach.forEach(take)
  for (let index = 0; index < count; index++) {
    for (const unit of loadsOf(units[index], analysis)) count = Math.max(count, (positions.get(unit) ?? -1) + 1)
  }
  return [{ root, units: units.slice(count) }, ...(count > 0 ? [{ units: units.slice(0, count) }] : [])]
}

/** Below this much lazy source, fetching it all again after a release costs less than one more request does. */
const LEAST_LAZY_LENGTH = 50_000

/**
 * A page's script holds the names of the lazy chunks. If those imported it, an edit to one would rename them all. So
 * what they use moves to a chunk of its own, where that can be done without taking such a name along.
 */
function keepNamesStill(chunk: Chunk, roots: readonly Root[], analysis: Analysis, wrapped: ReadonlySet<Unit>): Chunk[] {
  const lazy = roots.filter(root => !root.isEntry)
  const own = new Set(
    lazy.flatMap(({ reach, loaded }) => [...reach].filter(unit => !loaded.has(unit))).filter(isScript),
  )
  const length = [...own].reduce((sum, unit) => sum + unit.module.record.source.length, 0)
  if (lazy.length < 2 || length < LEAST_LAZY_LENGTH) return [chunk]
  const parts = moveOutShared(chunk, roots, analysis, wrapped)
  const holdsName = (unit: Unit): boolean => analysis.live.of(unit).importedLazily.length > 0
  return parts[1]?.units.some(holdsName) ? [chunk] : parts
}
