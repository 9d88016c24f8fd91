import type { Namespace } from './definition.ts'

/** In an import cycle, a re-exported name may have no value yet. */
export function readExport(namespace: Namespace, name: string): unknown {
  try {
    return namespace[name]
  } catch {
    return undefined
  }
}
