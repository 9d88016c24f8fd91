import type { LoadedModule } from '../../records/module.ts'
import type { SourceMap } from '../../text/source-map.ts'
import type { MetafileOutput } from '../../records/metafile.ts'

export type Language = 'js' | 'css'

export interface OutputImport {
  /** Another output, or the path of an external module. */
  readonly target: Output | string
  readonly kind: MetafileOutput['imports'][number]['kind']
}

/** A file of the build, filled in as linking goes on. */
export interface Output {
  /** Absolute. Until all is hashed, `placeholder` stands for the hash, here and in every text that refers to it. */
  path: string
  readonly placeholder: string
  /** Unset for a page or an asset. */
  language: Language | undefined
  contents: string | Uint8Array
  /** Its sources are spelled as its file will hold them. */
  map: SourceMap | undefined
  /** The text of its `.LEGAL.txt` file. */
  legalText: string | undefined
  /** The outputs that it names, whose hashes therefore go into its own. */
  readonly references: Set<Output>
  readonly imports: OutputImport[]
  exports: readonly string[]
  /** How many bytes each module gave. */
  readonly inputs: Map<LoadedModule, number>
  entryPoint: LoadedModule | undefined
  cssBundle: Output | undefined
}
