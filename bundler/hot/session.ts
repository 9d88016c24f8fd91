import { randomUUID } from 'node:crypto'
import type { PageMessage, ServerMessage, Version } from '../../client-runtime/protocol.ts'
import type { PluginHost } from '../host/host.ts'
import type { BuildOptions } from '../host/types.ts'
import { addProblems, noProblems, problem, type Message, type Problems } from '../messages/message.ts'
import type { Module } from '../records/module.ts'
import { Scanner } from '../scan/scanner.ts'
import { setUpBuild, type BuildSetUp } from '../scan/set-up.ts'
import type { OriginalPosition } from '../text/source-map.ts'
import { ChangeTracker, forecast } from './changes.ts'
import { NO_SHIPMENT, prepareShipment, type Shipment } from './deliveries.ts'
import { HotGraph } from './graph.ts'
import { HeadStart } from './head-start.ts'
import { History } from './history.ts'
import { Outputs } from './outputs.ts'
import { Packs } from './packs.ts'
import { toPageErrors } from './page-errors.ts'
import { consultPlugins } from './plugin-updates.ts'
import type { HotOptions, HotOutput, HotReport, HotSession } from './types.ts'
import { writeUpdate } from './update.ts'
import { Urls } from './urls.ts'
import { Writer } from './writer.ts'

/** Changes that arrive during a scan join its update, but a stream of them must not hold it back for ever. */
const MOST_PASSES = 20

/** The cache is written once the browser has had the machine to itself for a while. */
const SAVE_DELAY_MS = 1500

type Outcome = Pick<HotReport, 'changed' | 'paths' | 'reloadChain' | 'reloadReason'>

const NO_UPDATE: Outcome = { changed: [], paths: [], reloadChain: undefined }

/** Sets the plugins up and starts the first build, without waiting for it. Bad options throw a `BuildFailure`. */
export async function createHotSession(options: BuildOptions, hot: HotOptions): Promise<HotSession> {
  return new Session(await setUpBuild(options, 'hot', hot), hot)
}

class Session implements HotSession {
  readonly host: PluginHost
  readonly scanner: Scanner
  readonly graph: HotGraph
  readonly #id = randomUUID()
  readonly #options: HotOptions
  readonly #logger: BuildSetUp['logger']
  readonly #urls: Urls
  readonly #writer: Writer
  readonly #packs: Packs
  readonly #outputs: Outputs
  readonly #headStart: HeadStart
  readonly #tracker = new ChangeTracker()
  readonly #history = new History()
  readonly #workersByModule = new WeakMap<Module, Set<Module>>()
  /** Changed paths that no build has taken yet, and those of updates that errors hold back. */
  readonly #pendingPaths = new Set<string>()
  readonly #heldPaths = new Set<string>()
  #errors: readonly Message[] = []
  #tail: Promise<unknown> = Promise.resolve()
  #nextRound: Promise<void> | undefined
  #saveTimer: NodeJS.Timeout | undefined
  #isClosed = false

  constructor({ settings, host, logger }: BuildSetUp, options: HotOptions) {
    this.host = host
    this.#options = options
    this.#logger = logger
    this.scanner = new Scanner(settings, host)
    this.scanner.dependents.listener = options.watch
    this.graph = new HotGraph(this.scanner)
    this.#urls = new Urls(options.base)
    this.#writer = new Writer(settings, this.#urls)
    this.#packs = new Packs(this.#writer)
    this.graph.onTouched = id => {
      this.#tracker.touch(id)
      this.#packs.invalidate(id)
    }
    this.#outputs = new Outputs({
      options,
      host,
      scanner: this.scanner,
      graph: this.graph,
      urls: this.#urls,
      packs: this.#packs,
      writer: this.#writer,
      history: this.#history,
      version: () => this.version,
      hasErrors: () => this.#errors.length > 0,
      whenIdle: work => this.#enqueue(work),
      ship: (module, as, hostId) => this.#ship(module, as, hostId),
      tell: problems => this.#tell(problems),
    })
    host.sendToPages = (event, data) => options.send?.({ type: 'custom', event, data })
    host.onEntryAdded = () => void this.#enqueue(() => this.#loadAddedEntries())
    const firstBuild = this.#enqueue(() => this.#round('start', () => this.graph.loadEntries()))
    this.#headStart = new HeadStart({ host, graph: this.graph, packs: this.#packs, urls: this.#urls }, firstBuild)
  }

  get version(): Version {
    return { session: this.#id, update: this.#history.latest }
  }

  filesChanged(paths: Iterable<string>, more?: () => Promise<Iterable<string>>): Promise<void> {
    for (const path of paths) this.#pendingPaths.add(path)
    return (this.#nextRound ??= this.#enqueue(async () => {
      this.#nextRound = undefined
      const first = this.#takePaths()
      if (!first && (this.host.onHotUpdate.length === 0 || this.#heldPaths.size === 0)) return this.#heldPaths.clear()
      await this.#round('change', async () => {
        let work = first
        for (let pass = 1; work; pass++) {
          await work()
          if (pass === MOST_PASSES) break
          for (const path of (await more?.()) ?? []) this.#pendingPaths.add(path)
          work = this.#takePaths()
        }
      })
    }))
  }

  output(path: string, query = new URLSearchParams()): Promise<HotOutput | undefined> {
    return this.#outputs.find(path, query)
  }

  preludeFor(path: string): Promise<AsyncIterable<string> | undefined> {
    return this.#headStart.preludeFor(path)
  }

  catchUp(version: Version | undefined): ServerMessage[] {
    const missed =
      version?.session === this.#id ? (this.#history.since(version.update) ?? [{ type: 'reload' as const }]) : []
    return [{ type: 'hello', ...this.version }, ...missed, { type: 'errors', errors: toPageErrors(this.#errors) }]
  }

  async receive({ event, data }: Extract<PageMessage, { type: 'custom' }>): Promise<void> {
    const problems = noProblems()
    for (const hook of this.host.onPageEvent) if (hook.options === event) await this.host.call(hook, data, problems)
    this.#tell(problems)
  }

  trace(path: string, line: number, column: number): OriginalPosition | undefined {
    return this.#outputs.trace(path, line, column)
  }

  async close(): Promise<void> {
    this.#isClosed = true
    this.host.dispose()
    clearTimeout(this.#saveTimer)
    await this.scanner.compiler.cache?.save()
    this.scanner.compiler.cache?.close()
  }

  #enqueue<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    const result = this.#tail.then(work)
    this.#tail = result.catch(() => {})
    return result
  }

  #takePaths(): (() => Promise<void>) | undefined {
    const paths = [...this.#pendingPaths]
    if (paths.length === 0) return undefined
    this.#pendingPaths.clear()
    if (this.host.onHotUpdate.length > 0) for (const path of paths) this.#heldPaths.add(path)
    this.host.filesChanged(paths)
    return this.graph.invalidate(paths)
  }

  async #loadAddedEntries(): Promise<void> {
    if (this.graph.lacksAddedEntries()) await this.#round('request', () => this.graph.loadEntries())
  }

  /** One build: scan, then either an update or the errors that hold it back. */
  async #round(cause: HotReport['cause'], scan: () => Promise<void>, requested?: string): Promise<void> {
    if (this.#isClosed) return
    const started = performance.now()
    const found = await this.host.start()
    await scan().catch((error: unknown) => found.errors.push(internalError(error)))
    addProblems(found, this.graph.takeProblems())
    const problems = this.#logger.applyOverrides(found)
    const scanned = performance.now()
    if (this.#isClosed) return

    const outcome = problems.errors.length > 0 ? NO_UPDATE : await this.#publish(problems)
    this.#setErrors(problems.errors)
    const linked = performance.now()
    clearTimeout(this.#saveTimer)
    this.#saveTimer = setTimeout(() => this.scanner.compiler.cache?.save(), SAVE_DELAY_MS).unref()
    const result = {
      errors: [...problems.errors],
      warnings: [...problems.warnings],
      outputFiles: undefined,
      metafile: undefined,
      mangleCache: undefined,
    }
    const atEnd = await this.host.end(result)
    addProblems(problems, atEnd)
    if (atEnd.errors.length > 0) this.#setErrors(problems.errors)
    const milliseconds = { scan: scanned - started, link: linked - scanned, total: linked - started }
    this.#options.report?.({ cause, requested, problems, ...outcome, milliseconds })
  }

  async #publish(problems: Problems): Promise<Outcome> {
    const { scanner } = this
    const graph = this.graph
    const changes = this.#tracker.take(id => {
      const module = scanner.modules.get(id)
      return module && graph.plans.get(module)
    })
    const reloadPath = await consultPlugins(this.#heldPaths, changes, scanner, problems)
    this.#heldPaths.clear()
    const changed = [...new Set([...changes.scripts, ...changes.sheets, ...changes.pages])].map(({ id }) => id)
    if (reloadPath !== undefined) {
      this.#options.send?.({ type: 'reload' })
      const id = scanner.idOf({ namespace: 'file', path: reloadPath, suffix: '', with: {} })
      return { changed: [id], paths: [], reloadChain: [id], reloadReason: 'a plugin asked for it' }
    }
    if (changed.length + changes.withheld.size + changes.pruned.length === 0) return NO_UPDATE

    const { paths, reloadChain } = forecast(graph, changes.scripts)
    const context = { graph, writer: this.#writer, urls: this.#urls, workersByModule: this.#workersByModule }
    const update = writeUpdate(this.#history.latest + 1, changes, reloadChain !== undefined, context)
    this.#history.add(update)
    this.#options.send?.(update.message)
    const [replaced] = update.message.reload
    if (reloadChain || !replaced) return { changed, paths, reloadChain }
    const reloadReason = changes.pages.size > 0 ? 'the page itself changed' : 'a worker runs the module'
    return { changed, paths, reloadChain: [...new Set([changed[0], replaced])], reloadReason }
  }

  #setErrors(errors: readonly Message[]): void {
    if (errors.length + this.#errors.length > 0) this.#options.send?.({ type: 'errors', errors: toPageErrors(errors) })
    this.#errors = [...errors]
  }

  /** For what plugins find outside a build. */
  #tell(found: Problems): void {
    const problems = this.#logger.applyOverrides(found)
    if (problems.errors.length + problems.warnings.length === 0) return
    problems.errors.unshift(...this.#errors)
    this.#options.report?.({ cause: 'request', problems, ...NO_UPDATE, milliseconds: { scan: 0, link: 0, total: 0 } })
  }

  async #ship(module: Module | undefined, as: 'entry' | 'import', hostId: string): Promise<Shipment> {
    const graph = this.graph
    if (!module) return NO_SHIPMENT
    if (!graph.isActive(module))
      await this.#round('request', async () => graph.activate(await graph.partsOf(module)), module.id)
    const parts = await graph.partsOf(module)
    if (!parts.every(part => graph.isActive(part))) await this.#round('request', () => graph.activate(parts), module.id)

    const shipment = prepareShipment(
      as === 'entry' ? [...graph.injected, ...parts] : parts,
      graph,
      this.#packs,
      this.#urls,
    )
    this.#tracker.noteDelivery(shipment.plans)
    const host = this.scanner.modules.get(hostId)
    if (host?.record?.loader === 'url') {
      for (const { module: member } of shipment.plans) {
        this.#workersByModule.set(member, (this.#workersByModule.get(member) ?? new Set<Module>()).add(host))
      }
    }
    return shipment
  }
}

function internalError(error: unknown): Message {
  const stack = error instanceof Error ? (error.stack ?? error.message) : String(error)
  return problem(
    'internal-error',
    'devsrv failed while it was building',
    null,
    stack,
    'This is a fault in devsrv: please report it.',
  )
}
