import type { Edit, Span } from '../text/edits.ts'
import type { Outline } from './outline.ts'
import type { VariableUse } from './uses.ts'

/** The local name of an `export default` that has none of its own. No variable can be called this. */
export const DEFAULT_LOCAL = '*default*'

/** A name of another module: `imported` is null for its whole namespace. */
export interface ImportedName extends Span {
  readonly importIndex: number
  readonly imported: string | null
}

export interface ImportBinding extends ImportedName {
  readonly local: string
}

export interface LocalExport extends Span {
  readonly name: string
  readonly local: string
}

/** `export { a } from`, `export * as a from`, or an import that is exported again. */
export interface Reexport extends ImportedName {
  readonly name: string
}

/** A `require()`, `require.resolve()` or `import()` of a constant, or an argument of `import.meta.hot.accept()`. */
export interface ImportCall extends Span {
  /** Unset for a call in a branch that never runs. */
  readonly importIndex: number | undefined
}

export interface AnonymousDefault {
  readonly form: 'expression' | 'function' | 'class'
  /** For an expression, the keywords that a declaration must replace; otherwise the empty span where a name goes. */
  readonly span: Span
}

/** JavaScript without types or JSX, and what the linkers need to know to splice it. Spans are in `code`. */
export interface Script {
  readonly code: string
  /** `none` has no trace of either kind. */
  readonly format: 'esm' | 'cjs' | 'none'
  /** What both linkers change: constants of `define` go in; the hashbang, `import` and `export` syntax come out. */
  readonly defineEdits: readonly Edit[]
  readonly syntaxEdits: readonly Edit[]
  readonly anonymousDefault: AnonymousDefault | undefined
  readonly importBindings: readonly ImportBinding[]
  readonly localExports: readonly LocalExport[]
  readonly reexports: readonly Reexport[]
  /** The import indexes of `export * from`. */
  readonly starExports: readonly number[]
  /** Every use of an import binding. Empty where there is an outline, whose sites cover them. */
  readonly importUses: readonly VariableUse[]
  /** How often each import binding is used. */
  readonly importUseCounts: readonly number[]
  readonly importCalls: readonly ImportCall[]
  /** Uses of the global `require` that are not among the import calls. */
  readonly requireUses: readonly VariableUse[]
  readonly importMetas: readonly Span[]
  readonly topLevelAwait: Span | undefined
  /** It calls `import.meta.hot.accept()` for itself. The dependencies that it accepts are its weak imports. */
  readonly acceptsItself: boolean
  /** Set when it accepts itself only by `import.meta.hot.acceptExports()`, for these names. */
  readonly acceptedExports?: readonly string[]
  /** Where each `import(address)` starts whose address is not a constant. */
  readonly computedImports?: readonly number[]
  /** Made for the static linker alone. */
  readonly outline?: Outline
}
