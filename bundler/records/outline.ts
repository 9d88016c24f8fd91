import type { Edit, Span } from '../text/edits.ts'
import type { VariableUse } from './uses.ts'
import type { Sites } from './sites.ts'

/** A name of the module's own scope. */
export interface TopLevelName {
  readonly name: string
  /** For an import, its index in `importBindings`. */
  readonly importBinding: number | undefined
  /** The statements that must stay if it is used: those that declare it, and those that change nothing else. */
  readonly statements: readonly number[]
  readonly isLexical: boolean
  readonly isReassigned: boolean
  /** The string that it holds for good, as written. */
  readonly literal: string | undefined
  /** It is a function that does nothing, or is marked `@__NO_SIDE_EFFECTS__`. */
  readonly hasPureCalls: boolean
  /** It is a function that returns its argument, and calls of it are to be left out. */
  readonly isIdentity: boolean
  /** It is a plain function that can be written where it is called. */
  readonly isMovable: boolean
  /** For a constant, the mention that it is a second name for; or its value, if that is a flag, a small number or a short word. */
  readonly standsFor: number | string | undefined
}

/** `a`, or `a.b.c` for an import, which may turn out to be a namespace or an enum. */
export interface Mention {
  /** An index in `names`. The first mentions are the bare names, in the same order. */
  readonly name: number
  readonly members: readonly string[]
}

/** How running a statement relates to the rest of the program. */
export type Effect =
  /** It gives the same result whenever it runs. */
  | 'none'
  /** It changes nothing, but may see what others have changed, such as a polyfilled global. */
  | 'reads'
  | 'writes'

/** A top-level statement, or one declarator of it, with the comments before it. Together they tile the code. */
export interface Statement extends Span {
  /** `syntax` is a run of directives, imports and export lists: nothing of it is copied. */
  readonly form: 'syntax' | 'function' | 'class' | 'other'
  /** Where its first token stands. */
  readonly codeStart: number
  /** It relies on what follows to end it. */
  readonly isOpen: boolean
  /** For a declarator after the first, the keyword that it needs to stand alone. */
  readonly keyword: string | undefined
  /** For a function or class, the index of its name. */
  readonly declares: number | undefined
  readonly mentions: readonly number[]
  /** Assuming that the members of `evaluates` are exports or enum members, and that `calls` are pure. */
  readonly effect: Effect
  readonly evaluates: readonly number[]
  readonly calls: readonly number[]
}

/** A function or class without a name of its own, which gets that of the top-level variable it is assigned to. */
export interface NamedValue extends Span {
  readonly name: number
}

/** What the static linker needs to shake, rename and wrap a script without parsing it again. */
export interface Outline {
  readonly statements: readonly Statement[]
  readonly names: readonly TopLevelName[]
  readonly mentions: readonly Mention[]
  /** Uses and declarations alike. */
  readonly sites: Sites
  /** They turn the declarations of top-level names into assignments, for code that goes into a wrapper. */
  readonly hoistingEdits: readonly Edit[]

  /** Listed only under `keepNames`. */
  readonly namedValues: readonly NamedValue[]
  readonly globalNames: readonly string[]
  readonly innerNames: readonly string[]
  readonly hashbang: string | undefined
  /** As written, with their quotes. */
  readonly directives: readonly string[]
  readonly legalComments: readonly Span[]
  /** `//# sourceMappingURL=` and its kin, which would describe the wrong file. */
  readonly mapComments: readonly Span[]
  readonly topLevelThis: readonly Span[]
  /** Uses of `URL_PLACEHOLDER`. */
  readonly urlUses: readonly Span[]
  /** The `import` of each `import()`, whatever its argument. */
  readonly importKeywords: readonly Span[]
  /** Every variable named `exports`, in any scope. */
  readonly exportsUses: readonly VariableUse[]
  /** For CommonJS: the exports that are functions with no `this`, or the index of the import that it is a stand-in for. */
  readonly plainFunctions: readonly string[]
  readonly forwardsTo: number | undefined
  /** It has a `using` at its top level, which must end when the module does. */
  readonly holdsResources: boolean
  readonly hasDirectEval: boolean
}

const BARE_MENTIONS: Mention[] = []

/** A new list of the mentions that every outline starts with. The mentions themselves are shared. */
export function bareMentions(count: number): Mention[] {
  for (let name = BARE_MENTIONS.length; name < count; name++) BARE_MENTIONS.push({ name, members: [] })
  return BARE_MENTIONS.slice(0, count)
}
