import { abandonedWith, type ImportGraph } from '../../client-runtime/boundaries.ts'
import { addProblems, noProblems, type Message, type Problems } from '../messages/message.ts'
import { loadInjected, resolveEntries, resolveEntryPoints } from '../scan/entries.ts'
import { invalidate, type Changed } from '../scan/invalidate.ts'
import { isLoaded, isModule, type Entry, type Module } from '../records/module.ts'
import { placedProblems } from '../scan/problems.ts'
import { unifyDualPackages } from '../scan/scan.ts'
import type { Scanner } from '../scan/scanner.ts'
import { postOrder, visitConcurrently } from '../records/traverse.ts'
import { findMissingExports } from './missing-exports.ts'
import { ownExportNames, passedTypes, warnOfTypes, type KnownTypes } from '../scan/passed-types.ts'
import { partsFor, planModule, type Plan } from '../scan/plan.ts'
import type { EntryPoint } from '../options/settings.ts'

/** The part of the graph that pages have asked for, kept current at a cost that depends on the change alone. */
export class HotGraph implements ImportGraph<Module> {
  entries: readonly Entry[] = []
  injected: readonly Module[] = []
  /** The last good plan of each module. A module that stops compiling keeps its own. */
  readonly plans = new Map<Module, Plan>()
  /** Hears of each module that was loaded again, or removed. */
  readonly #onTouched: (id: string) => void
  readonly #scanner: Scanner
  /** The entry points that come while it runs. */
  readonly #added: readonly EntryPoint[]
  readonly #active = new Set<Module>()
  readonly #errors = new Map<Module, readonly Message[]>()
  /** The names of the types that a module exports as if they were values. */
  readonly #types = new WeakMap<Module, string>()
  readonly #unlinked = new Set<Module>()
  #roots = new Set<Module>()
  #entryProblems = noProblems()
  #addedCount = 0
  readonly #warnings: Message[] = []
  readonly #load = (module: Module): Promise<void> => this.#scanner.load(module)

  constructor(scanner: Scanner, onTouched: (id: string) => void, added: readonly EntryPoint[]) {
    this.#added = added
    this.#onTouched = onTouched
    this.#scanner = scanner
    scanner.onUnlink = module => this.#unlinked.add(module)
  }

  importersOf(module: Module): Iterable<Module> {
    return module.importers
  }

  isEntry(module: Module): boolean {
    return this.#roots.has(module)
  }

  async loadEntries(): Promise<void> {
    const problems = noProblems()
    this.injected = await loadInjected(this.#scanner, problems)
    const added = [...this.#added]
    this.entries = [
      ...(await resolveEntries(this.#scanner, problems)),
      ...(await resolveEntryPoints(this.#scanner, added, problems)),
    ]
    this.#addedCount = added.length
    this.#entryProblems = problems
    for (const root of this.#roots) this.#unlinked.add(root)
    this.#roots = new Set([...this.injected, ...this.entries.map(entry => entry.module)])
    await this.#refresh([...this.#roots].filter(root => !this.#active.has(root)))
    if (this.lacksAddedEntries()) await this.loadEntries()
  }

  /** Plugins can add entry points at any time. */
  lacksAddedEntries(): boolean {
    return this.#addedCount < this.#added.length
  }

  /** Marks what a change affects, and gives the work that brings it up to date, if there is any. */
  invalidate(changed: Changed): (() => Promise<void>) | undefined {
    const { modules, listingsChanged } = invalidate(this.#scanner, changed)
    const dirty = [...modules].filter(module => this.#active.has(module))
    const checksEntries =
      listingsChanged && (this.#entryProblems.errors.length > 0 || dirty.some(module => this.isEntry(module)))
    if (dirty.length === 0 && !checksEntries) return undefined
    return async () => {
      if (checksEntries) await this.loadEntries()
      await this.#refresh(await this.#withOffspring(dirty))
    }
  }

  failedInHooks(): Module[] {
    return [...this.#errors].flatMap(([module, errors]) => (errors.some(error => error.pluginName) ? module : []))
  }

  /** What a page must run to have all of a module's exports. */
  async partsOf(module: Module): Promise<Module[]> {
    return [module, ...(await partsFor(module, null, this.#load))]
  }

  isActive(module: Module): boolean {
    return this.#active.has(module)
  }

  /** Loads the target of an `import()` or a worker. */
  activate(modules: readonly Module[]): Promise<void> {
    return this.#refresh(modules.filter(module => !this.#active.has(module)))
  }

  /** Whether the modules and all that they need are free of errors. */
  canRun(roots: readonly Module[]): boolean {
    if (this.#errors.size === 0) return true
    return postOrder(roots, module => this.plans.get(module)?.dependencies ?? []).every(
      module => !this.#errors.has(module),
    )
  }

  /** Every error that stands, and the warnings since the last call. */
  takeProblems(): Problems {
    const problems: Problems = { errors: [], warnings: this.#warnings.splice(0) }
    for (const { errors, warnings } of [this.#entryProblems, this.#scanner.resolver.tsconfigs.problems]) {
      addProblems(problems, { errors, warnings: warnings.splice(0) })
    }
    const byId = [...this.#errors].sort(([a], [b]) => (a.id < b.id ? -1 : 1))
    addProblems(problems, { errors: byId.flatMap(([, errors]) => errors), warnings: [] })
    return problems
  }

  /** A plugin often keeps parts of a file, such as its styles, for virtual modules. Those load again after the file. */
  async #withOffspring(dirty: readonly Module[]): Promise<Module[]> {
    const isVirtual = ({ key }: Module): boolean => key.namespace !== 'file' || key.suffix !== ''
    const all = new Set(dirty.filter(module => !isVirtual(module)))
    await Promise.all([...all].map(this.#load))
    for (const module of all) {
      for (const target of module.targets.filter(isModule)) {
        const isOffspring = target.importers.size === 1 && (isVirtual(target) || this.#scanner.hasPluginData(target))
        if (!isOffspring || !this.#active.has(target) || all.has(target)) continue
        all.add(target)
        this.#scanner.invalidate(target, 'all')
        await this.#load(target)
      }
    }
    return [...new Set([...all, ...dirty])]
  }

  async #refresh(modules: readonly Module[]): Promise<void> {
    const toCheck = new Set<Module>()
    const present = modules.filter(module => this.#isPresent(module))
    const visited = await visitConcurrently(present, async module => {
      this.#active.add(module)
      await this.#load(module)
      this.#onTouched(module.id)
      if (!isLoaded(module)) return []
      const before = this.plans.get(module)
      const plan = await planModule(module, this.#load, this.#scanner.settings)
      this.plans.set(module, plan)
      if ((before && !haveSameExports(before, plan)) || (!before && this.#errors.has(module)))
        addImporters(module, toCheck)
      return plan.dependencies.filter(dependency => !this.#active.has(dependency))
    })
    this.#removeAbandoned()
    for (const module of visited) {
      if (this.#active.has(module)) this.#warnings.push(...placedProblems(module, this.#scanner.settings).warnings)
    }
    for (const module of visited) toCheck.add(module)
    const known: KnownTypes = new Map()
    for (const module of toCheck)
      if (this.#active.has(module) && this.#noteTypes(module, known)) addImporters(module, toCheck)
    for (const module of toCheck) if (this.#active.has(module)) this.#check(module, known)
    const redirected = visited.size > 0 ? unifyDualPackages(this.#scanner, module => this.#active.has(module)) : []
    if (redirected.length > 0) await this.#refresh(redirected.filter(module => this.#active.has(module)))
  }

  #isPresent(module: Module): boolean {
    return this.#scanner.modules.get(module.id) === module
  }

  /** Gives whether they changed, as they can with no change to the module. */
  #noteTypes(module: Module, known: KnownTypes): boolean {
    if (!isLoaded(module)) return false
    const { settings } = this.#scanner
    const types = passedTypes(module, settings, known)
    const names = types.map(({ name }) => name).join()
    if (names === (this.#types.get(module) ?? '')) return false
    this.#types.set(module, names)
    this.#warnings.push(...warnOfTypes(module, types, settings))
    return true
  }

  #check(module: Module, known: KnownTypes): void {
    const { settings } = this.#scanner
    const missing = isLoaded(module) ? findMissingExports(module, settings, known) : []
    const errors = [...placedProblems(module, settings).errors, ...missing]
    if (errors.length > 0) this.#errors.set(module, errors)
    else this.#errors.delete(module)
  }

  #removeAbandoned(): void {
    for (const candidate of this.#unlinked) {
      this.#unlinked.delete(candidate)
      for (const module of this.#isPresent(candidate) ? abandonedWith(this, candidate) : []) {
        this.#scanner.remove(module)
        for (const index of [this.#active, this.plans, this.#errors]) index.delete(module)
        this.#onTouched(module.id)
      }
    }
  }
}

function haveSameExports({ record: { script: a } }: Plan, { record: { script: b } }: Plan): boolean {
  if (a === b) return true
  const [before, after] = [ownExportNames(a), ownExportNames(b)]
  const isFixed = a.format === b.format && a.starExports.length + b.starExports.length === 0
  return isFixed && before.size === after.size && [...before].every(name => after.has(name))
}

/** Adds those that see the module's names: its importers, and theirs through `export *`. */
function addImporters(module: Module, into: Set<Module>): void {
  const sources = new Set([module])
  for (const source of sources) {
    for (const importer of source.importers) {
      into.add(importer)
      if (importer.record?.script.starExports.some(index => importer.targets[index] === source)) sources.add(importer)
    }
  }
}
