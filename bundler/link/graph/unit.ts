import type { Outline } from '../../records/outline.ts'
import type { External, LoadedModule } from '../../records/module.ts'
import { outlineOf, type Facts, type FactsOf } from './facts.ts'

/** A top-level variable of the output. It gets its name in each chunk that uses it. */
export interface Variable {
  readonly owner: Unit
  /** The name that it would like. */
  readonly name: string
  /** Its index in the outline's names; unset for one that the linker makes. */
  readonly index: number | undefined
  /** What the linker made it for. */
  readonly role?: string
}

/** The modules that an import passes through, from the one that it names to the one that declares the value. */
export interface Route {
  readonly unit: Unit
  readonly next: Route | undefined
}

/** What a name in the code stands for. */
export interface Binding {
  /** Unset for a constant. */
  readonly variable: Variable | undefined
  /** The value is this property of the variable, known only at run time. */
  readonly property?: string
  readonly constant?: string
  readonly route: Route | undefined
  /** How many of a mention's members it stands for, too. */
  readonly members: number
}

interface UnitBase {
  /** Its place among the program's units, by which later steps keep what they find out about it. */
  readonly index: number
  readonly name: string
  /** False where its package allows it to go if nothing of it is used. */
  readonly hasSideEffects: boolean
}

/** A module as one program sees it. It outlasts an edit that keeps the module's shape, so it holds no part of a record. */
export class ScriptUnit implements UnitBase {
  readonly index: number
  readonly kind: 'esm' | 'cjs'
  readonly name: string
  readonly hasSideEffects: boolean
  readonly module: LoadedModule
  /** What each of its import records leads to. */
  readonly targets: readonly Imported[]
  readonly #factsOf: FactsOf

  constructor(parts: Pick<ScriptUnit, 'index' | 'kind' | 'module' | 'targets'>, factsOf: FactsOf) {
    const { module } = parts
    this.index = parts.index
    this.kind = parts.kind
    this.name = factsOf(module).name
    // A stylesheet is imported for nothing but its effect, whatever its package says.
    this.hasSideEffects = module.sideEffects || module.record.style !== undefined
    this.module = module
    this.targets = parts.targets
    this.#factsOf = factsOf
  }

  get outline(): Outline {
    return outlineOf(this.module)
  }

  get facts(): Facts {
    return this.#factsOf(this.module)
  }
}

/** Stands between `import` statements and a CommonJS or external module: it loads that once and holds its exports. */
export interface BridgeUnit extends UnitBase {
  readonly kind: 'bridge'
  readonly source: ScriptUnit | Outside
}

export type Unit = ScriptUnit | BridgeUnit

/** A module that the output imports at run time. */
export interface Outside extends External {
  readonly with: Readonly<Record<string, string>> | undefined
  /** For the `copy` loader, the module whose file it is. */
  readonly copy?: LoadedModule
}

/** Unset where a call could not be resolved, or only names a module. */
export type Imported = Unit | Outside | undefined

export const isUnit = (target: Imported): target is Unit => target !== undefined && 'kind' in target
export const isScript = (unit: Unit): unit is ScriptUnit => unit.kind !== 'bridge'
