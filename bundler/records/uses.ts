import type { Span } from '../text/edits.ts'

/** What stands around a variable, which decides how other text can take its place. */
export type UseRole =
  /** Any expression will do. */
  | 'value'
  /** `a()` or a tagged template: a property in its place would pass a `this`. */
  | 'callee'
  /** A callee that starts a statement, where a parenthesis could continue the line before. */
  | 'leading-callee'
  /** `{ a }`: the key must stay. */
  | 'shorthand'

export interface VariableUse extends Span {
  readonly name: string
  readonly role: UseRole
}
