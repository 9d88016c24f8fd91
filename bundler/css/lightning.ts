import type * as Lightning from 'lightningcss'
import { lazyLibrary } from '../lazy-library.ts'

export const lightning = lazyLibrary<typeof Lightning>('lightningcss')

const known = new Map<string, boolean>()

/** Whether lightningcss has a grammar for a property. It has no list to ask, so it is shown one declaration. */
export function isKnownProperty(name: string): boolean {
  if (!known.has(name)) {
    const Declaration = ({ property }: Lightning.Declaration): void => void known.set(name, property !== 'custom')
    lightning().transformStyleAttribute({
      code: Buffer.from(`${name}:0`),
      errorRecovery: true,
      visitor: { Declaration },
    })
  }
  return known.get(name) ?? false
}
