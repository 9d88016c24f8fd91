import type { Outline } from '../../records/outline.ts'
import type { External, LoadedModule } from '../../records/module.ts'

/** A top-level variable of the output. It gets its name in each chunk that uses it. */
export interface Variable {
  readonly owner: Unit
  /** The name that it would like. */
  readonly name: string
  /** Its index in the outline's names; unset for one that the linker makes. */
  readonly index: number | undefined
  isLive: boolean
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
  readonly name: string
  /** False where its package allows it to go if nothing of it is used. */
  readonly hasSideEffects: boolean
  /** What each of its import records leads to. */
  targets: readonly Target[]
  isIncluded: boolean
  /** The imports that its live code uses. */
  readonly usedBindings: Set<Binding>
  /** What its live `require()` and `import()` calls lead to. */
  readonly required: Set<ScriptUnit>
  readonly importedLazily: Set<ScriptUnit>
  /** What must run before it, in order. */
  needs: readonly Unit[]
  /** Running it at another time would show, through what it changes or what it reads. */
  timing: 'free' | 'reads' | 'writes'
  /** It runs when its wrapper is called, not where it stands. */
  isWrapped: boolean
  /** It awaits at its top level, or needs a module that does. */
  isAsync: boolean
  /** The variables that the linker made for it. */
  readonly extras: Map<string, Variable>
}

/** A module as one link sees it. */
export interface ScriptUnit extends UnitBase {
  readonly kind: 'esm' | 'cjs'
  readonly module: LoadedModule
  /** A rebuild replaces it with one of the same shape. */
  outline: Outline
  /** By the index of the name, and of the mention. Both fill on demand. */
  readonly variables: (Variable | undefined)[]
  readonly bindings: (Binding | undefined)[]
  readonly liveStatements: Uint8Array
  readonly liveMentions: Uint8Array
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
export type Target = Unit | Outside | undefined

export const isUnit = (target: Target): target is Unit => target !== undefined && 'kind' in target
export const isScript = (unit: Unit): unit is ScriptUnit => unit.kind !== 'bridge'

export function variableAt(unit: ScriptUnit, index: number): Variable {
  const { name } = unit.outline.names[index]
  return (unit.variables[index] ??= {
    owner: unit,
    name: name[0] === '*' ? `${unit.name}_default` : name,
    index,
    isLive: false,
  })
}

export function extraVariable(owner: Unit, key: string, name: string): Variable {
  let variable = owner.extras.get(key)
  if (!variable) owner.extras.set(key, (variable = { owner, name, index: undefined, isLive: false }))
  return variable
}

export const NAMESPACE = '*namespace'
export const NODE_NAMESPACE = '*node-namespace'
export const EXPORTS = '*exports'

/** The object of `import * as`. */
export const namespaceOf = (unit: Unit): Variable => extraVariable(unit, NAMESPACE, `${unit.name}_namespace`)

/** A bridge's namespace under Node's rule, where `default` is always the whole of `module.exports`. */
export const nodeNamespaceOf = (unit: Unit): Variable => extraVariable(unit, NODE_NAMESPACE, `${unit.name}_namespace`)

/** A bridge's `module.exports`; for an ES module, its namespace as `require()` sees it. */
export const exportsOf = (unit: Unit): Variable => extraVariable(unit, EXPORTS, `${unit.name}_exports`)

export const wrapperOf = (unit: Unit): Variable =>
  extraVariable(unit, '*wrapper', `${unit.kind === 'cjs' ? 'require' : 'init'}_${unit.name}`)

export const liveExtra = (unit: Unit, key: string): Variable | undefined =>
  unit.extras.get(key)?.isLive ? unit.extras.get(key) : undefined

/** The objects that show an ES module's exports, of those that are used. */
export const viewsOf = (unit: Unit): Variable[] => [NAMESPACE, EXPORTS].flatMap(key => liveExtra(unit, key) ?? [])
