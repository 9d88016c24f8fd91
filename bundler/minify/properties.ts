import type { Settings } from '../options/settings.ts'
import type { LoadedModule } from '../scan/module.ts'

/** The `mangleCache` of a build: the short name of each property, or false for one that keeps its own. */
export type PropertyNames = Record<string, string | false>

/** Chooses the names for `mangleProps`, once for all chunks. */
export function nameProperties(_modules: readonly LoadedModule[], settings: Settings): PropertyNames | undefined {
  return settings.mangleCache
}
