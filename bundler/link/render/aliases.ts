import type { Analysis } from '../graph/order.ts'
import { isScript, type ScriptUnit, type Variable } from '../graph/unit.ts'
import type { Layout } from '../split/chunk.ts'

/** For each constant that is only a second name, the variable that is written in its place. */
export type Aliases = ReadonlyMap<Variable, Variable>

/** Finds the likes of `export default Button` and `const map = core.map`. All else about them stays: only a name is saved. */
export function findAliases(analysis: Analysis, { chunkOf }: Layout): Aliases {
  const { program, binder, live } = analysis
  const aliases = new Map<Variable, Variable>()
  const scripts = program.units.filter(isScript).filter(unit => live.includes(unit))
  if (scripts.some(unit => unit.outline.hasDirectEval)) return aliases
  scripts.forEach(unit => {
    if (unit.module.record.script.format !== 'esm') return
    const { names, mentions } = unit.outline
    binder.variables.declaredIn(unit).forEach((alias, index) => {
      const { standsFor, statements } = names[index]
      if (!alias || typeof standsFor !== 'number' || statements.length !== 1 || !live.uses(alias)) return
      const { variable, property, members } = binder.bindingAt(unit, standsFor)
      const isWhole = variable && property === undefined && members === mentions[standsFor].members.length
      if (
        isWhole &&
        chunkOf.get(variable.owner) === chunkOf.get(unit) &&
        isSettled(variable, unit, statements[0], analysis)
      )
        aliases.set(alias, variable)
    })
  })
  return withoutChains(aliases)
}

/** Whether a variable has its last value by the time that a statement runs, or else makes that throw. */
function isSettled({ owner, index }: Variable, reader: ScriptUnit, statement: number, { order }: Analysis): boolean {
  if (index === undefined || !isScript(owner) || owner.module.record.script.format !== 'esm') return false
  const { name, statements, isLexical, isReassigned } = owner.outline.names[index]
  if (isReassigned) return false
  if (isLexical || name[0] === '*' || owner.outline.statements[statements[0]].form === 'function') return true
  return owner === reader ? statements[0] < statement : !order.cyclic.has(reader)
}

/** Those that lead in a circle are left as they are written. */
function withoutChains(aliases: Aliases): Aliases {
  const ends = new Map<Variable, Variable>()
  const inCircles = new Set<Variable>()
  aliases.forEach((_, start) => {
    const way = new Set<Variable>()
    let at = start
    for (let next; !ends.has(at) && !inCircles.has(at) && !way.has(at) && (next = aliases.get(at)); at = next)
      way.add(at)
    const end = ends.get(at) ?? at
    for (const alias of way) void (aliases.has(end) ? inCircles.add(alias) : ends.set(alias, end))
  })
  return ends
}
