import type { MessageId } from '../../messages/ids.ts'
import { DEFAULT_LOCAL, type ImportedName } from '../../records/script.ts'
import { locateImport, locateInScript } from '../../compile/locate.ts'
import { supports } from '../../options/target.ts'
import { problem, type Message, type Note, type Problems } from '../../messages/message.ts'
import { didYouMean } from '../../messages/suggest.ts'
import { isInPackage } from '../../paths.ts'
import { postOrder } from '../../records/traverse.ts'
import {
  defaultPassedOn,
  exporterOf,
  isPassedType,
  type KnownTypes,
  isTypeScript,
  passedTypes,
  warnOfTypes,
} from '../../scan/passed-types.ts'
import type { Span } from '../../text/edits.ts'
import { isIdentifierName } from '../../text/identifiers.ts'
import type { Binder, Failure, Resolution } from './bind.ts'
import { awaits, type Analysis } from './order.ts'
import { followStars } from './stars.ts'
import { declarationOf, isScript, isUnit, type Binding, type ScriptUnit, type Unit } from './unit.ts'
import { hasImportMeta, type Program } from './units.ts'
import { NAMESPACE } from './variables.ts'
import { firstSiteOf, sitePart } from '../../records/sites.ts'
import { usedBindings } from '../../scan/plan.ts'

type Request = ImportedName & { readonly local?: string }

/** Reports the imports of one module that lead nowhere, and what its code cannot do in the output's format. */
export class Checker {
  readonly #analysis: Analysis
  readonly #program: Program
  readonly #binder: Binder
  readonly #knownTypes: KnownTypes = new Map()
  readonly #problems: Problems

  constructor(analysis: Analysis, problems: Problems) {
    this.#analysis = analysis
    this.#program = analysis.program
    this.#binder = analysis.binder
    this.#problems = problems
  }

  check(unit: ScriptUnit): void {
    const { importBindings, reexports } = unit.module.record.script
    importBindings.forEach(request => this.#checkImport(unit, request))
    const bound = reexports.length > 0 ? new Set(importBindings.map(({ start }) => start)) : undefined
    reexports.forEach(request => bound?.has(request.start) || this.#checkImport(unit, request))
    const { settings } = this.#program
    if (settings.lenientImports && isTypeScript(unit.module))
      this.#problems.warnings.push(
        ...warnOfTypes(unit.module, passedTypes(unit.module, settings, this.#knownTypes), settings),
      )
    if (!this.#analysis.live.includes(unit)) return
    this.#checkAwait(unit)
    this.#checkExportNames(unit)
    if (isInPackage(unit.module.id)) return
    this.#checkMembers(unit)
    this.#checkFormat(unit)
  }

  #checkImport(unit: ScriptUnit, request: Request): void {
    const { imported, importIndex, local } = request
    const target = unit.targets[importIndex]
    const found = this.#binder.resolveImport(unit, request, local)
    if (imported === null || !isUnit(target) || !isScript(target)) return
    const mayBeType = typeof found !== 'string' && local && isUnnamedTypeScriptDefault(found)
    if (typeof found === 'string' || mayBeType) this.#checkDoubtful(unit, request, target, imported, found)
  }

  #checkDoubtful(unit: ScriptUnit, request: Request, target: ScriptUnit, imported: string, found: Resolution): void {
    const { settings } = this.#program
    const { local } = request
    const mayBeType = typeof found !== 'string'
    const failure = mayBeType && isPassedType(target.module, imported, settings, this.#knownTypes) ? 'missing' : found
    if (typeof failure !== 'string') return
    const { id, record } = target.module
    if (failure === 'missing' && record.script.format === 'none') {
      if (isInPackage(unit.module.id) || record.loader === 'empty') return
      const text = `"${imported}" will be undefined, because "${id}" has no exports`
      return void this.#problems.warnings.push(this.#at(unit, request, 'import-is-undefined', text))
    }
    const isUsed = (): boolean =>
      request !== defaultPassedOn(unit.module, settings) &&
      usedBindings(unit.module).some(binding => binding.local === local)
    if (failure === 'missing' && isTypeScript(unit.module) && !isUsed()) return
    // The module that exports it from elsewhere reports the fault at its source, unless it takes it for a type.
    if (failure === 'missing' && exporterOf(target.module, imported)) {
      if (!isUsed() || !isPassedType(target.module, imported, settings, this.#knownTypes)) return
    }
    this.#problems.errors.push(this.#explain(unit, request, target, imported, failure))
  }

  #explain(unit: ScriptUnit, span: Span, target: ScriptUnit, name: string, failure: Failure): Message {
    const { id } = target.module
    if (failure === 'circular')
      return this.#at(unit, span, 'circular-export', `"${name}" is exported in a circle, and no module declares it`)
    if (failure === 'missing') {
      const names = this.#binder.exportNames(target).filter(other => other !== name)
      return this.#at(unit, span, 'missing-export', `"${id}" has no export named "${name}"`, ...didYouMean(name, names))
    }
    const sources = (followStars(target, name).exporters.get(name) ?? []).map(({ module }): Note => {
      const { localExports, reexports } = module.record.script
      const place = [...localExports, ...reexports].find(entry => entry.name === name)
      return {
        text: `"${module.id}" exports one:`,
        location: place ? locateInScript(module, place, this.#program.settings) : null,
      }
    })
    const text = `"${name}" is ambiguous: "${id}" gets it from more than one "export *"`
    return this.#at(unit, span, 'ambiguous-import', text, ...sources)
  }

  #checkMembers(unit: ScriptUnit): void {
    const { mentions, names, sites } = unit.outline
    for (let mention = names.length; mention < mentions.length; mention++) {
      const { name, members } = mentions[mention]
      const { variable } = this.#binder.bindingAt(unit, name)
      const owner = variable?.owner
      if (!owner || !isScript(owner) || variable.role !== NAMESPACE) continue
      const failure = this.#binder.resolveExport(owner, members[0])
      const at = typeof failure === 'string' ? firstSiteOf(sites, mention) : undefined
      if (typeof failure !== 'string' || at === undefined) continue
      if (owner.module.record.loader === 'empty' || this.#binder.starsOf(owner).bridges.length > 0) continue
      const site = sitePart(sites, at, 0)
      const { end } = sitePart(sites, at, 1)
      const { text, notes } = this.#explain(unit, site, owner, members[0], failure)
      const span = { start: Math.max(site.end, end - members[0].length), end }
      this.#problems.warnings.push(
        this.#at(unit, span, 'import-is-undefined', `This will be undefined: ${text}`, ...notes),
      )
    }
  }

  #checkAwait(unit: ScriptUnit): void {
    const { format, settings } = this.#program
    const { live, order } = this.#analysis
    const { script, imports } = unit.module.record
    if (script.topLevelAwait && format !== 'esm') {
      const text = `The "${format}" format cannot hold a top-level await`
      const remedy = 'Use "--format=esm", or move it into an async function.'
      this.#problems.errors.push(this.#at(unit, script.topLevelAwait, 'top-level-await', text, remedy))
    }
    for (const required of order.waiting.size > 0 ? new Set(live.of(unit).required) : []) {
      const waiting =
        order.waiting.has(required) &&
        postOrder<Unit>([required], order.needsOf)
          .filter(isScript)
          .find(at => awaits(at, live))
      const place = waiting && waiting.module.record.script.topLevelAwait
      if (!place) continue
      const record = imports.find(({ kind }, index) => kind === 'require-call' && unit.targets[index] === required)
      const note = {
        text: 'It waits here. Use "import" instead.',
        location: locateInScript(waiting.module, place, settings),
      }
      const text = `"${required.module.id}" cannot be required, because it depends on a top-level await`
      this.#problems.errors.push(
        problem('require-of-async', text, record && locateImport(unit.module, record, settings), note),
      )
    }
    if (unit.kind === 'cjs' && order.waiting.has(unit)) {
      const text = `"${unit.module.id}" is CommonJS, so it cannot import a module with a top-level await`
      this.#problems.errors.push(problem('require-of-async', text, null, 'Give it "export" statements instead.'))
    }
  }

  #checkExportNames(unit: ScriptUnit): void {
    const { format, settings, entries } = this.#program
    if (format !== 'esm' || !entries.includes(unit) || supports(settings, 'arbitrary-module-namespace-names')) return
    const { localExports, reexports } = unit.module.record.script
    for (const place of [...localExports, ...reexports].filter(({ name }) => !isIdentifierName(name))) {
      const text = 'The target cannot export a name that is a string'
      this.#problems.errors.push(this.#at(unit, place, 'unsupported-syntax', text, 'Choose a newer "target".'))
    }
  }

  #checkFormat(unit: ScriptUnit): void {
    const { format } = this.#program
    const { script } = unit.module.record
    const { warnings } = this.#problems
    for (const meta of script.importMetas.length === 0 || hasImportMeta(this.#program) ? [] : script.importMetas) {
      if (script.code.startsWith('.hot', meta.end)) continue
      const text = `"import.meta" is empty ${format === 'esm' ? 'for this target' : `in the "${format}" format`}`
      const remedy = format === 'esm' ? 'Raise "target" to keep it.' : 'Use "--format=esm" to keep it.'
      warnings.push(this.#at(unit, meta, 'empty-import-meta', text, remedy))
    }
  }

  #at(unit: ScriptUnit, span: Span, id: MessageId, text: string, ...notes: readonly (string | Note)[]): Message {
    return problem(id, text, locateInScript(unit.module, span, this.#program.settings), ...notes)
  }
}

/** To the binder, `export default T` declares a variable, even if `T` is a type. */
function isUnnamedTypeScriptDefault({ variable }: Binding): boolean {
  if (!variable || declarationOf(variable)?.name !== DEFAULT_LOCAL) return false
  return isScript(variable.owner) && isTypeScript(variable.owner.module)
}
