import type { MetafileOutput } from '../../records/metafile.ts'
import type { LoadedModule } from '../../records/module.ts'
import type { SourceMap } from '../../text/source-map.ts'

export type Language = 'js' | 'css'

/** A file of the build, from the moment that it has a name. */
export interface Output {
  readonly kind: 'script' | 'style' | 'page' | 'asset'
  /** Absolute. Until all is hashed, `placeholder` stands for the hash, here and in every text that refers to it. */
  readonly path: string
  /** Unset if the path has no hash to come. */
  readonly placeholder: string | undefined
  readonly name: string
  /** The module that it stands for. */
  readonly source: LoadedModule | undefined
  readonly page?: LoadedModule | undefined
  readonly isEntry: boolean
}

export interface OutputImport {
  /** Another output, or the path of an external module. */
  readonly target: Output | string
  readonly kind: MetafileOutput['imports'][number]['kind']
}

/** How an output relates to the modules and to the other outputs. */
export interface Relations {
  /** The outputs that it names, whose hashes therefore go into its own. */
  readonly references: ReadonlySet<Output>
  readonly imports: readonly OutputImport[]
  readonly exports: readonly string[]
  /** For a root's file, the stylesheets that it loads with, in cascade order. */
  readonly sheets: readonly Output[]
  /** For a root's file that is linked by hand, the one stylesheet to link with it. */
  readonly cssBundle?: Output | undefined
}

export interface InputShare {
  /** How many bytes the module gave, before and after minifying. */
  readonly linked: number
  readonly finished: number
}

/** An output with its contents. */
export interface Written extends Relations {
  readonly file: Output
  readonly contents: string | Uint8Array
  /** Its sources are spelled as its file will hold them. */
  readonly map?: SourceMap | undefined
  /** The text of its `.LEGAL.txt` file. */
  readonly legalText?: string | undefined
  readonly inputs: () => ReadonlyMap<LoadedModule, InputShare>
}

export const NO_RELATIONS: Relations = { references: new Set(), imports: [], exports: [], sheets: [] }

export const wholeInput =
  (module: LoadedModule, bytes: number): Written['inputs'] =>
  () =>
    new Map([[module, { linked: bytes, finished: bytes }]])
