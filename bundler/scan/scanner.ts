import { dirname, resolve } from 'node:path'
import type { CompileInput, Compiled } from '../compile/compile.ts'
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
import { Compiler } from './compiler.ts'
import { Dependents } from './dependents.ts'
import { loadContents } from './load.ts'
import { resolveForPlugin } from './plugin-resolve.ts'
import type { Resolved } from './resolve-import.ts'
import { findTarget, findTargets, requestKey, type Target } from './targets.ts'
import { transformContents } from './transform.ts'

/** How much of a module is out of date. `edited` keeps the targets of the imports that did not change. */
export type Staleness = 'edited' | 'imports' | 'all'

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
  compiled: Compiled | undefined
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
  readonly resolver: Resolver
  readonly compiler: Compiler
  readonly settings: Settings
  readonly host: PluginHost
  /** The files of the `inject` option. Set it before loading any other module. */
  injected: readonly LoadedModule[] = []
  /** Hears of each module that has lost an importer. */
  onUnlink: ((module: Module) => void) | undefined
  readonly #states = new Map<Module, State>()

  constructor(settings: Settings, host: PluginHost) {
    this.settings = settings
    this.host = host
    this.compiler = new Compiler(settings, host)
    this.resolver = new Resolver(settings, path => this.dependents.addConfig(path))
    host.resolve = (path, options) => resolveForPlugin(path, options, this)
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
    const target = await findTarget(args, report, this)
    this.#watch(undefined, report)
    addProblems(problems, report)
    if (target?.external)
      problems.errors.push(problem('external-entry', `The entry point "${path}" cannot be external`))
    return isModule(target) ? target : undefined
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
    const refresh = (): Promise<void> => this.#refresh(module, state, stale)
    return (state.pending = pending ? pending.then(refresh, refresh) : refresh())
  }

  /** Whether a plugin resolved it with `pluginData`, which may differ each time that its importer is loaded. */
  hasPluginData(module: Module): boolean {
    return this.pluginDataOf(module) !== undefined
  }

  pluginDataOf(module: Module): unknown {
    return this.#states.get(module)?.pluginData
  }

  compileInputOf({ id, key, moduleType }: Module, input: Transformed, host: PluginHost): CompileInput {
    const folder = key.namespace === 'file' ? dirname(key.path) : input.resolveDir || this.settings.root
    return {
      contents: input.contents,
      loader: input.loader,
      resolveDir: input.resolveDir,
      isFromDisk: input.isFromDisk,
      pluginData: input.pluginData,
      references: input.references,
      maps: input.maps,
      isRepeatable: input.isRepeatable,
      id,
      key,
      moduleType,
      compilerOptions: this.resolver.tsconfigs.of(folder, key.path).compilerOptions,
      injected: this.injected,
      transformCompiled: (contents, loader, report) =>
        transformContents(key, extend(input, { contents, loader }), 'compiled', host, report),
    }
  }

  invalidate(module: Module, staleness: Staleness): void {
    const state = this.#state(module)
    state.stale = state.stale && state.stale !== staleness ? 'all' : staleness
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
    this.unresolved.delete(module)
    this.mainTwins.delete(module)
    this.#states.delete(module)
  }

  idOf({ namespace, path, suffix, with: attributes }: ModuleKey): string {
    const name = (namespace === 'file' ? projectPath(this.settings.root, path) : `${namespace}:${path}`) + suffix
    const keys = Object.keys(attributes)
    if (keys.length === 0) return name
    const pairs = keys.sort().map(key => `${key}: '${attributes[key]}'`)
    return `${name} with { ${pairs.join(', ')} }`
  }

  async #refresh(module: Module, state: State, stale: Staleness): Promise<void> {
    const previous = { imports: module.record?.imports ?? [], targets: module.targets }
    if (stale !== 'imports') await this.#compile(module, state)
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

  async #compile(module: Module, state: State): Promise<void> {
    const { key } = module
    const report = emptyReport()
    if (!state.given) this.dependents.addModule(module)
    const loaded = state.given ?? (await loadContents(module, state.pluginData, this, report))
    const input = loaded && (await transformContents(key, loaded, 'source', this.host, report))
    if (!input || report.errors.length > 0) state.compiled = undefined
    else {
      if (key.namespace === 'file') module.moduleType = this.resolver.packages.moduleTypeOf(key.path)
      const compileInput = this.compileInputOf(module, input, this.host)
      const inputHash = this.compiler.keyOf(compileInput)
      const dependsOnMore =
        state.compiled && state.compiled.problems.watchFiles.length + state.compiled.problems.watchDirs.length > 0
      if (!state.compiled || inputHash !== state.inputHash || dependsOnMore)
        state.compiled = await this.compiler.compile(compileInput, inputHash)
      state.inputHash = inputHash
      state.resolveDir = input.resolveDir
      module.loadedData = input.pluginData
      this.#watch(module, state.compiled.problems)
    }
    this.#watch(module, report)
    state.loadReport = report.errors.length + report.warnings.length > 0 ? report : NO_PROBLEMS
  }

  async #resolveImports(
    module: LoadedModule,
    state: State,
    problems: Problems,
    reusable: { imports: readonly ImportRecord[]; targets: readonly Target[] } | undefined,
  ): Promise<void> {
    const known = new Map<string, Target | Promise<Target>>()
    reusable?.imports.forEach((record, index) => {
      const target = reusable.targets[index]
      if (!isModule(target) || !this.hasPluginData(target)) known.set(requestKey(record), target)
    })
    const found = findTargets(module, state.resolveDir, known, this)
    const { targets, reports } = found instanceof Promise ? await found : found
    if (!this.#states.has(module)) return
    for (const [record, report] of reports) {
      this.#watch(module, report)
      const placed = (message: Message): Message =>
        message.location ? message : { ...message, location: locateImport(module, record, this.settings) }
      addProblems(problems, { errors: report.errors.map(placed), warnings: report.warnings.map(placed) })
    }
    this.#setTargets(module, targets)
    if (targets.includes(undefined)) this.unresolved.add(module)
    else this.unresolved.delete(module)
  }

  adopt(
    { namespace, path, suffix, sideEffects, pluginData, mainTwin }: Resolved,
    attributes: ModuleKey['with'],
  ): Module {
    const module = this.#moduleFor({ namespace, path, suffix, with: attributes })
    const state = this.#state(module)
    if (state.stale === 'all' || pluginData !== undefined) state.pluginData = pluginData
    if (state.stale === 'all') module.sideEffects = sideEffects ?? this.hasSideEffects(module.key)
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

  #setTargets(module: Module, targets: readonly Target[]): void {
    const before = module.targets
    module.targets = targets
    for (const target of before) if (isModule(target)) target.importers.delete(module)
    for (const target of targets) if (isModule(target)) target.importers.add(module)
    for (const target of before) if (isModule(target) && !target.importers.has(module)) this.onUnlink?.(target)
  }

  #watch(module: Module | undefined, { watchFiles, watchDirs }: Report): void {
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

function newState(): State {
  return {
    pending: undefined,
    stale: 'all',
    pluginData: undefined,
    given: undefined,
    resolveDir: '',
    inputHash: '',
    compiled: undefined,
    loadReport: NO_PROBLEMS,
    watchFiles: undefined,
    watchDirs: undefined,
  }
}
