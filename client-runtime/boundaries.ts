// The page walks the modules that it has run. The server walks its graph in the same way, to say what will happen.
import type { Shape } from './definition.ts'

export interface ImportGraph<Module> {
  importersOf(module: Module): Iterable<Module>
  isEntry(module: Module): boolean
}

export interface UpdateGraph<Module> extends ImportGraph<Module> {
  acceptsItself(module: Module): boolean
  accepts(importer: Module, module: Module): boolean
  shapeOf(module: Module): Shape | undefined
  exportsOf(module: Module): readonly string[]
  /** By `import()` or `require()`, which give it every export. */
  loads(importer: Module, module: Module): boolean
}

interface Named {
  readonly id: string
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
 * and pass the update on, each with the exports that are new, if not all are. An update of some exports alone goes
 * through a barrel to those that read them, and the barrel does not run again.
 */
export function propagate<Module extends Named>(
  graph: UpdateGraph<Module>,
  changed: readonly Module[],
  declined: ReadonlyMap<Module, readonly string[] | undefined> = new Map(),
): Propagation<Module> {
  const stale = new Set(changed)
  const cameFrom = new Map<Module, Module | undefined>(changed.map(module => [module, undefined]))
  const boundaries: Boundary<Module>[] = []
  const reach = (importer: Module, module: Module): void => {
    if (importer === module) return
    if (graph.accepts(importer, module)) return void boundaries.push({ owner: importer, accepted: module })
    stale.add(importer)
    if (!cameFrom.has(importer)) cameFrom.set(importer, module)
  }
  const climb = (module: Module, names: readonly string[] | undefined): void => {
    if (!names) for (const importer of graph.importersOf(module)) reach(importer, module)
    for (const { importer, source, name } of names ? followExports(graph, module, names) : []) {
      if (source !== module && !cameFrom.has(source)) cameFrom.set(source, module)
      if (graph.accepts(importer, source) || reads(graph, importer, source, name)) reach(importer, source)
    }
  }
  for (const [module, names] of declined) climb(module, names)
  const goesByName = changed.length === 0 && [...declined.values()].every(Boolean)

  let deadEnd = [...declined.keys()].find(module => graph.isEntry(module))
  for (const module of deadEnd ? [] : stale) {
    if (graph.acceptsItself(module)) boundaries.push({ owner: module, accepted: module })
    else if (graph.isEntry(module)) {
      deadEnd = module
      break
    } else if (!goesByName) climb(module, undefined)
    else {
      // Whoever is no barrel of it may import it for its effects alone.
      for (const importer of graph.importersOf(module))
        if (!reexportsFrom(graph.shapeOf(importer), module.id)) reach(importer, module)
      climb(module, graph.exportsOf(module))
    }
  }
  const chainTo = (module: Module): Module[] => {
    const chain = new Set<Module>()
    for (let at: Module | undefined = module; at && !chain.has(at); at = cameFrom.get(at)) chain.add(at)
    return [...chain].reverse()
  }
  return { stale: [...stale], boundaries, deadEnd, chainTo }
}

/** An importer of `source`, where the export `origin` is called `name`. */
interface Sighting<Module> {
  readonly importer: Module
  readonly source: Module
  readonly origin: string
  readonly name: string
}

/** Every importer that can see one of a module's exports, directly or through barrels. */
export function* followExports<Module extends Named>(
  graph: UpdateGraph<Module>,
  module: Module,
  names: readonly string[],
): Generator<Sighting<Module>> {
  const seen = new Set<string>()
  const places = names.map(name => ({ source: module, origin: name, name }))
  for (const place of places) {
    const { source, origin, name } = place
    for (const importer of graph.importersOf(source)) {
      yield { importer, ...place }
      for (const alias of aliasesOf(graph.shapeOf(importer), source.id, name)) {
        if (seen.size < seen.add(`${origin} ${alias} ${importer.id}`).size)
          places.push({ source: importer, origin, name: alias })
      }
    }
  }
}

/** The names under which a module exports another's export again. */
function aliasesOf(shape: Shape | undefined, id: string, name: string): string[] {
  const named = shape?.reexports?.filter(([, from, imported]) => from === id && (imported ?? name) === name) ?? []
  return [...named.map(([alias]) => alias), ...(name !== 'default' && shape?.stars?.includes(id) ? [name] : [])]
}

export const reexportsFrom = (shape: Shape | undefined, id: string): boolean =>
  Boolean(shape?.stars?.includes(id) || shape?.reexports?.some(([, from]) => from === id))

function reads<Module extends Named>(
  graph: UpdateGraph<Module>,
  importer: Module,
  source: Module,
  name: string,
): boolean {
  const shape = graph.shapeOf(importer)
  const read = graph.loads(importer, source) ? null : shape?.names?.[shape.imports?.indexOf(source.id) ?? -1]
  return read?.includes(name) ?? true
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
