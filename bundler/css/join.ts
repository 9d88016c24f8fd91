import type { Problems } from '../messages/message.ts'
import type { Settings } from '../options/settings.ts'
import type { LoadedModule } from '../scan/module.ts'
import type { SourceMap } from '../text/source-map.ts'

export interface JoinOptions {
  readonly settings: Settings
  readonly sourcemap: boolean
  /** The URL, as the joined sheet must spell it, of a module with an `asset`. */
  urlOf(asset: LoadedModule): string
}

export interface JoinedStyles {
  readonly code: string
  /** Its sources are module ids. */
  readonly map: SourceMap | undefined
  /** How much of the code each module gave, imported ones included, in order. */
  readonly bytes: ReadonlyMap<LoadedModule, number>
  readonly legalComments: readonly string[]
}

/** One stylesheet from `roots`, given in cascade order, and all that they `@import`. Both linkers use it. */
export function joinStyles(roots: readonly LoadedModule[], _options: JoinOptions, _problems: Problems): JoinedStyles {
  const sheets = roots.map(root => root.record.style?.code ?? '')
  const bytes = new Map(roots.map((root, index) => [root, sheets[index].length]))
  return { code: sheets.join('\n'), map: undefined, bytes, legalComments: [] }
}
