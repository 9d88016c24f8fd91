import type { OutputInfo } from '../records/bundle.ts'
import type { Metafile } from '../records/metafile.ts'

export interface LinkedFile {
  /** Absolute. */
  readonly path: string
  readonly contents: Uint8Array
  describe(): OutputInfo
}

export interface LinkResult {
  readonly files: readonly LinkedFile[]
  /** Made when the `metafile` option is on. */
  readonly metafile: Metafile | undefined
  readonly mangleCache: Record<string, string | false> | undefined
}
