import { postOrder } from '../../records/traverse.ts'
import { loadsOf } from '../graph/order.ts'
import type { ScriptUnit, Unit } from '../graph/unit.ts'
import type { Program } from '../graph/units.ts'
import { newChunk, type Root } from './chunk.ts'

const NOTHING: ReadonlySet<Unit> = new Set()

export function findRoots(program: Program): Root[] {
  const { splitting } = program.settings
  const injected = program.injected.filter(unit => unit.isIncluded)
  const entries = new Set(program.entries)
  const units = new Set<ScriptUnit>(entries)
  const callers = new Map<Unit, Set<Root>>()
  const roots: Root[] = []
  for (const unit of units) {
    const starts = [...injected, unit]
    const reach = new Set(postOrder(starts, at => (splitting ? loadsOf(at) : [...loadsOf(at), ...at.importedLazily])))
    const root: Root = {
      unit,
      isEntry: entries.has(unit),
      starts,
      reach,
      loaded: NOTHING,
      chunk: newChunk(),
      imports: [],
    }
    root.chunk.root = root
    roots.push(root)
    for (const { importedLazily } of splitting ? reach : []) {
      for (const target of importedLazily) {
        units.add(target)
        callers.set(target, (callers.get(target) ?? new Set()).add(root))
      }
    }
  }
  findLoaded(roots, callers)
  return roots
}

export const isAsyncRoot = (root: Root): boolean => root.starts.some(unit => unit.isAsync)

/**
 * A lazy root can count on what every root that may import it has loaded. A root that awaits gives nothing of its own:
 * it may be waiting for this very import, and a chunk that imported it back would never run.
 */
function findLoaded(roots: readonly Root[], callers: ReadonlyMap<Unit, ReadonlySet<Root>>): void {
  const known = new Set(roots.filter(root => root.isEntry))
  // Most roots have one importer, and share the set that it gives.
  const given = new Map<Root, ReadonlySet<Unit>>()
  const givenBy = (caller: Root): ReadonlySet<Unit> => {
    const units =
      given.get(caller) ?? (isAsyncRoot(caller) ? caller.loaded : new Set([...caller.loaded, ...caller.reach]))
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
      if (known.has(root) && loaded.size === root.loaded.size) continue
      hasChanged = true
      known.add(root)
      given.delete(root)
      root.loaded = loaded
    }
  }
}
