import type { LoadedModule } from '../../records/module.ts'
import { applyEdits, type Edit } from '../../text/edits.ts'
import type { Unit } from '../graph/unit.ts'

/** Whole lines of a chunk: the linker's own, or what edits have made of a module's script. */
export type Piece = string | Spliced

export interface Spliced {
  readonly text: string
  readonly module: LoadedModule
  readonly edits: readonly Edit[]
}

/** Whole statements of a chunk, all for one unit: its code, its namespaces, its wrapper or a call of that. */
export interface Section {
  readonly unit: Unit
  readonly role: 'code' | 'views' | 'wrapper' | 'call'
  readonly pieces: readonly Piece[]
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
