import { abandonedWith, followExports, propagate, type Boundary, type UpdateGraph } from './boundaries.ts'
import type { Namespace } from './definition.ts'
import { attempt, Events, HotContext, pathOf, report } from './hot-context.ts'
import type { Instance, Module } from './instance.ts'
import type { Registry } from './registry.ts'

export interface UpdaterHost {
  send(event: string, data: unknown): void
  /** Asks for `rerun([])` soon, for an `invalidate()` that came outside any update. */
  schedule(): void
  onPruned(id: string): void
  onImportsChanged(): void
}

/** No module accepted an update. */
export interface DeadEnd {
  readonly chain: string[]
  readonly reason: string | undefined
}

interface Refusal {
  readonly reason: string | undefined
  /** The exports that importers must take anew. Unset for all. */
  readonly names: readonly string[] | undefined
}

/** Runs changed modules again, up to the boundaries that accept them. */
export class Updater {
  readonly events = new Events()
  readonly #registry: Registry
  readonly #host: UpdaterHost
  readonly #contexts = new Map<Module, HotContext>()
  readonly #data = new Map<Module, object>()
  readonly #refusals = new Map<Module, Refusal>()
  /** Modules that threw in an update. The next update runs them again. */
  readonly #failed = new Set<Module>()
  #isUpdating = false
  #firstInvalidatedBy: string | undefined

  readonly #graph: UpdateGraph<Module> = {
    importersOf: module => module.importers,
    isEntry: module => this.#registry.entries.has(module),
    acceptsItself: module => this.#graph.accepts(module, module),
    accepts: (importer, module) => this.#contexts.get(importer)?.accepts(module.id) ?? false,
    shapeOf: module => module.instance?.shape,
    exportsOf: ({ instance }) => (instance ? Object.keys(Object(exportsOf(instance))) : []),
    loads: (importer, module) => importer.calls.has(module),
  }

  constructor(registry: Registry, host: UpdaterHost) {
    this.#registry = registry
    this.#host = host
  }

  contextFor(instance: Instance): object {
    const { module } = instance
    if (!this.#data.has(module)) this.#data.set(module, {})
    const context = new HotContext(module.id, this.#data.get(module) ?? {}, {
      events: this.events,
      exports: () => exportsOf(instance),
      invalidate: (message, names) => {
        const path = pathOf(module.id)
        const firstInvalidatedBy = (this.#firstInvalidatedBy ??= path)
        void this.events.emit('vite:invalidate', { path, message, firstInvalidatedBy })
        this.#refuse(module, { reason: message, names })
      },
      calledExports: () => this.#calledExports(module),
      send: this.#host.send,
    })
    this.#contexts.set(module, context)
    return context.api
  }

  /** The boundaries that an update reaches first. Unset if it would reload the page. */
  boundariesFor(changed: readonly Module[]): Boundary<Module>[] | undefined {
    const { boundaries, deadEnd } = propagate(this.#graph, changed)
    return deadEnd ? undefined : boundaries
  }

  /** A boundary that refuses passes the update on within the same call, so the app never sees half of one. */
  async rerun(changed: readonly Module[]): Promise<DeadEnd | undefined> {
    const passedOn = new Set<Module>()
    const released: Module[] = []
    let starts = [...changed, ...this.#failed].filter(module => module.instance)
    this.#failed.clear()
    this.#isUpdating = true
    try {
      for (; starts.length > 0 || this.#refusals.size > 0; starts = []) {
        // In a cycle a module can refuse twice, and its importers have had the update by then.
        const refusals = new Map([...this.#refusals].filter(([module]) => passedOn.size < passedOn.add(module).size))
        this.#refusals.clear()
        const declined = new Map([...refusals].map(([module, { names }]) => [module, names]))
        const { stale, boundaries, deadEnd, chainTo } = propagate(this.#graph, starts, declined)
        if (deadEnd) {
          const chain = chainTo(deadEnd)
          return { chain: chain.map(({ id }) => id), reason: refusals.get(chain[0])?.reason }
        }
        released.push(...(await this.#replace(stale, boundaries)))
      }
    } finally {
      this.#isUpdating = false
      this.#firstInvalidatedBy = undefined
    }
    await this.#pruneAbandoned(released)
    return undefined
  }

  /** Ends modules that the server no longer has. */
  async prune(modules: readonly Module[]): Promise<void> {
    const released: Module[] = []
    for (const module of modules) released.push(...(await this.#end(module)))
    await this.#pruneAbandoned(released)
  }

  #refuse(module: Module, { reason, names }: Refusal): void {
    const earlier = this.#refusals.get(module) ?? { reason, names: [] }
    const all = earlier.names && names && [...earlier.names, ...names]
    this.#refusals.set(module, { reason: earlier.reason ?? reason, names: all })
    if (!this.#isUpdating) this.#host.schedule()
  }

  #calledExports(module: Module): string[] {
    const called = new Set<string>()
    for (const { importer, source, origin, name } of followExports(
      this.#graph,
      module,
      this.#graph.exportsOf(module),
    )) {
      if (importer.instance?.shape.called?.some(([id, each]) => id === source.id && each === name)) called.add(origin)
    }
    return [...called]
  }

  /** Gives the modules that have lost an importer. */
  async #replace(stale: Module[], boundaries: readonly Boundary<Module>[]): Promise<Module[]> {
    const contexts = new Map(
      [...stale, ...boundaries.map(({ owner }) => owner)].map(module => [module, this.#contexts.get(module)]),
    )
    stale.sort((a, b) => a.rank - b.rank)
    for (const module of stale) if (this.#contexts.has(module)) await this.#dispose(module)
    const exportsBefore = new Map(boundaries.map(({ accepted }) => [accepted, this.#graph.exportsOf(accepted)]))
    const importsBefore = new Map(stale.map(module => [module, this.#registry.unlink(module)]))
    for (const module of stale) await this.#run(module)
    for (const { accepted } of boundaries) if (accepted.instance?.isOutdated) await this.#run(accepted)

    for (const module of stale) {
      const before = contexts.get(module)
      // A module that threw may not have reached its `accept`, and must still take the fix.
      if (!module.instance?.failure || !before) continue
      this.#contexts.get(module)?.stopListening()
      this.#contexts.set(module, before)
    }
    for (const [owner, accepted] of groupByOwner(boundaries)) await this.#notify(contexts.get(owner), accepted)
    for (const { owner, accepted } of boundaries) {
      if (owner !== accepted || owner.instance?.failure) continue
      const exported = new Set([...(exportsBefore.get(owner) ?? []), ...this.#graph.exportsOf(owner)])
      const names = contexts.get(owner)?.unaccepted(owner.id, exported) ?? []
      if (names.length > 0) this.#refuse(owner, { reason: `it does not accept its export "${names[0]}"`, names })
    }

    const rewired = [...importsBefore].filter(([module, before]) => !importsExactly(module, before))
    if (rewired.length > 0) this.#host.onImportsChanged()
    return rewired.flatMap(([module, before]) => before.filter(target => !target.importers.has(module)))
  }

  async #run(module: Module): Promise<void> {
    const hasFailedAlready = module.instance?.failure !== undefined
    try {
      const pending = this.#registry.run([module])
      if (pending) await pending
    } catch (error) {
      if (!hasFailedAlready) report(error)
      const failed = new Set([module])
      for (const { instance } of failed) {
        for (const imported of instance?.imports ?? []) if (imported.failure) failed.add(imported.module)
      }
      for (const each of failed) this.#failed.add(each)
    }
  }

  async #notify(context: HotContext | undefined, accepted: ReadonlyMap<string, Module>): Promise<void> {
    for (const { ids, notify } of context?.acceptances.slice() ?? []) {
      if (!ids.some(id => accepted.has(id))) continue
      const instances = ids.map(id => accepted.get(id)?.instance)
      await attempt(() =>
        notify(instances.map(instance => (instance && !instance.failure ? exportsOf(instance) : undefined))),
      )
    }
  }

  async #dispose(module: Module): Promise<void> {
    const context = this.#contexts.get(module)
    this.#contexts.delete(module)
    for (const dispose of context?.disposers.splice(0) ?? []) await attempt(() => dispose(context?.data ?? {}))
    context?.stopListening()
  }

  async #pruneAbandoned(released: Module[]): Promise<void> {
    for (const candidate of released) {
      for (const module of candidate.instance ? abandonedWith(this.#graph, candidate) : [])
        released.push(...(await this.#end(module)))
    }
  }

  async #end(module: Module): Promise<Module[]> {
    if (!module.instance || !module.definition) return []
    const context = this.#contexts.get(module)
    await this.events.emit('vite:beforePrune', { type: 'prune', paths: [pathOf(module.id)] })
    await this.#dispose(module)
    for (const prune of context?.pruners ?? []) await attempt(() => prune(context?.data ?? {}))
    const called = [...module.calls]
    module.calls.clear()
    for (const target of called) target.importers.delete(module)
    for (const importer of module.importers) importer.calls.delete(module)
    module.importers.clear()
    for (const set of [this.#failed, this.#registry.roots]) set.delete(module)
    this.#host.onPruned(module.id)
    return [...called, ...this.#registry.unlink(module)]
  }
}

const exportsOf = ({ commonJs, namespace }: Instance): Namespace =>
  commonJs ? (commonJs.exports as Namespace) : namespace

function importsExactly({ instance }: Module, modules: readonly Module[]): boolean {
  return (
    instance?.imports.length === modules.length && instance.imports.every(({ module }, at) => module === modules[at])
  )
}

function groupByOwner(boundaries: readonly Boundary<Module>[]): Map<Module, Map<string, Module>> {
  const groups = new Map<Module, Map<string, Module>>()
  for (const { owner, accepted } of boundaries)
    groups.set(owner, (groups.get(owner) ?? new Map()).set(accepted.id, accepted))
  return groups
}
