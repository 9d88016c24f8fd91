import { postOrder } from '../../records/traverse.ts'
import type { Liveness } from '../graph/liveness.ts'
import { loadsOf, type Analysis } from '../graph/order.ts'
import { isScript, type Unit } from '../graph/unit.ts'
import type { Chunk, Root } from './chunk.ts'

/** A chunk that may still grow. */
interface Group extends Chunk {
  units: readonly Unit[]
  size: number
  /** The roots that fetch it. */
  readonly fetchers: Set<Root>
  /** Those, and the roots that find it loaded. */
  readonly holders: Set<Root>
}

/**
 * Merges each shared chunk under `minChunkSize` into the chunk where that wastes the fewest bytes. Code that a root
 * then loads without needing it does not run: keeping the order wraps it.
 */
export function mergeSmallChunks(
  analysis: Analysis,
  roots: readonly Root[],
  chunks: readonly Chunk[],
): readonly Chunk[] {
  const limit = analysis.program.settings.minChunkSize ?? 0
  if (limit <= 0) return chunks
  const groups = new Set(chunks.map(chunk => groupFor(chunk, roots, analysis.live)))
  const groupOf = new Map([...groups].flatMap(group => group.units.map(unit => [unit, group])))
  const dependenciesOf = (group: Group): Group[] =>
    [...new Set(group.units.flatMap(unit => loadsOf(unit, analysis)).map(unit => groupOf.get(unit)))].flatMap(other =>
      other && other !== group ? other : [],
    )
  for (const small of [...groups].sort((a, b) => a.size - b.size)) {
    if (small.root || small.name || small.size === 0 || small.size >= limit) continue
    const host = [...groups]
      .filter(other => other !== small && !other.name && other.size > 0 && canHost(other, small, limit))
      .sort((a, b) => waste(a, small) - waste(b, small))
      .find(other => staysWhole(other, small, dependenciesOf))
    if (!host) continue
    for (const unit of small.units) groupOf.set(unit, host)
    // A root's own module stays last in its chunk.
    host.units = host.root ? [...small.units, ...host.units] : [...host.units, ...small.units]
    host.size += small.size
    for (const root of strangers(small, host)) host.fetchers.add(root)
    for (const root of small.holders) host.holders.add(root)
    groups.delete(small)
  }
  return Array.from(groups, ({ root, name, units }) => ({ root, name, units }))
}

function groupFor(chunk: Chunk, roots: readonly Root[], live: Liveness): Group {
  const [unit] = chunk.units
  return {
    ...chunk,
    size: chunk.units.reduce((sum, member) => sum + sizeOf(member, live), 0),
    fetchers: new Set(roots.filter(root => root.reach.has(unit) && !root.loaded.has(unit))),
    holders: new Set(roots.filter(root => root.reach.has(unit) || root.loaded.has(unit))),
  }
}

/** The length of the code that stays, before it is minified. */
function sizeOf(unit: Unit, live: Liveness): number {
  if (!isScript(unit) || !live.includes(unit)) return 0
  const { statements } = live.of(unit)
  return unit.outline.statements.reduce((sum, { start, end }, index) => sum + statements[index] * (end - start), 0)
}

/** The roots that fetch `group`, and would get `other` with it for nothing. */
const strangers = (group: Group, other: Group): Root[] => [...group.fetchers].filter(root => !other.holders.has(root))

const waste = (a: Group, b: Group): number => strangers(a, b).length * b.size + strangers(b, a).length * a.size

const canHost = (host: Group, small: Group, limit: number): boolean =>
  strangers(small, host).length === 0 || (!host.root && host.size < limit)

/** Whether the merged chunk needs nothing that its roots lack, and no chunk that needs it in turn. */
function staysWhole(a: Group, b: Group, dependenciesOf: (group: Group) => Group[]): boolean {
  const isOther = (group: Group): boolean => group !== a && group !== b
  const needed = postOrder([...dependenciesOf(a), ...dependenciesOf(b)].filter(isOther), dependenciesOf)
  const fetchers = [...a.fetchers, ...b.fetchers]
  return needed.every(group => isOther(group) && fetchers.every(root => group.holders.has(root)))
}
