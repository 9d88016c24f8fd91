import type { LoadedModule } from '../../records/module.ts'
import { applyEdits, type Edit } from '../../text/edits.ts'

/** Whole lines of a chunk: the linker's own, or what edits have made of a module's script. */
export type Piece = string | Spliced

export interface Spliced {
  readonly text: string
  readonly module: LoadedModule
  readonly edits: readonly Edit[]
}

export interface ModuleText {
  /** The function declarations of a module in a wrapper, which stay outside it. */
  readonly functions: readonly Piece[]
  readonly body: readonly Piece[]
}

export const textOf = (piece: Piece): string => (typeof piece === 'string' ? piece : piece.text)

export function splice(module: LoadedModule, edits: readonly Edit[]): Spliced {
  const text = applyEdits(module.record.script.code, edits)
  return { text: text === '' || text.endsWith('\n') ? text : `${text}\n`, module, edits }
}
