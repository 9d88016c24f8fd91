import type { Metafile } from '../records/metafile.ts'

export interface LinkedFile {
  /** Absolute; or `<stdout>` when neither `outfile` nor `outdir` is set. */
  readonly path: string
  readonly contents: Uint8Array
}

export interface LinkResult {
  readonly files: readonly LinkedFile[]
  /** Made when the `metafile` option is on. */
  readonly metafile: Metafile | undefined
  readonly mangleCache: Record<string, string | false> | undefined
}
