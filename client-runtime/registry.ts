import { reexportsFrom } from './boundaries.ts'
import type { Body, CommonJsBody, Delivery, ExternalModule, Namespace, Pack, Scope } from './definition.ts'
import { evaluate } from './evaluate.ts'
import { Instance, type Module } from './instance.ts'
import { bindExports, bindLateExports, fillImportedViews, importedView, requiredView } from './namespace.ts'

/** What the registry needs from where it runs. */
export interface Environment {
  /** Fetches a module with all that it imports, once the page has caught up with the version that it comes from. */
  fetch(id: string): Promise<Delivery>
  createMeta(instance: Instance): object
  addStyle(id: string, css: string): void
  urlOf(path: string): string
  /** Where an address leads from a module, and the id that a module at that place would have. */
  locate?(address: string, from: string): { readonly url: string; readonly id?: string }
  /** For what the bundler could not foresee, where there is a loader to ask. */
  require?(specifier: string, from: string): unknown
  importAddress?(address: string, from: string): Promise<Namespace>
}

/** Holds the definitions of modules, and links and runs them. */
export class Registry {
  readonly modules = new Map<string, Module>()
  /** Entries, then the targets of `import()`, in the order in which they ran. */
  readonly roots = new Set<Module>()
  readonly entries = new Set<Module>()
  /** An entry or a lazy route threw while it ran, so part of the app never started. */
  hasFailed = false
  readonly #environment: Environment
  readonly #fetched = new Map<string, Promise<readonly string[]>>()
  #lastRank = 0

  constructor(environment: Environment) {
    this.#environment = environment
  }

  /** A pack never replaces a definition, for the one that is there may come from a later update. */
  add({ packs, externals }: Delivery): void {
    for (const pack of packs) pack((id, shape, body) => void (this.#module(id).definition ??= { shape, body }))
    for (const [id, namespace] of Object.entries(externals)) {
      const module = this.#module(id)
      module.instance ??= new Instance(module, {}, namespace)
    }
  }

  /** A module of another loader, which is asked when the module's turn to run has come. */
  addExternal(id: string, load: () => ExternalModule | Promise<ExternalModule>): void {
    const module = this.#module(id)
    if (module.instance) return
    let loaded: ExternalModule | Promise<ExternalModule> | undefined
    const shape = {
      // Only loading it tells, and nothing asks before its turn.
      get isAsync() {
        return (loaded ??= load()) instanceof Promise
      },
    }
    const instance = (module.instance = new Instance(module, shape, {}))
    const fill = ({ required, imported }: ExternalModule): void => {
      Object.defineProperties(instance.namespace, Object.getOwnPropertyDescriptors(imported))
      instance.external = { required }
    }
    instance.execute = () => (loaded instanceof Promise ? loaded.then(fill) : loaded && fill(loaded))
    module.renewExternal = () => this.addExternal(id, load)
  }

  replace(pack: Pack): void {
    pack((id, shape, body) => void Object.assign(this.#module(id), { definition: { shape, body }, css: undefined }))
  }

  restyle(id: string, css: string): void {
    this.#module(id).css = css
  }

  runEntry(ids: readonly string[]): Promise<void> | undefined {
    const modules = ids.map(id => this.#module(id))
    for (const module of modules) this.entries.add(module)
    return this.#runRoots(modules)
  }

  /** Runs modules one after another. It is synchronous unless one of them has top-level await. */
  run(modules: readonly Module[]): Promise<void> | undefined {
    const runFrom = (start: number): Promise<void> | undefined => {
      for (let at = start; at < modules.length; at++) {
        const pending = evaluate(this.#instanceOf(modules[at]), this.#rank)
        if (pending) return pending.then(() => runFrom(at + 1))
      }
      return undefined
    }
    const declaring = this.#link(modules)
    return declaring.length > 0 ? Promise.all(declaring).then(() => runFrom(0)) : runFrom(0)
  }

  /** Whether everything that the module's newest definition needs is here. */
  isComplete(root: Module): boolean {
    const needed = new Set([root])
    for (const module of needed) {
      if (module.instance && module !== root) continue
      if (!module.definition) return false
      const { imports = [], requires = [] } = module.definition.shape
      for (const id of [...imports, ...requires]) needed.add(this.#module(id))
    }
    return true
  }

  /** Ends a module's present instance. Gives the modules that it imported, which may now be abandoned. */
  unlink(module: Module): Module[] {
    const imported = module.instance?.imports.map(instance => instance.module) ?? []
    for (const target of imported) if (!module.calls.has(target)) target.importers.delete(module)
    module.instance = undefined
    module.renewExternal?.()
    const sources = [module]
    for (const source of sources) {
      for (const { instance } of source.importers) {
        if (!instance || instance.isOutdated || !reexportsFrom(instance.shape, source.id)) continue
        instance.isOutdated = true
        sources.push(instance.module)
      }
    }
    return imported
  }

  forget(id: string): void {
    const module = this.modules.get(id)
    if (module) module.definition = module.css = undefined
    this.#fetched.delete(id)
  }

  readonly #find = (id: string): Instance | undefined => this.modules.get(id)?.instance
  readonly #rank = ({ module }: Instance): void => void (module.rank ||= ++this.#lastRank)

  #module(id: string): Module {
    let module = this.modules.get(id)
    if (!module) {
      module = { id, definition: undefined, instance: undefined, importers: new Set(), calls: new Set(), rank: 0 }
      this.modules.set(id, module)
    }
    return module
  }

  #instanceOf(module: Module): Instance {
    if (module.instance) return module.instance
    if (!module.definition) throw new Error(`The module "${module.id}" has not been delivered`)
    const instance = (module.instance = new Instance(module, module.definition.shape))
    if (instance.shape.isCommonJs) instance.commonJs = { exports: {} }
    return instance
  }

  #runRoots(modules: readonly Module[]): Promise<void> | undefined {
    const noteFailure = (error: unknown): never => {
      this.hasFailed = true
      throw error
    }
    for (const module of modules) this.roots.add(module)
    try {
      return this.run(modules)?.catch(noteFailure)
    } catch (error) {
      return noteFailure(error)
    }
  }

  /** Makes the instances that are missing. Gives what to wait for before an async one can start without a delay. */
  #link(roots: readonly Module[]): Promise<unknown>[] {
    const created: Instance[] = []
    const renewed = new Set<Instance>()
    const instanceFor = (module: Module): Instance => {
      const last = module.instance
      if (!last) created.push(this.#instanceOf(module))
      else if (last.isOutdated && last.status === 'evaluated' && !last.failure) {
        created.push((module.instance = this.#renew(last)))
        renewed.add(module.instance)
      }
      return this.#instanceOf(module)
    }
    for (const root of roots) instanceFor(root)
    for (const instance of created) {
      instance.imports = (instance.shape.imports ?? []).map(id => {
        const module = this.#module(id)
        module.importers.add(instance.module)
        return instanceFor(module)
      })
    }
    const declaring = created.flatMap(instance => (renewed.has(instance) ? [] : (this.#declare(instance) ?? [])))
    // A barrel that has run already gains the names of the parts that have just come.
    const reached = [...roots.map(module => this.#instanceOf(module)), ...created.flatMap(instance => instance.imports)]
    const barrels = created.length > 0 ? reached.filter(({ shape }) => shape.isPartial && shape.stars) : []
    for (const instance of new Set([...created, ...barrels])) if (!instance.commonJs) bindExports(instance, this.#find)
    return declaring
  }

  /** A barrel with the same variables of its own, and the newest of what it passes on. Its code does not run again. */
  #renew({ module, shape, getters }: Instance): Instance {
    const instance = Object.assign(new Instance(module, shape), { getters, hasRun: true })
    instance.execute = () => void (instance.hasLateNames && bindLateExports(instance, this.#find))
    return instance
  }

  #declare(instance: Instance): Promise<unknown> | undefined {
    const { commonJs, module, shape } = instance
    const written = module.definition?.body
    const body = commonJs ? (written as CommonJsBody)(commonJs.exports, commonJs) : (written as Body)
    const steps = body.call(commonJs?.exports, this.#scopeFor(instance))
    const declared = steps.next()
    instance.execute = () => {
      if (shape.css !== undefined) this.#environment.addStyle(module.id, module.css ?? shape.css)
      if (shape.stars && instance.hasLateNames) bindLateExports(instance, this.#find)
      const step = steps.next()
      instance.hasRun = true
      if (commonJs) fillImportedViews(instance)
      return step instanceof Promise ? step : undefined
    }
    return declared instanceof Promise ? declared : undefined
  }

  #scopeFor(instance: Instance): Scope {
    const environment = this.#environment
    let meta: object | undefined
    return {
      get meta() {
        return (meta ??= environment.createMeta(instance))
      },
      require: specifier => (environment.require ?? refuseRequire)(specifier, instance.module.id),
      link: index => importedView(instance.imports[index], instance),
      export: getters => void (instance.getters = getters),
      load: (...ids) => this.#require(ids, instance),
      import: id => this.#import(id, instance),
      importAddress: address => this.#importAddress(address, instance),
      url: environment.urlOf,
    }
  }

  #call(ids: readonly string[], { module: caller }: Instance): Module[] {
    return ids.map(id => {
      const module = this.#module(id)
      module.importers.add(caller)
      caller.calls.add(module)
      return module
    })
  }

  #require(ids: readonly string[], caller: Instance): unknown {
    const modules = this.#call(ids, caller)
    const [module] = modules
    // As in Node, CommonJS that threw runs again when it is next required.
    if (module.instance?.commonJs && module.instance.failure) this.unlink(module)
    if (this.run(modules)) throw new Error(`"${module.id}" cannot be required, because it uses top-level await`)
    return requiredView(this.#instanceOf(module))
  }

  async #import(id: string, caller: Instance): Promise<Namespace> {
    const target = this.#module(id)
    const isHere = this.isComplete(target) && !target.definition?.shape.isPartial
    const ids = await (isHere ? [id] : this.#fetch(id))
    await this.#runRoots(this.#call(ids, caller))
    return importedView(this.#instanceOf(target), caller)
  }

  /** The URL of a module that has run gives that module. The caller does not become its importer: it may be a tool. */
  async #importAddress(address: unknown, caller: Instance): Promise<Namespace> {
    const written = String(address)
    if (this.#environment.importAddress) return this.#environment.importAddress(written, caller.module.id)
    const { url, id = '' } = this.#environment.locate?.(written, caller.module.id) ?? { url: written }
    const instance = this.#find(id)
    if (!instance) return import(url)
    // It may be the one that is running now.
    await Promise.resolve()
    await evaluate(instance, this.#rank)
    return importedView(instance, caller)
  }

  #fetch(id: string): Promise<readonly string[]> {
    let fetched = this.#fetched.get(id)
    if (!fetched) {
      fetched = this.#environment.fetch(id).then(delivery => (this.add(delivery), delivery.ids))
      this.#fetched.set(id, fetched)
      const forget = (): void => void this.#fetched.delete(id)
      fetched.then(forget, forget)
    }
    return fetched
  }
}

function refuseRequire(specifier: string): never {
  throw new Error(`"${specifier}" cannot be required: it is not in the bundle`)
}
