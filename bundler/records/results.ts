import type { Metafile } from './metafile.ts'
import type { Message } from '../messages/message.ts'
import type { PlainOptions, TransformOptions } from '../options/types.ts'

export interface OutputFile {
  path: string
  contents: Uint8Array
  hash: string
  /** `contents` as text. It follows when `contents` is replaced. */
  readonly text: string
}

/** `undefined`, unless the options are known to ask for the value. */
type UnsetUnless<Given, Asking> = Given extends Asking ? never : undefined

export type MangleCache = Record<string, string | false>

export interface BuildResult<Options extends PlainOptions = PlainOptions> {
  errors: Message[]
  warnings: Message[]
  outputFiles: OutputFile[] | UnsetUnless<Options['write'], false>
  metafile: Metafile | UnsetUnless<Options['metafile'], true>
  mangleCache: MangleCache | UnsetUnless<Options['mangleCache'], object>
}

export interface TransformResult<Options extends TransformOptions = TransformOptions> {
  code: string
  map: string
  warnings: Message[]
  mangleCache: MangleCache | UnsetUnless<Options['mangleCache'], object>
  legalComments: string | UnsetUnless<Options['legalComments'], 'external'>
}
