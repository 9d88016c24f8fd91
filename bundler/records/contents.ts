import type { Loader } from '../options/types.ts'
import type { SourceMap } from '../text/source-map.ts'
import type { Reference } from './requests.ts'

export interface Loaded {
  readonly contents: string | Uint8Array
  /** Unset when none is configured for the file. */
  readonly loader: Loader | undefined
  readonly resolveDir: string
  /** No plugin gave the contents. */
  readonly isFromDisk?: boolean
  readonly pluginData?: unknown
  readonly map?: SourceMap | undefined
  readonly references?: readonly Reference[]
}

export interface Transformed extends Loaded {
  /** First step first. */
  readonly maps: readonly SourceMap[]
  /** Every hook that ran has promised, with a `cacheKey`, to do the same another time. */
  readonly isRepeatable: boolean
}
