import type { Outline, TopLevelName } from '../../records/outline.ts'
import type { External, LoadedModule } from '../../records/module.ts'
import { identifierFor, outlineOf, readFacts, type Facts } from './facts.ts'

/** A top-level variable of the output. It gets its name in each chunk that uses it. */
export interface Variable {
  readonly owner: Unit
  /** The name that it would like. */
  readonly name: string
  /** Its index in the outline's names; unset for one that the linker makes. */
  readonly index: number | undefined
  /** What the linker made it for. */
  readonly role: string | undefined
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
  readonly property: string | undefined
  readonly constant: string | undefined
  readonly route: Route | undefined
  /** How many of a mention's members it stands for, too. */
  readonly members: number
}

/** All bindings are made by these three, so that they have one layout. */
export const bindingTo = (variable: Variable, route?: Route, property?: string): Binding => ({
  variable,
  property,
  constant: undefined,
  route,
  members: 0,
})

export const constantBinding = (constant: string): Binding => ({
  variable: undefined,
  property: undefined,
  constant,
  route: undefined,
  members: 0,
})

export const rerouted = (
  { variable, property, constant }: Binding,
  route: Route | undefined,
  members = 0,
): Binding => ({
  variable,
  property,
  constant,
  route,
  members,
})

interface UnitBase {
  /** Its place among the program's units, by which later steps keep what they find out about it. */
  readonly index: number
  /** A stem for the names of the variables that the linker makes for it. */
  readonly name: string
  /** What its `import` and `export from` statements name, in order. */
  readonly imported: readonly Unit[]
  /** False where its package allows it to go if nothing of it is used. */
  readonly hasSideEffects: boolean
}

/** A module as one program sees it. It outlasts an edit that keeps the module's shape. */
export class ScriptUnit implements UnitBase {
  readonly index: number
  readonly kind: 'esm' | 'cjs'
  readonly hasSideEffects: boolean
  readonly module: LoadedModule
  /** What each of its import records leads to. */
  readonly targets: Imported[] = []
  readonly imported: Unit[] = []
  outline: Outline
  facts: Facts

  constructor(index: number, kind: ScriptUnit['kind'], module: LoadedModule) {
    this.index = index
    this.kind = kind
    // A stylesheet is imported for nothing but its effect, whatever its package says.
    this.hasSideEffects = module.sideEffects || module.record.style !== undefined
    this.module = module
    this.outline = outlineOf(module)
    this.facts = readFacts(module)
  }

  get name(): string {
    const { id, key } = this.module
    return identifierFor(key.namespace === 'file' ? id : key.path)
  }

  /** Call when the module has a new record of the same shape. */
  refresh(): void {
    this.outline = outlineOf(this.module)
    this.facts = readFacts(this.module)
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

/** Unset for a variable that the linker makes. */
export const declarationOf = ({ owner, index }: Variable): TopLevelName | undefined =>
  index !== undefined && isScript(owner) ? owner.outline.names[index] : undefined
