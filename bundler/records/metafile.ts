import type { ImportKind } from './requests.ts'

export interface MetafileInput {
  bytes: number
  imports: { path: string; kind: ImportKind; external?: boolean; original?: string; with?: Record<string, string> }[]
  format?: 'cjs' | 'esm'
  with?: Record<string, string>
}

export interface MetafileOutput {
  bytes: number
  inputs: Record<string, { bytesInOutput: number }>
  imports: { path: string; kind: ImportKind | 'file-loader'; external?: boolean }[]
  exports: string[]
  entryPoint?: string
  cssBundle?: string
}

export interface Metafile {
  inputs: Record<string, MetafileInput>
  outputs: Record<string, MetafileOutput>
}
