import type { ImportedName } from '../../records/script.ts'
import { isBindingName } from '../../text/identifiers.ts'
import { followStars, NO_STARS, type Stars } from './stars.ts'
import { bindingTo, constantBinding, rerouted, isScript, isUnit } from './unit.ts'
import type { Binding, BridgeUnit, Route, ScriptUnit, Unit } from './unit.ts'
import { isNativeImport, type Program } from './units.ts'
import { NAMESPACE, Variables } from './variables.ts'
import { followsNode } from '../../records/module.ts'

export type Failure = 'missing' | 'ambiguous' | 'circular'
export type Resolution = Binding | Failure

/** One export on the way to a value, with the modules that lead from it to the next. */
interface Hop {
  readonly unit: ScriptUnit
  readonly name: string
  readonly between: readonly Unit[]
}

const NOTHING = constantBinding('undefined')

/** Finds what imports stand for. It loops where it could recurse, because re-exports can chain very far. */
export class Binder {
  readonly variables: Variables
  readonly #program: Program
  /** By the index of the unit, and of the mention. */
  readonly #bindings: ((Binding | undefined)[] | undefined)[]
  /** By the index of the unit. */
  readonly #resolved: (Map<string, Resolution> | undefined)[]
  readonly #stars = new Map<ScriptUnit, Stars>()
  readonly #bridged = new Map<BridgeUnit, Map<string | number, Binding>>()

  constructor(program: Program) {
    this.variables = new Variables(program.units.length)
    this.#program = program
    this.#bindings = program.units.map(() => undefined)
    this.#resolved = program.units.map(() => undefined)
  }

  /** What a mention in a module's code stands for. */
  bindingAt(unit: ScriptUnit, mention: number): Binding {
    const bindings = (this.#bindings[unit.index] ??= Array<Binding | undefined>(unit.outline.mentions.length).fill(
      undefined,
    ))
    return (bindings[mention] ??= this.#bind(unit, mention))
  }

  resolveImport(importer: ScriptUnit, request: ImportedName, local?: string): Resolution {
    const target = importer.targets[request.importIndex]
    if (!isUnit(target)) return 'missing'
    if (!isScript(target)) return this.#throughBridge(target, request.imported, importer, local)
    if (request.imported !== null) return this.resolveExport(target, request.imported)
    return bindingTo(this.variables.namespaceOf(target), { unit: target, next: undefined })
  }

  resolveExport(unit: ScriptUnit, name: string): Resolution {
    const resolved = this.#resolvedIn(unit)
    const known = resolved.get(name)
    if (known) return known
    const own = unit.facts.exports.get(name)
    if (typeof own !== 'number') return this.#follow(unit, name)
    const binding = bindingTo(this.variables.at(unit, own), { unit, next: undefined })
    resolved.set(name, binding)
    return binding
  }

  #follow(start: ScriptUnit, exported: string): Resolution {
    const hops: Hop[] = []
    let at = { unit: start, name: exported }
    let result: Resolution | undefined
    while (result === undefined) {
      this.#resolvedIn(at.unit).set(at.name, 'circular')
      const { between = [], next } = this.#step(at.unit, at.name)
      hops.push({ unit: at.unit, name: at.name, between })
      if (typeof next === 'string' || 'route' in next) result = next
      else result = this.#resolvedIn((at = next).unit).get(at.name)
    }
    for (const { unit, name, between } of hops.reverse()) {
      if (typeof result !== 'string') result = rerouted(result, { unit, next: prepend(between, result.route) })
      this.#resolvedIn(unit).set(name, result)
    }
    return result
  }

  /** Every export that is known before run time, sorted as a namespace lists them. */
  exportsOf(unit: ScriptUnit): [name: string, binding: Binding][] {
    return this.exportNames(unit).flatMap((name): [string, Binding][] => {
      const resolution = this.resolveExport(unit, name)
      return typeof resolution === 'string' ? [] : [[name, resolution]]
    })
  }

  exportNames(unit: ScriptUnit): string[] {
    return [...new Set([...unit.facts.exports.keys(), ...this.starsOf(unit).exporters.keys()])].sort()
  }

  starsOf(unit: ScriptUnit): Stars {
    if (unit.module.record.script.starExports.length === 0) return NO_STARS
    let stars = this.#stars.get(unit)
    if (!stars) this.#stars.set(unit, (stars = followStars(unit)))
    return stars
  }

  #step(unit: ScriptUnit, name: string): { between?: Unit[]; next: Resolution | { unit: ScriptUnit; name: string } } {
    const own = unit.facts.exports.get(name)
    if (typeof own === 'number') return { next: bindingTo(this.variables.at(unit, own)) }
    if (own) {
      const target = unit.targets[own.importIndex]
      const isOnward = isUnit(target) && isScript(target) && own.imported !== null
      return { next: isOnward ? { unit: target, name: own.imported } : this.resolveImport(unit, own) }
    }
    let stars = this.starsOf(unit)
    if (Number(stars.exporters.get(name)?.length) > 1) stars = followStars(unit, name)
    const exporters = stars.exporters.get(name) ?? []
    if (exporters.length === 0) {
      const isDynamic = stars.bridges.length > 0 && name !== 'default'
      return {
        next: isDynamic ? bindingTo(this.variables.namespaceOf(unit), undefined, name) : 'missing',
      }
    }
    const chosen = exporters.length === 1 ? exporters[0] : this.#agreeing(exporters, name)
    if (typeof chosen === 'string') return { next: chosen }
    const between: Unit[] = []
    for (let at = stars.parents.get(chosen); at && at !== unit; at = stars.parents.get(at)) between.push(at)
    return { between: between.reverse(), next: { unit: chosen, name } }
  }

  /** Several `export *` may give one name, if they all mean the same thing. */
  #agreeing(exporters: readonly ScriptUnit[], name: string): ScriptUnit | Failure {
    const found = exporters.flatMap(unit => {
      const binding = this.resolveExport(unit, name)
      return typeof binding === 'string' ? [] : [{ unit, binding }]
    })
    if (found.length === 0) return 'missing'
    const { variable, property } = found[0].binding
    return found.every(({ binding }) => binding.variable === variable && binding.property === property)
      ? found[0].unit
      : 'ambiguous'
  }

  #throughBridge(bridge: BridgeUnit, name: string | null, importer: ScriptUnit, local?: string): Binding {
    const isWhole = name === null || name === 'default'
    const isNodeMode = isWhole && followsNode(importer.module, this.#program.settings)
    const key = isWhole ? 2 * Number(name === null) + Number(isNodeMode) : name
    let known = this.#bridged.get(bridge)
    if (!known) this.#bridged.set(bridge, (known = new Map()))
    let binding = known.get(key)
    if (binding) return binding
    const { variables } = this
    const route = { unit: bridge, next: undefined }
    if (isNativeImport(bridge, this.#program)) {
      const wanted = local ?? (name !== null && isBindingName(name) ? name : bridge.name)
      binding = bindingTo(
        variables.made(bridge, name === null ? NAMESPACE : `.${name}`, () => wanted),
        route,
      )
    } else if (isWhole) {
      const namespace = isNodeMode ? variables.nodeNamespaceOf(bridge) : variables.namespaceOf(bridge)
      binding = bindingTo(namespace, route, name ?? undefined)
    } else binding = bindingTo(variables.exportsOf(bridge), route, name)
    known.set(key, binding)
    return binding
  }

  #bind(unit: ScriptUnit, mention: number): Binding {
    const { name: index, members } = unit.outline.mentions[mention]
    const { name, importBinding } = unit.outline.names[index]
    if (importBinding === undefined) return bindingTo(this.variables.at(unit, index))
    if (members.length === 0) {
      const resolution = this.resolveImport(unit, unit.module.record.script.importBindings[importBinding], name)
      return typeof resolution === 'string' ? NOTHING : resolution
    }
    let binding = this.bindingAt(unit, index)
    for (const member of members) {
      const inner = this.#memberOf(binding, member, unit)
      if (!inner) break
      binding = rerouted(
        inner,
        inner.route ? prepend(unitsOn(binding.route), inner.route) : binding.route,
        binding.members + 1,
      )
    }
    return binding
  }

  /** A member of a namespace or an enum, which can be used without the object. */
  #memberOf({ variable, property }: Binding, member: string, importer: ScriptUnit): Binding | undefined {
    if (!variable || property !== undefined) return undefined
    const { owner } = variable
    if (!isScript(owner)) {
      // CommonJS can run in the midst of what it imports, and must then see the names that there were.
      const isInterop =
        importer.kind === 'esm' &&
        !isNativeImport(owner, this.#program) &&
        member !== 'default' &&
        member !== '__esModule'
      return isInterop ? rerouted(this.#throughBridge(owner, member, importer), undefined) : undefined
    }
    if (variable.role === NAMESPACE) {
      const resolution = this.resolveExport(owner, member)
      return typeof resolution === 'string' ? NOTHING : rerouted(resolution, resolution.route?.next)
    }
    const { enums, style } = owner.module.record
    if (style && variable.index === owner.facts.exports.get('default')) return this.#className(owner, member)
    if (!enums || !Object.hasOwn(enums, variable.name) || !Object.hasOwn(enums[variable.name], member)) return undefined
    const value = enums[variable.name][member]
    return constantBinding(Object.is(value, -0) ? '-0' : JSON.stringify(value))
  }

  #className(sheet: ScriptUnit, name: string): Binding | undefined {
    const index = name === 'default' ? undefined : sheet.facts.exports.get(name)
    if (typeof index !== 'number') return undefined
    const { literal } = sheet.outline.names[index]
    return literal ? constantBinding(literal) : bindingTo(this.variables.at(sheet, index))
  }

  #resolvedIn(unit: ScriptUnit): Map<string, Resolution> {
    return (this.#resolved[unit.index] ??= new Map<string, Resolution>())
  }
}

const prepend = (units: readonly Unit[], rest: Route | undefined): Route | undefined =>
  units.reduceRight((next, unit): Route => ({ unit, next }), rest)

export function unitsOn(route: Route | undefined): Unit[] {
  const units: Unit[] = []
  for (let at = route; at; at = at.next) units.push(at.unit)
  return units
}
