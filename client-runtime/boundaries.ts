// The page walks the modules that it has run. The server walks its graph in the same way, to say what will happen.

export interface ImportGraph<Module> {
  importersOf(module: Module): Iterable<Module>
  isEntry(module: Module): boolean
}

export interface UpdateGraph<Module> extends ImportGraph<Module> {
  acceptsItself(module: Module): boolean
  accepts(importer: Module, module: Module): boolean
}

export interface Boundary<Module> {
  /** The module whose `accept` stops the update. */
  readonly owner: Module
  readonly accepted: Module
}

export interface Propagation<Module> {
  /** The modules to run again. */
  readonly stale: Module[]
  readonly boundaries: Boundary<Module>[]
  /** An entry that the update reached with nothing to accept it. The walk ends there. */
  readonly deadEnd: Module | undefined
  /** The way from a changed module up to one that the walk reached. */
  chainTo(module: Module): Module[]
}

/**
 * Walks up from changed modules to the nearest that accept them. `declined` are modules that have run again already
 * and pass the update on, each with the importers that it concerns.
 */
export function propagate<Module>(
  graph: UpdateGraph<Module>,
  changed: Iterable<Module>,
  declined: ReadonlyMap<Module, Iterable<Module>> = new Map(),
): Propagation<Module> {
  const cameFrom = new Map<Module, Module | undefined>()
  const boundaries: Boundary<Module>[] = []
  const climb = (module: Module, importers: Iterable<Module>): void => {
    for (const importer of importers) {
      if (graph.accepts(importer, module)) boundaries.push({ owner: importer, accepted: module })
      else if (!cameFrom.has(importer)) cameFrom.set(importer, module)
    }
  }
  for (const module of changed) cameFrom.set(module, undefined)
  for (const [module, importers] of declined) climb(module, importers)

  let deadEnd = [...declined.keys()].find(module => graph.isEntry(module))
  for (const module of deadEnd ? [] : cameFrom.keys()) {
    if (graph.acceptsItself(module)) boundaries.push({ owner: module, accepted: module })
    else if (!graph.isEntry(module)) climb(module, graph.importersOf(module))
    else {
      deadEnd = module
      break
    }
  }
  const chainTo = (module: Module): Module[] => {
    const chain = new Set<Module>()
    for (let at: Module | undefined = module; at && !chain.has(at); at = cameFrom.get(at)) chain.add(at)
    return [...chain].reverse()
  }
  return { stale: [...cameFrom.keys()], boundaries, deadEnd, chainTo }
}

/** The module and all above it, if no entry is among them: a cycle that has lost its last importer goes whole. */
export function abandonedWith<Module>(graph: ImportGraph<Module>, module: Module): Module[] {
  const seen = new Set<Module>()
  // Depth first, since any one way up to an entry settles it.
  const stack = [[module].values() as Iterator<Module>]
  while (stack.length > 0) {
    const step = stack[stack.length - 1].next()
    if (step.done) stack.pop()
    else if (graph.isEntry(step.value)) return []
    else if (seen.size < seen.add(step.value).size) stack.push(graph.importersOf(step.value)[Symbol.iterator]())
  }
  return [...seen]
}
