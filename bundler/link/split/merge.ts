import { postOrder } from '../../records/traverse.ts'
import { loadsOf } from '../graph/order.ts'
import { isScript, type Unit } from '../graph/unit.ts'
import type { Program } from '../graph/units.ts'
import type { Chunk, Root } from './chunk.ts'

interface Group {
  readonly chunk: Chunk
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
export function mergeSmallChunks({ settings }: Program, roots: readonly Root[], chunkOf: Map<Unit, Chunk>): void {
  const limit = settings.minChunkSize ?? 0
  if (limit <= 0) return
  const groups = new Map([...new Set(chunkOf.values())].map(chunk => [chunk, groupOf(chunk, roots)]))
  const dependenciesOf = ({ chunk }: Group): Group[] =>
    [...new Set(chunk.units.flatMap(loadsOf).map(unit => chunkOf.get(unit)))].flatMap(other =>
      other && other !== chunk ? (groups.get(other) ?? []) : [],
    )
  for (const small of [...groups.values()].sort((a, b) => a.size - b.size)) {
    if (small.chunk.root || small.size === 0 || small.size >= limit) continue
    const host = [...groups.values()]
      .filter(other => other !== small && other.size > 0 && canHost(other, small, limit))
      .sort((a, b) => waste(a, small) - waste(b, small))
      .find(other => staysWhole(other, small, dependenciesOf))
    if (!host) continue
    for (const unit of small.chunk.units) chunkOf.set(unit, host.chunk)
    // A root's own module stays last in its chunk.
    host.chunk.units = host.chunk.root
      ? [...small.chunk.units, ...host.chunk.units]
      : [...host.chunk.units, ...small.chunk.units]
    host.size += small.size
    for (const root of strangers(small, host)) host.fetchers.add(root)
    for (const root of small.holders) host.holders.add(root)
    groups.delete(small.chunk)
  }
}

function groupOf(chunk: Chunk, roots: readonly Root[]): Group {
  const [unit] = chunk.units
  return {
    chunk,
    size: chunk.units.reduce((sum, member) => sum + sizeOf(member), 0),
    fetchers: new Set(roots.filter(root => root.reach.has(unit) && !root.loaded.has(unit))),
    holders: new Set(roots.filter(root => root.reach.has(unit) || root.loaded.has(unit))),
  }
}

/** The length of the code that stays, before it is minified. */
function sizeOf(unit: Unit): number {
  if (!isScript(unit)) return 0
  return unit.outline.statements.reduce(
    (sum, { start, end }, index) => sum + unit.liveStatements[index] * (end - start),
    0,
  )
}

/** The roots that fetch `group`, and would get `other` with it for nothing. */
const strangers = (group: Group, other: Group): Root[] => [...group.fetchers].filter(root => !other.holders.has(root))

const waste = (a: Group, b: Group): number => strangers(a, b).length * b.size + strangers(b, a).length * a.size

const canHost = (host: Group, small: Group, limit: number): boolean =>
  strangers(small, host).length === 0 || (!host.chunk.root && host.size < limit)

/** Whether the merged chunk needs nothing that its roots lack, and no chunk that needs it in turn. */
function staysWhole(a: Group, b: Group, dependenciesOf: (group: Group) => Group[]): boolean {
  const isOther = (group: Group): boolean => group !== a && group !== b
  const needed = postOrder([...dependenciesOf(a), ...dependenciesOf(b)].filter(isOther), dependenciesOf)
  const fetchers = [...a.fetchers, ...b.fetchers]
  return needed.every(group => isOther(group) && fetchers.every(root => group.holders.has(root)))
}
