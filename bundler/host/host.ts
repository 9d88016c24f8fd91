import { resolve } from 'node:path'
import type { FastifyInstance } from 'fastify'
import { Logger } from '../messages/logger.ts'
import { addProblems, noProblems, type Problems } from '../messages/message.ts'
import type { Report } from '../records/report.ts'
import type { BuildResult } from '../records/results.ts'
import { Additions } from './additions.ts'
import { Graphs } from './graphs.ts'
import { describeCall, returnedMessage, thrownMessage, wrongResultMessage, type AnyHook, type Hook } from './hook.ts'
import { HOOK_SHAPES, type HookShapes } from './shapes.ts'
import { SLOW_HOOK_SECONDS, Stopwatch } from './stopwatch.ts'
import type * as Api from './types.ts'

export { matches, type Hook } from './hook.ts'

/** A path that a hook watches for the build as a whole, or for its pages. A `tree` is a file or all below a folder. */
export interface WatchedPath {
  readonly path: string
  readonly kind: 'file' | 'folder' | 'tree'
  readonly isForPages: boolean
}

/** What plugins ask of whoever runs the builds. */
export interface HostListener {
  entryAdded?(): void
  sent?(event: string, data: unknown): void
  reloadAsked?(): void
  watched?(watched: WatchedPath): void
}

/** Holds the hooks that plugins register, and calls them so that no failure of theirs escapes. */
export class PluginHost {
  readonly onStart: Hook<undefined, void, Api.HookResult>[] = []
  readonly onEnd: Hook<undefined, BuildResult, Api.HookResult>[] = []
  readonly onResolve: Hook<Api.OnResolveOptions, Api.OnResolveArgs, Api.OnResolveResult>[] = []
  readonly onLoad: Hook<Api.HookFilter, Api.OnLoadArgs, Api.OnLoadResult>[] = []
  readonly onTransform: Hook<Api.OnTransformOptions, Api.OnTransformArgs, Api.OnTransformResult>[] = []
  readonly onHtml: Hook<Api.OnHtmlOptions, Api.OnHtmlArgs, Api.OnHtmlResult>[] = []
  readonly onChunk: Hook<Api.Ordered, Api.OnChunkArgs, Api.OnChunkResult>[] = []
  readonly onBundle: Hook<Api.Ordered, Api.OnBundleArgs, Api.OnBundleResult>[] = []
  readonly onHotUpdate: Hook<Api.HookFilter, Api.OnHotUpdateArgs, Api.OnHotUpdateResult>[] = []
  readonly onPageEvent: Hook<string, unknown, unknown>[] = []
  readonly onChange: Hook<undefined, readonly string[], unknown>[] = []
  readonly onBeforeUpdate: Hook<undefined, readonly string[], Api.HookResult>[] = []
  readonly onServer: Hook<undefined, FastifyInstance, unknown>[] = []
  readonly onDispose: Hook<undefined, void, unknown>[] = []
  readonly middleware = { early: [] as Api.Middleware[], late: [] as Api.Middleware[] }
  readonly additions = new Additions()
  readonly graphs = new Graphs()
  /** Paths in messages count from here. */
  root = resolve()
  isDisposed = false
  readonly #logger: Logger
  readonly #tracers = new Set<(call: Api.HookCall) => void>()
  readonly #listeners = new Set<HostListener>()
  readonly #watched = new Map<string, WatchedPath>()
  /** A frozen result that a hook gives again and again is checked once. */
  readonly #soundResults = new WeakMap<object, AnyHook['name']>()
  readonly #namedAsSlow = new Set<AnyHook>()

  constructor(logger = new Logger()) {
    this.#logger = logger
  }

  /** Whether a rebuild may have to load a module again though its file is the same. */
  get hasUntrackedHooks(): boolean {
    return [this.onResolve, this.onLoad, this.onTransform].some(hooks => hooks.some(hook => !hook.tracksInputs))
  }

  /** The listener also hears of the paths that are watched already. */
  listen(listener: HostListener): void {
    this.#listeners.add(listener)
    for (const watched of this.#watched.values()) listener.watched?.(watched)
  }

  tell(news: (listener: HostListener) => void): void {
    this.#listeners.forEach(news)
  }

  watch(written: string, kind: WatchedPath['kind'], isForPages = false): void {
    const watched = { path: resolve(this.root, written), kind, isForPages }
    const key = JSON.stringify(watched)
    if (this.#watched.size < this.#watched.set(key, watched).size) this.tell(listener => listener.watched?.(watched))
  }

  /** Resolves as an import of the calling environment would. */
  resolve(path: string, options: Api.ResolveOptions): Promise<Api.ResolveResult> {
    if (this.isDisposed) throw new Error('build.resolve() cannot be called once the build is over')
    const graph = this.graphs.find()
    if (!graph) throw new Error('build.resolve() cannot be called until every plugin is set up')
    return graph.resolve(path, options)
  }

  /** Tells `listener` of each call of a hook, until the function that is returned is called. */
  trace(listener: (call: Api.HookCall) => void): () => void {
    this.#tracers.add(listener)
    return () => void this.#tracers.delete(listener)
  }

  /**
   * Calls one hook. What it throws, and the messages and paths that it returns, go into `report`. It gives a promise
   * only if the hook does.
   */
  call<Args, Result>(
    hook: Hook<unknown, Args, Result>,
    args: Args,
    report: Problems & Partial<Report>,
  ): Result | undefined | Promise<Result | undefined> {
    const stopwatch = new Stopwatch(() => this.#nameAsSlow(hook, args))
    const added = this.additions.counts.get(hook.plugin)
    const finish = (answer: Result | null | void, error?: unknown): Result | undefined => {
      const result = answer ?? undefined
      const milliseconds = stopwatch.stop()
      if (report.watchFiles) {
        if (added !== this.additions.counts.get(hook.plugin)) report.hasAdditions = report.isVolatile = true
        else if (!hook.tracksInputs) report.isVolatile = true
      }
      if (this.#tracers.size > 0) {
        const call = { plugin: hook.plugin, hook: hook.name, args, result, error, milliseconds }
        for (const tracer of this.#tracers) tracer(call)
      }
      return result !== undefined && this.#accept(hook, args, result, report) ? result : undefined
    }
    const fail = (error: unknown): Result | undefined => {
      report.errors.push(thrownMessage(error, hook, args, this.root))
      return finish(undefined, error)
    }
    let answer
    try {
      answer = hook.callback(args)
    } catch (error) {
      return fail(error)
    }
    if (!isThenable(answer)) return finish(answer)
    stopwatch.keepWatch()
    return Promise.resolve(answer).then(finish, fail)
  }

  #accept(hook: AnyHook, args: unknown, result: unknown, report: Problems & Partial<Report>): boolean {
    const shapes: HookShapes = HOOK_SHAPES[hook.name]
    if (!shapes.result) return false
    const fault =
      this.#soundResults.get(result as object) === hook.name ? undefined : shapes.result.check(result, 'result')
    if (fault) {
      report.errors.push(wrongResultMessage(fault, hook, args, this.root))
      return false
    }
    if (Object.isFrozen(result)) this.#soundResults.set(result as object, hook.name)
    const { pluginName = hook.plugin, errors, warnings, watchFiles, watchDirs } = result as Api.HookResult
    for (const error of errors ?? []) report.errors.push(returnedMessage(error, pluginName, this.root))
    for (const warning of warnings ?? []) report.warnings.push(returnedMessage(warning, pluginName, this.root))
    const isForPages = hook.name === 'onHtml'
    for (const path of watchFiles ?? []) if (!report.watchFiles?.push(path)) this.watch(path, 'file', isForPages)
    for (const path of watchDirs ?? []) if (!report.watchDirs?.push(path)) this.watch(path, 'folder', isForPages)
    return true
  }

  /** Once for each hook in a build, however many of its calls are slow. */
  #nameAsSlow(hook: AnyHook, args: unknown): void {
    if (this.#namedAsSlow.has(hook)) return
    this.#namedAsSlow.add(hook)
    const call = describeCall(hook, args, this.root)
    this.#logger.log('warning', `The plugin "${hook.plugin}" has spent over ${SLOW_HOOK_SECONDS} seconds in ${call}`)
  }

  filesChanged(paths: readonly string[]): void {
    for (const hook of paths.length > 0 ? this.onChange : []) void this.#notify(hook, paths)
  }

  /** For a hook that no build waits for. */
  async #notify<Args>(hook: Hook<unknown, Args, unknown>, args: Args): Promise<void> {
    const problems = noProblems()
    await this.call(hook, args, problems)
    this.#logger.print(problems)
  }

  async start(): Promise<Problems> {
    this.#namedAsSlow.clear()
    const problems = noProblems()
    await Promise.all(this.onStart.map(hook => this.call(hook, undefined, problems)))
    return problems
  }

  /** Gives the hooks' messages, which are also added to `result` for later hooks to see. An error skips those. */
  async end(result: BuildResult): Promise<Problems> {
    const problems = noProblems()
    for (const hook of this.onEnd) {
      const report = noProblems()
      await this.call(hook, result, report)
      addProblems(problems, report)
      addProblems(result, report)
      if (report.errors.length > 0) break
    }
    return problems
  }

  async setUpServer(server: FastifyInstance): Promise<Problems> {
    const problems = noProblems()
    for (const hook of this.onServer) await this.call(hook, server, problems)
    return problems
  }

  /** The hooks run after whoever awaits the build has had its result. */
  dispose(): void {
    this.isDisposed = true
    for (const hook of this.onDispose.splice(0)) setTimeout(() => this.#notify(hook, undefined))
  }
}

function isThenable<Value>(value: Value | Promise<Value>): value is Promise<Value> {
  return typeof (value as Promise<Value> | undefined)?.then === 'function'
}
