import { isBindingName } from '../../text/identifiers.ts'
import type { Analysis } from '../graph/order.ts'
import { declarationOf, isScript, type ScriptUnit, type Unit, type Variable } from '../graph/unit.ts'
import type { Chunk, Layout } from '../split/chunk.ts'
import { HELPER_GLOBALS, type Helper } from './helpers.ts'
import type { Aliases } from './aliases.ts'
import { TAG } from '../minify/top-names.ts'
import { wantsTags } from './tags.ts'

/** The top-level names of one chunk. A variable keeps its name unless that would clash, or be captured where it is used. */
export class Scope {
  /** Every variable that the chunk declares or uses. */
  readonly names = new Map<Variable, string>()
  readonly helpers = new Map<Helper, string>()
  /** The names that its code leaves undeclared. */
  readonly globals = new Set<string>()
  readonly isTagged: boolean
  readonly scripts: readonly ScriptUnit[]
  readonly #aliases: Aliases
  readonly #live: Analysis['live']
  /** For the modules that declare aliases. */
  readonly #written = new Map<Unit, Uint8Array>()
  readonly #taken = new Set<string>()
  readonly #suffixes = new Map<string, number>()
  readonly #spareNames = new Map<string, string>()
  /** Those of all its modules. */
  readonly #innerNames: ReadonlySet<string>

  constructor(chunk: Chunk, { program, binder, live }: Analysis, { wrapped }: Layout, aliases: Aliases) {
    const { settings } = program
    this.#aliases = aliases
    this.#live = live
    this.scripts = chunk.units.filter((unit): unit is ScriptUnit => isScript(unit) && live.includes(unit))
    this.isTagged = wantsTags(this.scripts, program)
    if (settings.bundle || (settings.format ?? 'esm') !== 'esm')
      for (const name of HELPER_GLOBALS) this.globals.add(name)
    const users = new Map<Variable, { unit: ScriptUnit; local: string }[]>()
    // Code that calls `eval` chooses first, for its strings cannot be renamed; then the entry.
    const rank = (unit: ScriptUnit): number => (unit.outline.hasDirectEval ? 0 : unit === chunk.root?.unit ? 1 : 2)
    for (const unit of [0, 1, 2].flatMap(turn => this.scripts.filter(script => rank(script) === turn))) {
      const { globalNames, names, mentions } = unit.outline
      globalNames.forEach(name => this.globals.add(name))
      if (unit.kind === 'cjs' && !wrapped.has(unit)) for (const name of ownNames(unit)) this.#taken.add(name)
      const liveMentions = live.of(unit).mentions
      for (let mention = 0; mention < mentions.length; mention++) {
        const binding = liveMentions[mention] ? binder.bindingAt(unit, mention) : undefined
        if (!binding?.variable || keepsItsName(binding.variable)) continue
        const isBare = binding.members === 0 && binding.property === undefined
        const user = { unit, local: isBare ? names[mentions[mention].name].name : '' }
        const variable = this.meaningOf(binding.variable)
        if (variable !== binding.variable && binding.variable.owner === unit) this.#leaveOut(binding.variable, unit)
        if (!users.get(variable)?.push(user)) users.set(variable, [user])
      }
    }
    this.globals.forEach(name => this.#taken.add(name))
    const hasEval = this.scripts.some(unit => unit.outline.hasDirectEval)
    const inner = (this.#innerNames = allInnerNames(this.scripts))
    users.forEach((list, variable) => {
      const pinned = hasEval
        ? list.find(({ unit, local }) => local && local[0] !== '*' && unit.outline.hasDirectEval)?.local
        : undefined
      // In JSX that is preserved, a tag in lower case would be an element.
      const component =
        settings.jsx === 'preserve' && /^[a-z]/.test(variable.name) && list.some(({ local }) => /^[A-Z]/.test(local))
      const wanted = pinned ?? (component ? variable.name[0].toUpperCase() + variable.name.slice(1) : variable.name)
      const isCaptured = (name: string): boolean =>
        inner.has(name) && list.some(({ unit, local }) => local !== name && declaresInside(unit, name))
      this.names.set(variable, this.#pick(wanted, isCaptured))
    })
  }

  /** The variable that is written for another: itself, unless it is an alias. */
  meaningOf(variable: Variable): Variable {
    return this.#aliases.get(variable) ?? variable
  }

  /** The statements of one of its modules that stay, but for the declarations of aliases. */
  statementsOf(unit: ScriptUnit): Uint8Array {
    return this.#written.get(unit) ?? this.#live.of(unit).statements
  }

  nameOf(written: Variable): string {
    const variable = this.meaningOf(written)
    if (keepsItsName(variable)) return variable.name
    let name = this.names.get(variable)
    if (!name) this.names.set(variable, (name = this.#unusedName(variable.name)))
    return name
  }

  /** Whether a name may mean a variable of the module's own, somewhere inside it. */
  mayHide(unit: ScriptUnit, written: string): boolean {
    // A plugin may go on from the text without its tags.
    const name = this.isTagged && written.startsWith(TAG) ? written.slice(TAG.length) : written
    return this.#innerNames.has(name) && declaresInside(unit, name)
  }

  helper(helper: Helper): string {
    let name = this.helpers.get(helper)
    if (!name) this.helpers.set(helper, (name = this.#unusedName(helper)))
    return name
  }

  /** A name for something that is no variable of the program. Asking again for one purpose gives the same name. */
  spareName(wanted: string, purpose = wanted): string {
    let name = this.#spareNames.get(purpose)
    if (!name) this.#spareNames.set(purpose, (name = this.#unusedName(wanted)))
    return name
  }

  #leaveOut(alias: Variable, unit: ScriptUnit): void {
    const written = this.#written.get(unit) ?? this.statementsOf(unit).slice()
    for (const statement of declarationOf(alias)?.statements ?? []) written[statement] = 0
    this.#written.set(unit, written)
  }

  /** A name that means the same anywhere in the chunk. */
  #unusedName(wanted: string): string {
    return this.#pick(wanted, name => this.#innerNames.has(name))
  }

  #pick(wanted: string, isCaptured: (name: string) => boolean): string {
    let name = wanted
    if (this.#taken.has(name) || isCaptured(name) || !isBindingName(name)) {
      let suffix = this.#suffixes.get(wanted) ?? 1
      do name = `${wanted}${++suffix}`
      while (this.#taken.has(name) || isCaptured(name))
      this.#suffixes.set(wanted, suffix)
    }
    this.#taken.add(name)
    return this.isTagged ? TAG + name : name
  }
}

/** The variables of CommonJS stay in a scope of their own. */
const keepsItsName = ({ owner, index }: Variable): boolean => owner.kind === 'cjs' && index !== undefined

const ownNames = ({ outline }: ScriptUnit): string[] =>
  outline.names.filter(name => name.importBinding === undefined).map(({ name }) => name)

function declaresInside(unit: ScriptUnit, name: string): boolean {
  return unit.outline.innerNames.includes(name) || (unit.kind === 'cjs' && ownNames(unit).includes(name))
}

function allInnerNames(scripts: readonly ScriptUnit[]): Set<string> {
  const names = new Set<string>()
  const add = (name: string): unknown => names.add(name)
  for (const unit of scripts) {
    unit.outline.innerNames.forEach(add)
    if (unit.kind === 'cjs') ownNames(unit).forEach(add)
  }
  return names
}
