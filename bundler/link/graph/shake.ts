import type { Statement } from '../../records/outline.ts'
import type { Binder } from './bind.ts'
import { Liveness, type LivePart } from './liveness.ts'
import { starTargetsOf } from './stars.ts'
import { bindingTo, declarationOf, isScript, isUnit } from './unit.ts'
import type { Binding, Route, ScriptUnit, Unit, Variable } from './unit.ts'
import { isNativeImport, type Program } from './units.ts'
import type { ImportCall } from '../../records/script.ts'

/** Finds what the entries need: the units that run, and the statements and variables of them that stay. */
export function shake(program: Program, binder: Binder): Liveness {
  return new Shaker(program, binder).run()
}

/** What `require()` gives for an ES module: JSON and the like give their value. */
export function requiredBinding(unit: ScriptUnit, binder: Binder): Binding {
  const value = unit.module.record.isValue ? binder.resolveExport(unit, 'default') : 'missing'
  return typeof value === 'string' ? bindingTo(binder.variables.exportsOf(unit)) : value
}

/** Whether an entry's exports leave the bundle as one object. */
export function exportsAnObject({ module, facts }: ScriptUnit, { format, settings }: Program): boolean {
  const hasExports = facts.exports.size > 0 || module.record.script.starExports.length > 0
  return hasExports && (format === 'cjs' || (format === 'iife' && Boolean(settings.globalName)))
}

interface GrowingPart extends LivePart {
  readonly bindings: Binding[]
  readonly required: ScriptUnit[]
  readonly importedLazily: ScriptUnit[]
}

class Shaker {
  readonly #program: Program
  readonly #binder: Binder
  readonly #parts: (GrowingPart | undefined)[]
  readonly #running: Uint8Array
  readonly #live = new Set<Variable>()
  readonly #routes = new Set<Route>()
  /** The flags of all statements and mentions, for a typed array of its own is slow to make. */
  readonly #flags: ArrayBuffer
  #flagsTaken = 0
  readonly #exported = new Set<ScriptUnit>()
  /** Work is queued rather than recursed into, because chains of uses can be longer than the stack is deep. */
  readonly #units: Unit[] = []
  readonly #variables: Variable[] = []

  constructor(program: Program, binder: Binder) {
    this.#program = program
    this.#binder = binder
    this.#running = new Uint8Array(program.units.length)
    this.#parts = program.units.map(() => undefined)
    const count = (unit: Unit): number =>
      isScript(unit) ? unit.outline.statements.length + unit.outline.mentions.length : 0
    this.#flags = new ArrayBuffer(program.units.reduce((sum, unit) => sum + count(unit), 0))
  }

  run(): Liveness {
    const { entries, injected, format } = this.#program
    for (const unit of injected) if (unit.hasSideEffects) this.#include(unit)
    for (const unit of entries) {
      this.#include(unit)
      if (format === 'esm') this.#useExports(unit)
      else if (exportsAnObject(unit, this.#program)) this.#use(unit, requiredBinding(unit, this.#binder))
    }
    while (this.#units.length + this.#variables.length > 0) {
      for (const unit of this.#units.splice(0)) this.#runUnit(unit)
      for (const variable of this.#variables.splice(0)) this.#declare(variable)
    }
    return new Liveness(this.#parts, this.#live, this.#binder.variables)
  }

  #include(unit: Unit): GrowingPart {
    const { index } = unit
    if (this.#running[index]) return this.#parts[index] as GrowingPart
    this.#units.push(unit)
    this.#running[index] = 1
    return this.#partOf(unit)
  }

  /** A name only passes through the unit, and its package says that its own code may go. */
  #passThrough(unit: Unit): void {
    if (!this.#program.settings.skipPassThrough || unit.hasSideEffects || !isScript(unit))
      return void this.#include(unit)
    if (this.#parts[unit.index]) return
    this.#partOf(unit)
    for (const target of unit.imported) if (target.hasSideEffects) this.#include(target)
  }

  #partOf(unit: Unit): GrowingPart {
    const known = this.#parts[unit.index]
    if (known) return known
    const outline = isScript(unit) ? unit.outline : undefined
    return (this.#parts[unit.index] = {
      statements: this.#takeFlags(outline?.statements.length ?? 0),
      mentions: this.#takeFlags(outline?.mentions.length ?? 0),
      bindings: [],
      required: [],
      importedLazily: [],
    })
  }

  #takeFlags(count: number): Uint8Array {
    return new Uint8Array(this.#flags, (this.#flagsTaken += count) - count, count)
  }

  #mark(variable: Variable): void {
    if (this.#live.has(variable)) return
    this.#live.add(variable)
    this.#variables.push(variable)
  }

  #use(user: Unit, binding: Binding): void {
    if (binding.variable) this.#mark(binding.variable)
    if (binding.route) this.#include(user).bindings.push(binding)
    for (let at = binding.route; at; at = at.next) {
      // The rest of a route is shared by all that lead into it, and can be very long.
      if (at.next && this.#routes.size === this.#routes.add(at).size) return
      if (!this.#running[at.unit.index]) this.#passThrough(at.unit)
    }
  }

  #useExports(unit: ScriptUnit): void {
    if (this.#exported.has(unit)) return
    this.#exported.add(unit)
    for (const [, binding] of this.#binder.exportsOf(unit)) this.#use(unit, binding)
    for (const bridge of this.#binder.starsOf(unit).bridges) this.#include(bridge)
  }

  #runUnit(unit: Unit): void {
    const { settings } = this.#program
    if (!isScript(unit)) {
      if (isUnit(unit.source)) this.#call(unit, unit.source, 'require-call')
      return
    }
    for (const target of unit.imported) if (target.hasSideEffects || !settings.treeShaking) this.#include(target)
    const keepsAll = !settings.treeShaking || unit.outline.hasDirectEval
    unit.outline.statements.forEach((statement, index) => {
      if (statement.form !== 'syntax' && (keepsAll || writes(unit, statement, this.#binder))) this.#keep(unit, index)
    })
    if (!unit.outline.hasDirectEval && (settings.bundle || !keepsAll)) return
    unit.outline.names.forEach((_, index) => this.#mention(unit, index))
  }

  #mention(unit: ScriptUnit, mention: number): void {
    const { mentions } = this.#include(unit)
    if (mentions[mention]) return
    mentions[mention] = 1
    this.#use(unit, this.#binder.bindingAt(unit, mention))
  }

  #declare(variable: Variable): void {
    const { owner, index } = variable
    this.#include(owner)
    if (!isScript(owner)) return
    if (index !== undefined) for (const at of owner.outline.names[index].statements) this.#keep(owner, at)
    else if (owner.kind === 'esm') {
      this.#useExports(owner)
      for (const binding of dynamicStarsOf(owner, this.#program, this.#binder)) this.#use(owner, binding)
    }
  }

  #keep(unit: ScriptUnit, index: number): void {
    const { statements } = this.#include(unit)
    if (statements[index]) return
    statements[index] = 1
    const { mentions } = unit.outline.statements[index]
    for (let at = 0; at < mentions.length; at++) this.#mention(unit, mentions[at])
    const calls = unit.facts.importCalls.get(index)
    if (calls) this.#keepCalls(unit, calls)
  }

  #keepCalls(unit: ScriptUnit, calls: readonly ImportCall[]): void {
    for (const { importIndex } of calls) {
      const target = importIndex === undefined ? undefined : unit.targets[importIndex]
      if (importIndex === undefined || !isUnit(target) || !isScript(target)) continue
      this.#call(
        unit,
        target,
        unit.module.record.imports[importIndex].kind === 'require-call' ? 'require-call' : 'dynamic-import',
      )
    }
  }

  #call(caller: Unit, target: ScriptUnit, kind: 'require-call' | 'dynamic-import'): void {
    this.#include(target)
    const { required, importedLazily } = this.#include(caller)
    const calls = kind === 'require-call' ? required : importedLazily
    calls.push(target)
    if (target.kind === 'cjs') return
    if (kind === 'require-call') this.#use(target, requiredBinding(target, this.#binder))
    else if (this.#program.settings.splitting && this.#binder.starsOf(target).bridges.length === 0)
      this.#useExports(target)
    else this.#mark(this.#binder.variables.namespaceOf(target))
  }
}

/** The objects whose properties a module's namespace gains at run time, through `export *`. */
export function dynamicStarsOf(unit: ScriptUnit, program: Program, binder: Binder): Binding[] {
  return starTargetsOf(unit)
    .filter(target => !isScript(target) || binder.starsOf(target).bridges.length > 0)
    .map(target => {
      const hasNamespace = isScript(target) || isNativeImport(target, program)
      const variable = hasNamespace ? binder.variables.namespaceOf(target) : binder.variables.exportsOf(target)
      return bindingTo(variable, { unit: target, next: undefined })
    })
}

/** Whether a statement changes anything, now that it is known what its names stand for. */
export function writes(unit: ScriptUnit, { effect, evaluates, calls }: Statement, binder: Binder): boolean {
  if (effect === 'writes') return true
  if (evaluates.length + calls.length === 0) return false
  const { mentions } = unit.outline
  const isWhole = (mention: number): boolean =>
    mentions[mention].members.length === 0 ||
    binder.bindingAt(unit, mention).members === mentions[mention].members.length
  const isPureCall = (mention: number): boolean => {
    const { variable, property } = binder.bindingAt(unit, mention)
    return (
      property === undefined &&
      variable !== undefined &&
      declarationOf(variable)?.hasPureCalls === true &&
      isWhole(mention)
    )
  }
  return !evaluates.every(isWhole) || !calls.every(isPureCall)
}
