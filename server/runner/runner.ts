// Runs the modules of the server's side in this process, on the registry that pages use.
import { createRequire, Module as NodeModule } from 'node:module'
import { dirname, isAbsolute } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import type { Namespace, Pack, ServerDelivery, ServerModule, ServerUpdate } from '../../client-runtime/definition.ts'
import type { Instance, Module } from '../../client-runtime/instance.ts'
import { Registry } from '../../client-runtime/registry.ts'
import { Updater, type DeadEnd } from '../../client-runtime/updater.ts'
import { loadExternal } from './externals.ts'
import { tracedFiles, type Position } from './stacks.ts'

/** The bundler, be it in this process or in another. */
export interface Source {
  enter(specifier: string): Promise<ServerDelivery>
  fetch(id: string): Promise<ServerDelivery>
  /** Both positions are 0-based. */
  trace(id: string, line: number, column: number): Position | undefined
}

const NO_VERSION = { session: '', update: 0, packs: [], externals: {} }

export class Runner {
  readonly #source: Source
  readonly #registry: Registry
  readonly #files = new Map<string, string>()
  /** Set if modules get an `import.meta.hot`. */
  readonly #updater: Updater | undefined

  /** With `onDeadEnd`, modules can accept updates. It hears of an `invalidate()` that nothing accepts. */
  constructor(source: Source, onDeadEnd?: (deadEnd: DeadEnd) => void) {
    this.#source = source
    this.#registry = new Registry({
      fetch: async id => ({ ...NO_VERSION, ids: this.#take(await source.fetch(id)).ids }),
      createMeta: instance => this.#metaFor(instance),
      addStyle() {},
      urlOf: path => path,
      require: (specifier, id) => createRequire(this.#fileOf(id))(specifier),
      importAddress: (address, id) => this.#importAddress(address, this.#fileOf(id)),
    })
    const schedule = (): void =>
      queueMicrotask(() => void this.#updater?.rerun([]).then(end => end && onDeadEnd?.(end)))
    this.#updater =
      onDeadEnd && new Updater(this.#registry, { send() {}, schedule, onPruned() {}, onImportsChanged() {} })
  }

  /** Runs what has not run yet. Calls that overlap share one run. */
  async import(specifier: string): Promise<Namespace> {
    const { id, ids } = this.#take(await this.#source.enter(specifier))
    try {
      await this.#registry.runEntry(ids)
    } catch (error) {
      // The cause may have passed by the next request, as with a database that was down.
      this.#retire([...this.#registry.modules.values()].filter(({ instance }) => instance?.failure))
      throw error
    }
    // An update may have come during a top-level await.
    const instance = this.#registry.modules.get(id)?.instance
    if (!instance) return this.import(specifier)
    return instance.commonJs
      ? { ...Object(instance.commonJs.exports), default: instance.commonJs.exports }
      : instance.namespace
  }

  /** The changed modules and their importers run again when they are next imported. */
  outdate(update: ServerUpdate): void {
    this.#take(update)
    this.#retire(this.#running([...update.changed, ...update.pruned]))
    this.#forget(update.pruned)
  }

  /** Runs the changed modules again now, up to those that accept them. */
  async swap(update: ServerUpdate): Promise<DeadEnd | undefined> {
    this.#take(update)
    const deadEnd = await this.#updater?.rerun(this.#running(update.changed))
    if (deadEnd) return deadEnd
    await this.#updater?.prune(this.#running(update.pruned))
    this.#forget(update.pruned)
    return undefined
  }

  close(): void {
    this.#forget([...this.#files.keys()])
  }

  #take<Given extends Pick<ServerDelivery, 'modules' | 'externals'>>(given: Given): Given {
    for (const [id, path] of Object.entries(given.externals)) this.#registry.addExternal(id, () => loadExternal(path))
    for (const module of given.modules) this.#registry.replace(this.#compile(module))
    return given
  }

  #compile({ id, file, suffix, code }: ServerModule): Pack {
    this.#files.set(id, file)
    tracedFiles().set(file + suffix, (line, column) => this.#source.trace(id, line, column))
    // The parameters hide those of Node's wrapper from ES modules. The code keeps its lines.
    const wrapped = `"use strict";module.exports=(module,exports,__filename)=>${code}`
    return compileAsNode<(...hidden: unknown[]) => Pack>(wrapped, file + suffix)(undefined, undefined, file)
  }

  #retire(changed: readonly Module[]): void {
    const stale = new Set(changed)
    for (const module of stale) for (const importer of module.importers) stale.add(importer)
    for (const module of stale) this.#registry.unlink(module)
  }

  #forget(ids: readonly string[]): void {
    for (const id of ids) {
      this.#registry.forget(id)
      tracedFiles().delete(this.#fileOf(id))
      this.#files.delete(id)
    }
  }

  #running(ids: readonly string[]): Module[] {
    return ids.flatMap(id => this.#registry.modules.get(id) ?? []).filter(module => module.instance)
  }

  #fileOf(id: string): string {
    return this.#files.get(id) ?? id
  }

  #metaFor(instance: Instance): object {
    const filename = this.#fileOf(instance.module.id)
    const url = pathToFileURL(filename).href
    const [first] = [...this.#registry.entries].filter(({ id }) => this.#files.get(id) === process.argv[1])
    return {
      url,
      filename,
      dirname: dirname(filename),
      main: first === instance.module,
      resolve: (specifier: string) =>
        isAddress(specifier)
          ? new URL(specifier, url).href
          : pathToFileURL(createRequire(filename).resolve(specifier)).href,
      hot: this.#updater?.contextFor(instance),
    }
  }

  /** A file of the project is compiled like any other. The rest is Node's, from the importer's place. */
  async #importAddress(address: string, from: string): Promise<Namespace> {
    const url = isAddress(address)
      ? new URL(isAbsolute(address) ? pathToFileURL(address) : address, pathToFileURL(from))
      : undefined
    const isOwn = url?.protocol === 'file:' && !url.pathname.includes('/node_modules/')
    if (isOwn) return this.import(fileURLToPath(url))
    return compileAsNode<(address: string) => Promise<Namespace>>(
      'module.exports=address=>import(address)',
      from,
    )(address)
  }
}

const isAddress = (specifier: string): boolean => /^(\.\.?\/|[a-z]+:)/.test(specifier) || isAbsolute(specifier)

/** Unlike a script of `vm`, this has an `import()` that starts from the file. */
function compileAsNode<Exports>(code: string, file: string): Exports {
  const module = new NodeModule(file) as NodeModule & { _compile(code: string, file: string): void }
  module._compile(code, file)
  return module.exports as Exports
}
