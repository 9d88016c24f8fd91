import { markedName, PROPERTY_MARK } from '../../compile/rewrite/properties.ts'
import type { Settings } from '../../options/settings.ts'
import type { LoadedModule } from '../../records/module.ts'
import type { Edit } from '../../text/edits.ts'
import { isBindingName } from '../../text/identifiers.ts'

/** The `mangleCache` of a build: the short name of each property, or false for one that keeps its own. */
export type PropertyNames = Record<string, string | false>

const FIRST_CHARACTERS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_$'
const CHARACTERS = `${FIRST_CHARACTERS}0123456789`

/** Chooses the names for `mangleProps`, once for all chunks. The most used properties get the shortest. */
export function nameProperties(modules: readonly LoadedModule[], settings: Settings): PropertyNames | undefined {
  const { mangleProps, mangleCache = {} } = settings
  if (!mangleProps) return settings.mangleCache
  const counts = new Map<string, number>()
  const taken = new Set(Object.entries(mangleCache).map(([name, short]) => short || name))
  for (const { record } of modules) {
    for (const [name, count] of Object.entries(record.properties ?? {})) {
      if (count === 0) taken.add(name)
      else if (!Object.hasOwn(mangleCache, name)) counts.set(name, (counts.get(name) ?? 0) + count)
    }
  }
  const names = { ...mangleCache }
  let next = 0
  for (const [name] of [...counts].sort((a, b) => b[1] - a[1])) {
    while (taken.has(nthName(next)) || !isBindingName(nthName(next))) next++
    names[name] = nthName(next++)
  }
  return names
}

function nthName(index: number): string {
  let name = FIRST_CHARACTERS[index % FIRST_CHARACTERS.length]
  for (
    let rest = Math.floor(index / FIRST_CHARACTERS.length);
    rest > 0;
    rest = Math.floor((rest - 1) / CHARACTERS.length)
  ) {
    name += CHARACTERS[(rest - 1) % CHARACTERS.length]
  }
  return name
}

/** Replaces the marks that compiling left. */
export function propertyEdits(code: string, names: PropertyNames): Edit[] {
  return Array.from(code.matchAll(PROPERTY_MARK), ({ 0: mark, 1: hex, index }) => {
    const name = markedName(hex)
    return { start: index, end: index + mark.length, text: (Object.hasOwn(names, name) && names[name]) || name }
  })
}
