import { postOrder } from '../../records/traverse.ts'
import { isScript, isUnit, type BridgeUnit, type ScriptUnit, type Unit } from './unit.ts'

/** All that a module's `export *` statements reach. */
export interface Stars {
  /** For each name, the modules that export it themselves. */
  readonly exporters: ReadonlyMap<string, readonly ScriptUnit[]>
  /** For each module, the one whose `export *` leads to it. */
  readonly parents: ReadonlyMap<Unit, Unit>
  /** The CommonJS and external modules among them, whose names are known only at run time. */
  readonly bridges: readonly BridgeUnit[]
}

export const NO_STARS: Stars = { exporters: new Map(), parents: new Map(), bridges: [] }

export function starTargetsOf(unit: Unit): Unit[] {
  return isScript(unit) ? unit.module.record.script.starExports.map(index => unit.targets[index]).filter(isUnit) : []
}

/** With `name`, the search stops at each module that exports it, which hides those behind. */
export function followStars(start: ScriptUnit, name?: string): Stars {
  const exporters = new Map<string, ScriptUnit[]>()
  const parents = new Map<Unit, Unit>()
  const bridges: BridgeUnit[] = []
  postOrder<Unit>([start], unit => {
    if (!isScript(unit)) bridges.push(unit)
    else if (unit !== start) {
      const { exports } = unit.facts
      for (const key of name === undefined ? exports.keys() : exports.has(name) ? [name] : []) {
        if (key !== 'default' && !exporters.get(key)?.push(unit)) exporters.set(key, [unit])
      }
      if (name !== undefined && exports.has(name)) return []
    }
    const targets = starTargetsOf(unit)
    for (const target of targets) if (target !== start && !parents.has(target)) parents.set(target, unit)
    return targets
  })
  return { exporters, parents, bridges }
}
