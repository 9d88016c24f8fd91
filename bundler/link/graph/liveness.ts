import type { Binding, ScriptUnit, Unit, Variable } from './unit.ts'
import { EXPORTS, NAMESPACE, type Variables } from './variables.ts'

/** What stays of one unit. */
export interface LivePart {
  /** 1 for each that stays, by its index in the outline. */
  readonly statements: Uint8Array
  readonly mentions: Uint8Array
  /** The imports that its live code uses. This and the other lists may hold repeats. */
  readonly bindings: readonly Binding[]
  /** What its live `require()` and `import()` calls lead to. */
  readonly required: readonly ScriptUnit[]
  readonly importedLazily: readonly ScriptUnit[]
}

const NO_PART: LivePart = {
  statements: new Uint8Array(),
  mentions: new Uint8Array(),
  bindings: [],
  required: [],
  importedLazily: [],
}

/** What tree shaking leaves of a program. */
export class Liveness {
  readonly #parts: readonly (LivePart | undefined)[]
  readonly #live: ReadonlySet<Variable>
  readonly #variables: Variables

  constructor(parts: readonly (LivePart | undefined)[], live: ReadonlySet<Variable>, variables: Variables) {
    this.#parts = parts
    this.#live = live
    this.#variables = variables
  }

  includes(unit: Unit): boolean {
    return this.#parts[unit.index] !== undefined
  }

  of(unit: Unit): LivePart {
    return this.#parts[unit.index] ?? NO_PART
  }

  uses(variable: Variable): boolean {
    return this.#live.has(variable)
  }

  /** The variable that the linker made for a unit in this role, if it is used. */
  made(unit: Unit, role: string): Variable | undefined {
    const variable = this.#variables.madeFor(unit).get(role)
    return variable && this.#live.has(variable) ? variable : undefined
  }

  /** The objects that show an ES module's exports, of those that are used. */
  viewsOf(unit: Unit): Variable[] {
    if (this.#variables.madeFor(unit).size === 0) return []
    return [NAMESPACE, EXPORTS].flatMap(role => this.made(unit, role) ?? [])
  }
}
