import { statSync } from 'node:fs'
import { addProblems, internalError, noProblems, type Message, type Problems } from '../messages/message.ts'
import type { Module } from '../records/module.ts'
import { Scanner } from '../scan/scanner.ts'
import type { BuildSetUp } from '../scan/set-up.ts'
import { ChangeTracker, type Changes } from './changes.ts'
import { HotGraph } from './graph.ts'
import { consultPlugins } from './plugin-updates.ts'
import type { HotOptions, HotReport } from './types.ts'
import type { EntryPoint } from '../options/settings.ts'

/** Changes that arrive during a scan join its update, but a stream of them must not hold it back for ever. */
const MOST_PASSES = 20

/** The cache is written once the browser has had the machine to itself for a while. */
const SAVE_DELAY_MS = 1500

export type Published = Pick<HotReport, 'changed' | 'paths' | 'reloadChain' | 'reloadReason'>

export const NO_UPDATE: Published = { changed: [], paths: [], reloadChain: undefined }

/** Whoever runs the graph's modules: pages, or a runner in Node. */
export interface Audience extends Pick<HotOptions, 'watch' | 'report'> {
  /** `reloadId` names a file for which a plugin wants everything run afresh. */
  publish(changes: Changes, reloadId: string | undefined): Published | Promise<Published>
  errorsChanged?(errors: readonly Message[]): void
  touched?(id: string): void
}

/** Keeps one graph up to date, a round at a time. A round scans, and ends in an update or in the errors that hold it back. */
export class Rounds {
  readonly scanner: Scanner
  readonly graph: HotGraph
  readonly tracker = new ChangeTracker()
  /** All that stand. */
  errors: readonly Message[] = []
  readonly #setUp: BuildSetUp
  readonly #audience: Audience
  /** What no round has taken yet. */
  readonly #pendingPaths = new Set<string>()
  readonly #pendingModules = new Set<Module>()
  /** The paths of updates that errors hold back. */
  readonly #heldPaths = new Set<string>()
  #tail: Promise<unknown> = Promise.resolve()
  #nextRound: Promise<void> | undefined
  #lastEnded = 0
  #saveTimer: NodeJS.Timeout | undefined
  #isClosed = false

  constructor(setUp: BuildSetUp, audience: Audience, added: readonly EntryPoint[] = setUp.host.additions.entries) {
    this.#setUp = setUp
    this.#audience = audience
    this.scanner = new Scanner(setUp.settings, setUp.host, audience.watch)
    this.scanner.onInvalidated = module => {
      this.#pendingModules.add(module)
      void this.filesChanged([])
    }
    this.graph = new HotGraph(
      this.scanner,
      id => {
        this.tracker.touch(id)
        audience.touched?.(id)
      },
      added,
    )
  }

  /** Runs `work` between rounds. */
  whenIdle<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    const { host, settings } = this.#setUp
    const result = this.#tail.then(() => host.graphs.within(settings.environment, work))
    this.#tail = result.catch(() => {})
    return result
  }

  filesChanged(paths: Iterable<string>, more?: () => Promise<Iterable<string>>): Promise<void> {
    for (const path of paths) this.#pendingPaths.add(path)
    return (this.#nextRound ??= this.whenIdle(async () => {
      this.#nextRound = undefined
      const problems = noProblems()
      const first = await this.#takePending(problems)
      const isOfInterest = this.#setUp.host.onHotUpdate.length > 0 && this.#heldPaths.size > 0
      if (!first && !isOfInterest && problems.errors.length === 0) return this.#heldPaths.clear()
      await this.run('change', async found => {
        let work = first
        for (let pass = 1; work; pass++) {
          await work()
          if (pass === MOST_PASSES) break
          for (const path of (await more?.()) ?? []) this.#pendingPaths.add(path)
          work = await this.#takePending(problems)
        }
        addProblems(found, problems)
      })
    }))
  }

  /** Compiles a module if it is new, and gives what must run for all of its exports. Call it between rounds. */
  async activate(module: Module): Promise<Module[]> {
    const { graph } = this
    if (!graph.isActive(module))
      await this.run('request', async () => graph.activate(await graph.partsOf(module)), module.id)
    const parts = await graph.partsOf(module)
    if (!parts.every(part => graph.isActive(part))) await this.run('request', () => graph.activate(parts), module.id)
    return parts
  }

  /** One round. Call it between others. */
  async run(cause: HotReport['cause'], scan: (found: Problems) => Promise<void>, requested?: string): Promise<void> {
    if (this.#isClosed) return
    const { host, logger } = this.#setUp
    const started = performance.now()
    const found = await host.start()
    await scan(found).catch((error: unknown) => found.errors.push(internalError(error)))
    addProblems(found, this.graph.takeProblems())
    const problems = logger.applyOverrides(found)
    const scanned = performance.now()
    if (this.#isClosed) return

    const published = problems.errors.length > 0 ? NO_UPDATE : await this.#publish(problems)
    this.#setErrors(problems.errors)
    const linked = performance.now()
    clearTimeout(this.#saveTimer)
    this.#saveTimer = setTimeout(() => this.scanner.compiler.cache?.save(), SAVE_DELAY_MS).unref()
    const atEnd = await host.end({
      errors: [...problems.errors],
      warnings: [...problems.warnings],
      outputFiles: undefined,
      metafile: undefined,
      mangleCache: undefined,
    })
    addProblems(problems, atEnd)
    if (atEnd.errors.length > 0) this.#setErrors(problems.errors)
    this.#lastEnded = Date.now()
    const milliseconds = { scan: scanned - started, link: linked - scanned, total: linked - started }
    this.#audience.report?.({ cause, requested, problems, ...published, milliseconds })
  }

  /** For what plugins find outside a round. */
  tell(found: Problems): void {
    const problems = this.#setUp.logger.applyOverrides(found)
    if (problems.errors.length + problems.warnings.length === 0) return
    problems.errors.unshift(...this.errors)
    this.#audience.report?.({ cause: 'request', problems, ...NO_UPDATE, milliseconds: { scan: 0, link: 0, total: 0 } })
  }

  async close(): Promise<void> {
    this.#isClosed = true
    clearTimeout(this.#saveTimer)
    await this.scanner.compiler.cache?.save()
    this.scanner.compiler.cache?.close()
  }

  /** Gives the work that brings the graph up to date, if there is any. */
  async #takePending(problems: Problems): Promise<(() => Promise<void>) | undefined> {
    const { host, settings } = this.#setUp
    const paths = [...this.#pendingPaths]
    this.#pendingPaths.clear()
    for (const path of paths) this.#heldPaths.add(path)
    if (settings.environment === host.graphs.first) host.filesChanged(paths)
    for (const hook of paths.length > 0 ? host.onBeforeUpdate : []) await host.call(hook, paths, problems)

    const hooked = [...this.#pendingModules]
    this.#pendingModules.clear()
    // A hook that threw had no chance to say what it read. What it wrote itself is no cause to try again.
    const retries =
      this.errors.some(error => error.pluginName) && paths.some(path => changedSince(path, this.#lastEnded))
    if (retries) hooked.push(...this.graph.failedInHooks())
    if (paths.length + hooked.length === 0) return undefined
    const isWatched = (path: string): boolean =>
      this.scanner.dependents.outsideOf(path).some(({ kind }) => kind !== 'tree')
    return this.graph.invalidate({ paths, hooked }) ?? (retries || paths.some(isWatched) ? async () => {} : undefined)
  }

  async #publish(problems: Problems): Promise<Published> {
    const { scanner, graph } = this
    const changes = this.tracker.take(id => {
      const module = scanner.modules.get(id)
      return module && graph.plans.get(module)
    })
    const paths = [...this.#heldPaths]
    this.#heldPaths.clear()
    const path =
      (await consultPlugins(paths, changes, scanner, problems)) ??
      paths.find(each => scanner.dependents.outsideOf(each).some(({ isForPages }) => isForPages))
    return this.#audience.publish(changes, path && scanner.idOf({ namespace: 'file', path, suffix: '', with: {} }))
  }

  #setErrors(errors: readonly Message[]): void {
    const before = this.errors
    this.errors = [...errors]
    if (errors.length + before.length > 0) this.#audience.errorsChanged?.(errors)
  }
}

function changedSince(path: string, moment: number): boolean {
  try {
    // A file's time can lag the clock by a tick.
    return statSync(path).ctimeMs >= moment - 5
  } catch {
    return true
  }
}
