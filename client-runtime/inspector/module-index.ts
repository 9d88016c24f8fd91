import type { Graph, ModuleInfo, PackageInfo } from './data.ts'

export interface Link {
  readonly module: ModuleInfo
  /** As in `import()`. Empty for the entry point that starts a chain. */
  readonly how: string
}

/** Answers questions about one state of the graph. */
export class ModuleIndex {
  readonly graph: Graph
  readonly #byId = new Map<string, ModuleInfo>()
  readonly #importers = new Map<ModuleInfo, Link[]>()
  /** The last link of a shortest chain from an entry point; unset for the entry points themselves. */
  readonly #reachedBy = new Map<ModuleInfo, Link | undefined>()

  constructor(graph: Graph) {
    this.graph = graph
    for (const module of graph.modules) {
      this.#byId.set(module.id, module)
      this.#importers.set(module, [])
    }
    for (const importer of graph.modules) {
      for (const { module, how } of this.importsOf(importer))
        this.#importers.get(module)!.push({ module: importer, how })
    }
    for (const entry of graph.entries) this.#reachedBy.set(graph.modules[entry], undefined)
    // A map's iterator also visits what is added meanwhile, which makes this a breadth-first search.
    for (const importer of this.#reachedBy.keys()) {
      for (const { module, how } of this.importsOf(importer)) {
        if (!this.#reachedBy.has(module)) this.#reachedBy.set(module, { module: importer, how })
      }
    }
  }

  find(id: string): ModuleInfo | undefined {
    return this.#byId.get(id)
  }

  packageOf(module: ModuleInfo): PackageInfo {
    return this.graph.packages[module.package]
  }

  importsOf(module: ModuleInfo): Link[] {
    return module.imports.map(([index, how]) => ({ module: this.graph.modules[index], how }))
  }

  importersOf(module: ModuleInfo): readonly Link[] {
    return this.#importers.get(module) ?? []
  }

  /** From an entry point to the module, each link with the way that the one before imports it. Empty if none leads there. */
  chainTo(module: ModuleInfo): Link[] {
    const chain: Link[] = []
    for (let at: ModuleInfo | undefined = module; at && this.#reachedBy.has(at); at = this.#reachedBy.get(at)?.module) {
      chain.push({ module: at, how: this.#reachedBy.get(at)?.how ?? '' })
    }
    return chain.reverse()
  }
}
