import { postOrder } from '../../scan/traverse.ts'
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
  const gives = (caller: Root, unit: Unit): boolean =>
    caller.loaded.has(unit) || (caller.reach.has(unit) && !isAsyncRoot(caller))
  for (let hasChanged = true; hasChanged;) {
    hasChanged = false
    for (const root of roots) {
      const sources = root.isEntry ? [] : [...(callers.get(root.unit) ?? [])].filter(caller => known.has(caller))
      if (sources.length === 0) continue
      const [first] = sources
      const candidates = known.has(root) ? [...root.loaded] : [...first.loaded, ...first.reach]
      const loaded = new Set(candidates.filter(unit => sources.every(caller => gives(caller, unit))))
      hasChanged ||= !known.has(root) || loaded.size < root.loaded.size
      known.add(root)
      root.loaded = loaded
    }
  }
}
