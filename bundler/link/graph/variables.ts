import type { ScriptUnit, Unit, Variable } from './unit.ts'
import { DEFAULT_LOCAL } from '../../records/script.ts'

export const NAMESPACE = '*namespace'
export const NODE_NAMESPACE = '*node-namespace'
export const EXPORTS = '*exports'
const WRAPPER = '*wrapper'

const NONE_MADE: ReadonlyMap<string, Variable> = new Map()

/** Gives one object for each variable of a program, made when it is first asked for. */
export class Variables {
  readonly #declared: ((Variable | undefined)[] | undefined)[]
  readonly #made: (Map<string, Variable> | undefined)[]

  constructor(unitCount: number) {
    this.#declared = Array<undefined>(unitCount).fill(undefined)
    this.#made = Array<undefined>(unitCount).fill(undefined)
  }

  at(unit: ScriptUnit, index: number): Variable {
    const { names } = unit.outline
    const declared = (this.#declared[unit.index] ??= Array<undefined>(names.length).fill(undefined) as (
      | Variable
      | undefined
    )[])
    const { name } = names[index]
    return (declared[index] ??= {
      owner: unit,
      name: name === DEFAULT_LOCAL ? `${unit.name}_default` : name,
      index,
      role: undefined,
    })
  }

  /** One that the linker adds to a unit. */
  made(owner: Unit, role: string, nameFor: (stem: string) => string): Variable {
    const made = (this.#made[owner.index] ??= new Map<string, Variable>())
    let variable = made.get(role)
    if (!variable) made.set(role, (variable = { owner, name: nameFor(owner.name), index: undefined, role }))
    return variable
  }

  /** Those that have been asked for, by the index of the name. */
  declaredIn(unit: ScriptUnit): readonly (Variable | undefined)[] {
    return this.#declared[unit.index] ?? []
  }

  /** Those that have been asked for, by their role. */
  madeFor(unit: Unit): ReadonlyMap<string, Variable> {
    return this.#made[unit.index] ?? NONE_MADE
  }

  /** The object of `import * as`. */
  namespaceOf(unit: Unit): Variable {
    return this.made(unit, NAMESPACE, stem => `${stem}_namespace`)
  }

  /** A bridge's namespace under Node's rule, where `default` is always the whole of `module.exports`. */
  nodeNamespaceOf(unit: Unit): Variable {
    return this.made(unit, NODE_NAMESPACE, stem => `${stem}_namespace`)
  }

  /** A bridge's `module.exports`; for an ES module, its namespace as `require()` sees it. */
  exportsOf(unit: Unit): Variable {
    return this.made(unit, EXPORTS, stem => `${stem}_exports`)
  }

  wrapperOf(unit: Unit): Variable {
    return this.made(unit, WRAPPER, stem => `${unit.kind === 'cjs' ? 'require' : 'init'}_${stem}`)
  }
}
