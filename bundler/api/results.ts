import type { Metafile } from '../link/metafile.ts'
import type { Message } from '../messages/message.ts'

export interface OutputFile {
  path: string
  contents: Uint8Array
  hash: string
  readonly text: string
}

export interface BuildResult {
  errors: Message[]
  warnings: Message[]
  outputFiles: OutputFile[] | undefined
  metafile: Metafile | undefined
  mangleCache: Record<string, string | false> | undefined
}
