import { postOrder } from '../../records/traverse.ts'
import { loadsOf, type Analysis, type Order } from '../graph/order.ts'
import type { ScriptUnit, Unit } from '../graph/unit.ts'
import type { Root } from './chunk.ts'

type Start = Omit<Root, 'loaded'>

const NOTHING: ReadonlySet<Unit> = new Set()

export function findRoots(analysis: Analysis): Root[] {
  const { program, live, order } = analysis
  const { splitting } = program.settings
  const injected = program.injected.filter(unit => live.includes(unit))
  const entries = new Set(program.entries)
  const units = new Set<ScriptUnit>(entries)
  const callers = new Map<Unit, Set<Start>>()
  const next = (unit: Unit): Unit[] =>
    splitting ? loadsOf(unit, analysis) : [...loadsOf(unit, analysis), ...live.of(unit).importedLazily]
  const roots: Start[] = []
  for (const unit of units) {
    const starts = [...injected, unit]
    const root = { unit, isEntry: entries.has(unit), starts, reach: new Set(postOrder(starts, next)) }
    roots.push(root)
    for (const caller of splitting ? root.reach : []) {
      for (const target of live.of(caller).importedLazily) {
        units.add(target)
        callers.set(target, (callers.get(target) ?? new Set()).add(root))
      }
    }
  }
  const loaded = findLoaded(roots, callers, order)
  return roots.map(root => ({ ...root, loaded: loaded.get(root) ?? NOTHING }))
}

export const isAsyncRoot = (root: Start, { waiting }: Order): boolean => root.starts.some(unit => waiting.has(unit))

/**
 * A lazy root can count on what every root that may import it has loaded. A root that awaits gives nothing of its own:
 * it may be waiting for this very import, and a chunk that imported it back would never run.
 */
function findLoaded(
  roots: readonly Start[],
  callers: ReadonlyMap<Unit, ReadonlySet<Start>>,
  order: Order,
): Map<Start, ReadonlySet<Unit>> {
  const known = new Map(roots.filter(root => root.isEntry).map(root => [root, NOTHING]))
  // Most roots have one importer, and share the set that it gives.
  const given = new Map<Start, ReadonlySet<Unit>>()
  const givenBy = (caller: Start): ReadonlySet<Unit> => {
    const before = known.get(caller) ?? NOTHING
    const units = given.get(caller) ?? (isAsyncRoot(caller, order) ? before : new Set([...before, ...caller.reach]))
    given.set(caller, units)
    return units
  }
  for (let hasChanged = true; hasChanged;) {
    hasChanged = false
    for (const root of roots) {
      const sources = root.isEntry ? [] : [...(callers.get(root.unit) ?? [])].filter(caller => known.has(caller))
      if (sources.length === 0) continue
      const [first, ...others] = new Set(sources.map(givenBy))
      const loaded =
        others.length > 0 ? new Set([...first].filter(unit => others.every(units => units.has(unit)))) : first
      if (loaded.size === known.get(root)?.size) continue
      hasChanged = true
      known.set(root, loaded)
      given.delete(root)
    }
  }
  return known
}
