// A function that is called from one place alone is better written there: its name is unique, and so compresses badly.
// Text can only move once it has been renamed, so this leaves marks, on which `inlineFunctions` acts before minifying.
import { indexAt } from '../../analyze/statements.ts'
import { inlinesFunctions } from '../../options/settings.ts'
import { isMovableCall, mentionAt, nextSite, sitePart, startAt } from '../../records/sites.ts'
import { insert, type Edit } from '../../text/edits.ts'
import { declarationOf, isScript, type ScriptUnit, type Variable } from '../graph/unit.ts'
import { markOf } from '../minify/inline.ts'
import type { Arrangement } from './context.ts'
import type { Scope } from './scope.ts'

/** Keeps chains of calls from nesting without end. */
const MOST_NESTING = 8

/** A statement of a module. */
interface Holder {
  readonly unit: ScriptUnit
  readonly statement: number
}

interface Call extends Holder {
  readonly site: number
  readonly scope: Scope
}

interface Move extends Holder {
  readonly variable: Variable
  readonly nameSite: number
  readonly call: Call
}

/** The marks for each module. */
export function findMoves(arrangement: Arrangement): ReadonlyMap<ScriptUnit, readonly Edit[]> {
  const marks = new Map<ScriptUnit, Edit[]>()
  if (!inlinesFunctions(arrangement.program.settings)) return marks
  const byHolder = new Map<object, Move>()
  const { calls, nameSites } = findLoneCalls(arrangement)
  calls.forEach((call, variable) => {
    const move = call && moveFor(variable, call, nameSites, arrangement)
    if (move) byHolder.set(statementOf(move), move)
  })
  const add = (unit: ScriptUnit, ...edits: Edit[]): unknown => marks.get(unit)?.push(...edits) ?? marks.set(unit, edits)
  byHolder.forEach(move => {
    // It goes wherever the function that calls it goes.
    const hosts: ScriptUnit[] = []
    for (let at: Move | undefined = move; at && hosts.length <= MOST_NESTING; at = byHolder.get(statementOf(at.call)))
      hosts.push(at.call.unit)
    if (hosts.length > MOST_NESTING) return void byHolder.delete(statementOf(move))
    // A move that is refused after this one was checked only keeps it nearer home.
    if (isCaptured(move, hosts, arrangement)) return void byHolder.delete(statementOf(move))
    const { unit, call } = move
    const name = call.scope.nameOf(move.variable)
    const { form, end } = statementOf(move)
    const isClosed = form === 'function' || unit.module.record.script.code[end - 1] === ';'
    const site = sitePart(call.unit.outline.sites, call.site, membersAt(call))
    add(
      unit,
      insert(sitePart(unit.outline.sites, move.nameSite, 0).end, markOf(form === 'function' ? 'head' : 'value', name)),
      insert(end - Number(isClosed), markOf('end', name)),
    )
    add(call.unit, insert(site.end, markOf(site.role === 'callee' ? 'call' : 'leading-call', name)))
  })
  return marks
}

const statementOf = ({ unit, statement }: Holder): ScriptUnit['outline']['statements'][number] =>
  unit.outline.statements[statement]

const membersAt = ({ unit: { outline }, site }: Call): number =>
  outline.mentions[mentionAt(outline.sites, site)].members.length

interface LoneCalls {
  /** For each movable function that is used, its call. Unset for one with any other use. */
  readonly calls: ReadonlyMap<Variable, Call | undefined>
  /** Where each is declared. */
  readonly nameSites: ReadonlyMap<Variable, number>
}

function findLoneCalls({ scopes, live, binder, layout }: Arrangement): LoneCalls {
  const nameSites = new Map<Variable, number>()
  const calls = new Map<Variable, Call | undefined>()
  const exported: Variable[] = []
  for (const [chunk, scope] of scopes) {
    chunk.units.filter(isScript).forEach(unit => {
      if (!live.includes(unit)) return
      const { sites, statements, mentions, hasDirectEval } = unit.outline
      const part = live.of(unit)
      const written = scope.statementsOf(unit)
      if (hasDirectEval || layout.rootChunks.has(unit) || live.viewsOf(unit).length > 0)
        for (const [, { variable }] of binder.exportsOf(unit)) if (variable) exported.push(scope.meaningOf(variable))
      for (let site = 0; site < sites.length; site = nextSite(sites, site)) {
        const mention = mentionAt(sites, site)
        const binding = part.mentions[mention] ? binder.bindingAt(unit, mention) : undefined
        const variable = binding?.variable && scope.meaningOf(binding.variable)
        if (!binding || !variable || !declarationOf(variable)?.isMovable) continue
        // The first site of a module's own name declares it.
        if (variable.owner === unit && variable.index === mention && !nameSites.has(variable)) {
          nameSites.set(variable, site)
          continue
        }
        const statement = indexAt(statements, startAt(sites, site))
        if (!written[statement]) continue
        const isLone =
          !calls.has(variable) &&
          !hasDirectEval &&
          isMovableCall(sites, site) &&
          binding.members === mentions[mention].members.length
        calls.set(variable, isLone ? { unit, statement, site, scope } : undefined)
      }
      if (hasDirectEval) part.bindings.forEach(({ variable }) => variable && exported.push(scope.meaningOf(variable)))
    })
  }
  for (const variable of exported) calls.delete(variable)
  return { calls, nameSites }
}

function moveFor(
  variable: Variable,
  call: Call,
  nameSites: ReadonlyMap<Variable, number>,
  { layout }: Arrangement,
): Move | undefined {
  const { owner: unit, index = 0 } = variable
  if (!isScript(unit) || layout.chunkOf.get(unit) !== layout.chunkOf.get(call.unit)) return undefined
  const { statements, isIdentity } = unit.outline.names[index]
  const nameSite = nameSites.get(variable)
  // Code of another format may not be strict.
  if (nameSite === undefined || statements.length > 1 || isIdentity || call.unit.module.record.script.format !== 'esm')
    return undefined
  return { unit, statement: statements[0], variable, nameSite, call }
}

/** Whether one of the function's names may mean another thing in the modules that it would move into. */
function isCaptured(move: Move, hosts: readonly ScriptUnit[], { binder }: Arrangement): boolean {
  const { unit, call } = move
  const names = unit.outline.globalNames.concat(
    statementOf(move).mentions.map(mention => {
      const { variable } = binder.bindingAt(unit, mention)
      return variable && variable !== move.variable ? call.scope.nameOf(variable) : ''
    }),
  )
  return names.some(name => name === 'arguments' || hosts.some(host => call.scope.mayHide(host, name)))
}
