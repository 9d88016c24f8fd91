import { dirname, resolve } from 'node:path'
import type { CompileInput } from '../compile/input.ts'
import { locateImport } from '../compile/locate.ts'
import { extend } from '../extend.ts'
import type { PluginHost } from '../host/host.ts'
import { addProblems, noProblems, problem, type Message, type Problems } from '../messages/message.ts'
import type { Settings } from '../options/settings.ts'
import { projectPath } from '../paths.ts'
import type { Loaded, Transformed } from '../records/contents.ts'
import { isLoaded, isModule, type LoadedModule, type Module, type ModuleKey } from '../records/module.ts'
import type { ImportRecord } from '../records/record.ts'
import { emptyReport, type Report } from '../records/report.ts'
import { Resolver } from '../resolve/resolver.ts'
import { Compiler, type Compilation, type LateTransform } from './compiler.ts'
import { Dependents, type WatchListener } from './dependents.ts'
import { loadContents } from './load.ts'
import { graphForPlugins } from './plugin-graph.ts'
import type { Resolved } from './resolve-import.ts'
import { findTarget, findTargets, NO_ATTRIBUTES, requestKey, type FoundTarget } from './targets.ts'
import { latePatterns, transformContents } from './transform.ts'

/**
 * How much of a module is out of date. `edited` keeps the targets of the imports that did not change, and `hooks` is all
 * but the file's bytes.
 */
export type Staleness = 'edited' | 'imports' | 'hooks' | 'all'

interface State {
  pending: Promise<void> | undefined
  /** Unset while it is up to date. */
  stale: Staleness | undefined
  pluginData: unknown
  /** Contents that come from the options, as `stdin` does. */
  given: Loaded | undefined
  resolveDir: string
  /** Identifies all that went into `compiled`. */
  inputHash: string
  compiled: Compilation | undefined
  /** The file's bytes, where its hooks will run again in each rebuild. */
  bytes: Loaded['contents'] | undefined
  loadReport: Problems
  watchFiles: Set<string> | undefined
  watchDirs: Set<string> | undefined
}

const NO_PROBLEMS: Problems = noProblems()

/** Keeps the graph's modules up to date, one at a time. Which ones to load is the caller's choice. */
export class Scanner {
  readonly modules = new Map<string, Module>()
  readonly dependents = new Dependents()
  /** The modules with an import that leads nowhere, which any new file may heal. */
  readonly unresolved = new Set<Module>()
  /** From the `module` entry of a package to the path of its `main` entry. */
  readonly mainTwins = new Map<Module, string>()
  readonly entryModules = new WeakSet<Module>()
  /** The modules that a hook has worked on which does not track its inputs, or that failed to load. */
  readonly volatile = new Set<Module>()
  /** The same for the hooks that resolved a module's imports: the modules that those led to. */
  readonly volatileImports = new Map<Module, readonly Module[]>()
  readonly resolver: Resolver
  readonly compiler: Compiler
  readonly settings: Settings
  readonly host: PluginHost
  /** The files of the `inject` option. Set it before loading any other module. */
  injected: readonly LoadedModule[] = []
  /** Hears of each module that has lost an importer. */
  onUnlink: ((module: Module) => void) | undefined
  /** Hears of each module that a plugin wants redone. */
  onInvalidated: ((module: Module) => void) | undefined
  /** Off, it does not keep what only a rebuild would use. */
  expectsRebuilds = false
  readonly #states = new Map<Module, State>()
  /** By path, those with no suffix or attributes, which spares most imports the making of an id. */
  readonly #plainFiles = new Map<string, Module>()

  constructor(settings: Settings, host: PluginHost, watch?: WatchListener) {
    this.dependents.listener = watch
    this.settings = settings
    this.host = host
    this.compiler = new Compiler(settings, host)
    this.resolver = new Resolver(settings, path => this.dependents.addConfig(path))
    host.graphs.add(settings.environment, graphForPlugins(this))
    host.listen({ watched: watched => this.dependents.addOutside(watched) })
  }

  async resolveEntry(path: string, problems: Problems): Promise<Module | undefined> {
    const { root } = this.settings
    const report = emptyReport()
    const args = {
      path,
      importer: '',
      namespace: 'file',
      resolveDir: root,
      kind: 'entry-point',
      pluginData: undefined,
      with: {},
    } as const
    const target = await this.#asCaller(() => findTarget(args, report, this))
    this.#watch(undefined, report)
    addProblems(problems, report)
    if (target?.external)
      problems.errors.push(problem('external-entry', `The entry point "${path}" cannot be external`))
    if (!isModule(target)) return undefined
    this.entryModules.add(target)
    return target
  }

  /** Adds a module whose contents no file holds. */
  addGiven(key: ModuleKey, id: string, given: Loaded): Module {
    const module = this.#moduleFor(key, id)
    this.#state(module).given = given
    return module
  }

  /** Brings a module up to date: its record, its targets and its problems. It never rejects for bad input. */
  load(module: Module): Promise<void> {
    const state = this.#state(module)
    const { stale, pending } = state
    if (!stale) return pending ?? Promise.resolve()
    state.stale = undefined
    const refresh = (): Promise<void> => this.#asCaller(() => this.#refresh(module, state, stale))
    return (state.pending = pending ? pending.then(refresh, refresh) : refresh())
  }

  /** Whether a plugin resolved it with `pluginData`, which may differ each time that its importer is loaded. */
  hasPluginData(module: Module): boolean {
    return this.pluginDataOf(module) !== undefined
  }

  pluginDataOf(module: Module): unknown {
    return this.#states.get(module)?.pluginData
  }

  compileInputOf({ id, key, moduleType }: Module, input: Transformed): CompileInput {
    const folder = key.namespace === 'file' ? dirname(key.path) : input.resolveDir || this.settings.root
    return {
      contents: input.contents,
      loader: input.loader,
      resolveDir: input.resolveDir,
      isFromDisk: input.isFromDisk,
      references: input.references,
      maps: input.maps,
      id,
      key,
      moduleType,
      compilerOptions: this.resolver.tsconfigs.of(folder, key.path).compilerOptions,
      injected: this.injected.map(({ record: { script } }) =>
        [...script.localExports, ...script.reexports].map(({ name }) => name),
      ),
      pausesAt: latePatterns(key, this.host),
    }
  }

  invalidate(module: Module, staleness: Staleness): void {
    const state = this.#state(module)
    const { stale = staleness } = state
    const keepsBytes = [stale, staleness].every(one => one === 'hooks' || one === 'imports')
    state.stale = stale === staleness ? stale : keepsBytes ? 'hooks' : 'all'
  }

  invalidateForPlugin(module: Module): void {
    this.invalidate(module, 'hooks')
    this.onInvalidated?.(module)
  }

  /** Everything is looked at again; records whose input is the same are kept. */
  invalidateAll(): void {
    this.resolver.forget()
    for (const module of this.modules.values()) this.invalidate(module, 'all')
  }

  /** Points every import of `from` at `to`. */
  redirect(from: Module, to: Module): void {
    for (const importer of from.importers)
      this.#setTargets(
        importer,
        importer.targets.map(target => (target === from ? to : target)),
      )
  }

  remove(module: Module): void {
    const state = this.#states.get(module)
    if (!state) return
    this.#setTargets(module, [])
    this.dependents.remove(module, state.watchFiles ?? [], state.watchDirs ?? [])
    this.modules.delete(module.id)
    if (this.#plainFiles.get(module.key.path) === module) this.#plainFiles.delete(module.key.path)
    this.unresolved.delete(module)
    this.mainTwins.delete(module)
    this.volatile.delete(module)
    this.volatileImports.delete(module)
    this.#states.delete(module)
  }

  idOf({ namespace, path, suffix, with: attributes }: ModuleKey): string {
    const name = (namespace === 'file' ? projectPath(this.settings.root, path) : `${namespace}:${path}`) + suffix
    const keys = Object.keys(attributes)
    if (keys.length === 0) return name
    const pairs = keys.sort().map(key => `${key}: '${attributes[key]}'`)
    return `${name} with { ${pairs.join(', ')} }`
  }

  #asCaller<Result>(work: () => Result): Result {
    return this.host.graphs.within(this.settings.environment, work)
  }

  async #refresh(module: Module, state: State, stale: Staleness): Promise<void> {
    const previous = { imports: module.record?.imports ?? [], targets: module.targets }
    if (stale !== 'imports') await this.#compile(module, state, stale === 'hooks' ? state.bytes : undefined)
    const problems = noProblems()
    addProblems(problems, state.loadReport)
    addProblems(problems, state.compiled?.problems ?? NO_PROBLEMS)
    module.record = state.compiled?.record
    // A module that fails to compile keeps its targets, so that a typo does not empty the graph below it.
    if (isLoaded(module) && this.settings.bundle) {
      const reusable = stale === 'edited' && module.problems.warnings.length === 0 ? previous : undefined
      await this.#resolveImports(module, state, problems, reusable)
    }
    module.problems = problems.errors.length + problems.warnings.length > 0 ? problems : NO_PROBLEMS
  }

  async #compile(module: Module, state: State, bytes: Loaded['contents'] | undefined): Promise<void> {
    const { key } = module
    const report = emptyReport()
    if (!state.given) this.dependents.addModule(module, this.expectsRebuilds || this.settings.linker === 'hot')
    const loaded = state.given ?? (await loadContents(module, state.pluginData, this, report, bytes))
    const input = loaded && (await transformContents(key, loaded, 'source', this.host, report))
    if (!input || report.errors.length > 0) state.compiled = undefined
    else {
      if (key.namespace === 'file') module.moduleType = this.resolver.packages.moduleTypeOf(key.path)
      const compileInput = this.compileInputOf(module, input)
      const inputHash = this.compiler.keyOf(compileInput)
      const transform: LateTransform = (contents, found) =>
        transformContents(key, extend(input, { contents }), 'compiled', this.host, found)
      if (!state.compiled?.isRepeatable || inputHash !== state.inputHash)
        state.compiled = keepingRecord(
          await this.compiler.compile(compileInput, inputHash, transform),
          state,
          inputHash,
        )
      state.inputHash = inputHash
      state.resolveDir = input.resolveDir
      module.loadedData = input.pluginData
      this.#watch(module, state.compiled.problems)
    }
    this.#watch(module, report)
    const isVolatile = report.isVolatile || report.errors.length > 0 || state.compiled?.problems.isVolatile
    if (isVolatile && this.#states.has(module)) this.volatile.add(module)
    else this.volatile.delete(module)
    state.bytes =
      this.expectsRebuilds && loaded?.isFromDisk && this.host.hasUntrackedHooks ? loaded.contents : undefined
    state.loadReport = report.errors.length + report.warnings.length > 0 ? report : NO_PROBLEMS
  }

  async #resolveImports(
    module: LoadedModule,
    state: State,
    problems: Problems,
    reusable: { imports: readonly ImportRecord[]; targets: readonly FoundTarget[] } | undefined,
  ): Promise<void> {
    const known = new Map<string, FoundTarget | Promise<FoundTarget>>()
    reusable?.imports.forEach((record, index) => {
      const target = reusable.targets[index]
      if (!isModule(target) || !this.hasPluginData(target)) known.set(requestKey(record), target)
    })
    const found = findTargets(module, state.resolveDir, known, this, state.compiled?.paths)
    const { targets, reports } = found instanceof Promise ? await found : found
    if (!this.#states.has(module)) return
    for (const [record, report] of reports) {
      this.#watch(module, report)
      const placed = (message: Message): Message =>
        message.location ? message : { ...message, location: locateImport(module, record, this.settings) }
      addProblems(problems, { errors: report.errors.map(placed), warnings: report.warnings.map(placed) })
    }
    if (this.expectsRebuilds) {
      const hooked = new Set(reports.flatMap(([record, report]) => (report.isVolatile ? record : [])))
      const isHooked = (_: FoundTarget, index: number): boolean => hooked.has(module.record.imports[index])
      if (hooked.size > 0) this.volatileImports.set(module, targets.filter(isHooked).filter(isModule))
      else this.volatileImports.delete(module)
    }
    this.#setTargets(module, targets)
    if (targets.includes(undefined)) this.unresolved.add(module)
    else this.unresolved.delete(module)
  }

  adopt(
    { namespace, path, suffix, sideEffects, pluginData, mainTwin }: Resolved,
    attributes: ModuleKey['with'],
  ): Module {
    const isPlain = namespace === 'file' && suffix === '' && attributes === NO_ATTRIBUTES
    let module = isPlain ? this.#plainFiles.get(path) : undefined
    if (!module) {
      module = this.#moduleFor({ namespace, path, suffix, with: attributes })
      if (isPlain && module.key.path === path) this.#plainFiles.set(path, module)
    }
    const state = this.#state(module)
    const isOpen = state.stale === 'all' || state.stale === 'hooks'
    if (isOpen || pluginData !== undefined) state.pluginData = pluginData
    if (isOpen) module.sideEffects = sideEffects ?? this.hasSideEffects(module.key)
    if (mainTwin) this.mainTwins.set(module, mainTwin)
    return module
  }

  hasSideEffects({ namespace, path }: Pick<ModuleKey, 'namespace' | 'path'>): boolean {
    return (
      namespace !== 'file' || Boolean(this.settings.ignoreAnnotations) || this.resolver.packages.hasSideEffects(path)
    )
  }

  #moduleFor(key: ModuleKey, id = this.idOf(key)): Module {
    let module = this.modules.get(id)
    if (module) return module
    module = {
      external: false,
      id,
      key,
      moduleType: undefined,
      sideEffects: true,
      record: undefined,
      targets: [],
      importers: new Set(),
      loadedData: undefined,
      problems: NO_PROBLEMS,
    }
    this.modules.set(id, module)
    this.#states.set(module, newState())
    return module
  }

  #setTargets(module: Module, targets: readonly FoundTarget[]): void {
    const before = module.targets
    module.targets = targets
    before.forEach(target => isModule(target) && target.importers.delete(module))
    targets.forEach(target => isModule(target) && target.importers.add(module))
    before.forEach(target => isModule(target) && !target.importers.has(module) && this.onUnlink?.(target))
  }

  #watch(module: Module | undefined, { watchFiles, watchDirs }: Report): void {
    if (watchFiles.length + watchDirs.length === 0) return
    const state = module && this.#state(module)
    for (const written of watchFiles) {
      const path = resolve(this.settings.root, written)
      if (state) (state.watchFiles ??= new Set()).add(path)
      this.dependents.addFile(path, module)
    }
    for (const written of watchDirs) {
      const path = resolve(this.settings.root, written)
      if (state) (state.watchDirs ??= new Set()).add(path)
      this.dependents.addFolder(path, module)
    }
  }

  /** A module that was removed while work on it was under way gets a state that nothing keeps. */
  #state(module: Module): State {
    return this.#states.get(module) ?? newState()
  }
}

/** All that is derived from a record is kept by its identity, so one that has come out the same stays. */
function keepingRecord(fresh: Compilation, { compiled, inputHash }: State, hash: string): Compilation {
  const isSame = hash === inputHash && fresh.record && compiled?.record?.script.code === fresh.record.script.code
  return isSame && !fresh.record.style ? extend(fresh, { record: compiled.record }) : fresh
}

function newState(): State {
  return {
    pending: undefined,
    stale: 'all',
    pluginData: undefined,
    given: undefined,
    resolveDir: '',
    inputHash: '',
    compiled: undefined,
    bytes: undefined,
    loadReport: NO_PROBLEMS,
    watchFiles: undefined,
    watchDirs: undefined,
  }
}
