import { randomUUID } from 'node:crypto'
import type { PageMessage, ServerMessage, Version } from '../../client-runtime/protocol.ts'
import type { PluginHost } from '../host/host.ts'
import type { BuildOptions } from '../host/types.ts'
import { noProblems } from '../messages/message.ts'
import type { Module } from '../records/module.ts'
import type { Scanner } from '../scan/scanner.ts'
import { setUpBuild, type BuildSetUp } from '../scan/set-up.ts'
import type { OriginalPosition } from '../text/source-map.ts'
import { forecast, type Changes } from './changes.ts'
import { NO_SHIPMENT, prepareShipment, type Shipment } from './deliveries.ts'
import type { HotGraph } from './graph.ts'
import { HeadStart } from './head-start.ts'
import { History } from './history.ts'
import { Replay } from './replay.ts'
import { Responder, type ResponderSources } from './responder.ts'
import { ClientFiles } from './client-files.ts'
import { Packs } from './packs.ts'
import { toPageErrors } from './page-errors.ts'
import { NO_UPDATE, Rounds, type Published } from './rounds.ts'
import type { HotOptions, HotOutput, HotReport, HotSession, ServerSession, ServerSessionOptions } from './types.ts'
import { writeUpdate } from './update.ts'
import { Urls } from './urls.ts'
import { Writer } from './writer.ts'
import { ServerSide } from './server-side.ts'
import { resolveSettings } from '../options/settings.ts'
import { renderTemplate } from '../host/render-page.ts'
import { VisitKeeper } from './visit-keeper.ts'
import { VisitStore } from './visit.ts'

/** Sets the plugins up and starts the first build, without waiting for it. Bad options throw a `BuildFailure`. */
export async function createHotSession(options: BuildOptions, hot: HotOptions): Promise<HotSession> {
  return new Session(await setUpBuild(options, 'hot', hot), options, hot)
}

/** The same for a program that has no pages. */
export async function createServerSession(
  options: BuildOptions,
  hot: ServerSessionOptions & Omit<HotOptions, 'transport' | 'send'>,
): Promise<ServerSession> {
  return new ServerSide(await setUpBuild(options, 'hot', hot), new Urls(hot.base), hot)
}

/** Delivers a graph's modules to pages, and its changes as updates. */
class Session implements HotSession {
  readonly host: PluginHost
  readonly scanner: Scanner
  readonly graph: HotGraph
  readonly #id = randomUUID()
  readonly #options: HotOptions
  readonly #rounds: Rounds
  readonly #urls: Urls
  readonly #writer: Writer
  readonly #packs: Packs
  readonly #responder: Responder
  readonly #headStart: HeadStart
  readonly #keeper: VisitKeeper | undefined
  /** Settles when what was replayed has been checked. */
  readonly #caughtUp: Promise<void>
  readonly #history = new History()
  readonly #workersByModule = new WeakMap<Module, Set<Module>>()

  readonly #setUp: BuildSetUp
  readonly #buildOptions: BuildOptions
  /** Unset once the scan has caught up with it. */
  #replay: Replay | undefined
  #serverSide: ServerSession | undefined

  constructor(setUp: BuildSetUp, buildOptions: BuildOptions, options: HotOptions) {
    this.#setUp = setUp
    this.#buildOptions = buildOptions
    const host = (this.host = setUp.host)
    this.#options = options
    const urls = (this.#urls = new Urls(options.base))
    const writer = (this.#writer = new Writer(setUp.settings, urls))
    const packs = (this.#packs = new Packs(writer))
    const rounds = (this.#rounds = new Rounds(setUp, {
      watch: options.watch,
      report: report => this.#report(report),
      publish: (changes, reloadId) => this.#publish(changes, reloadId),
      errorsChanged: errors => options.send?.({ type: 'errors', errors: toPageErrors(errors, host.root) }),
      touched: id => packs.invalidate(id),
    }))
    const graph = (this.graph = rounds.graph)
    this.scanner = rounds.scanner
    const sources: ResponderSources = {
      options,
      host,
      rounds,
      urls,
      packs,
      writer,
      history: this.#history,
      client: new ClientFiles(),
      version: () => this.version,
      serverSide: () => this.#serverSide,
      ship: (module, as, hostId) => this.#ship(module, as, hostId),
    }
    this.#responder = new Responder(sources)
    const { replayKey, base, transport, overlay } = options
    if (replayKey && setUp.settings.cache) {
      const store = new VisitStore(setUp.settings, [replayKey, base, transport, overlay, sources.client.main])
      const visit = store.read()
      this.#keeper = new VisitKeeper(sources, store, visit)
      this.#replay = visit && new Replay(visit, sources)
    }
    const loadEntries = (): Promise<void> => graph.loadEntries()
    host.listen({
      sent: (event, data) => options.send?.({ type: 'custom', event, data }),
      reloadAsked: () => options.send?.({ type: 'reload' }),
      entryAdded: () =>
        void rounds.whenIdle(() => (graph.lacksAddedEntries() ? rounds.run('request', loadEntries) : undefined)),
    })
    const firstBuild = rounds.whenIdle(async () => {
      await this.#replay?.scansTurn
      await rounds.run('start', loadEntries)
    })
    this.#headStart = new HeadStart({ host, graph, packs, urls }, firstBuild)
    const endReplay = (): Promise<void> => this.#endReplay()
    this.#caughtUp = firstBuild.then(endReplay, endReplay)
  }

  get version(): Version {
    return { session: this.#id, update: this.#history.latest }
  }

  filesChanged(paths: Iterable<string>, more?: () => Promise<Iterable<string>>): Promise<void> {
    this.#replay?.giveWay()
    return this.#rounds.filesChanged(paths, more)
  }

  async output(path: string, query = new URLSearchParams()): Promise<HotOutput | undefined> {
    if (this.#replay) {
      // The empty path only asks when the build has ended.
      if (path !== '') this.#replay.giveWay()
      await this.#caughtUp
    }
    const output = await this.#responder.find(path, query)
    if (output) this.#keeper?.note(path, query)
    return output
  }

  replayed(path: string, query: URLSearchParams): HotOutput | null | undefined {
    return this.#replay?.find(path, query)
  }

  async preludeFor(path: string): Promise<AsyncIterable<string> | undefined> {
    return this.#replay ? undefined : this.#headStart.preludeFor(path)
  }

  catchUp(version: Version | undefined): ServerMessage[] {
    const missed =
      version?.session === this.#id ? (this.#history.since(version.update) ?? [{ type: 'reload' as const }]) : []
    const errors = toPageErrors(this.#rounds.errors, this.host.root)
    return [{ type: 'hello', ...this.version }, ...missed, { type: 'errors', errors }]
  }

  async receive({ event, data }: Extract<PageMessage, { type: 'custom' }>): Promise<void> {
    const problems = noProblems()
    for (const hook of this.host.onPageEvent) if (hook.options === event) await this.host.call(hook, data, problems)
    this.#rounds.tell(problems)
  }

  async renderTemplate(html: string, path: string, url: string): Promise<string> {
    const problems = noProblems()
    const rendered = await renderTemplate(this.host, { html, path, url }, problems)
    this.#rounds.tell(problems)
    return rendered
  }

  addServerSide(derive: (options: BuildOptions) => BuildOptions, options: ServerSessionOptions): ServerSession {
    const settings = resolveSettings({ ...derive(this.#buildOptions), entryPoints: [] }, 'hot')
    return (this.#serverSide = new ServerSide({ ...this.#setUp, settings }, this.#urls, options))
  }

  trace(path: string, line: number, column: number): OriginalPosition | undefined {
    return this.#responder.trace(path, line, column)
  }

  async close(): Promise<void> {
    this.host.dispose()
    this.#replay?.giveWay()
    await Promise.all([this.#keeper?.close(), this.#rounds.close()])
  }

  #report(report: HotReport): void {
    if (report.cause === 'change') this.#keeper?.graphChanged()
    this.#options.report?.(report)
  }

  async #endReplay(): Promise<void> {
    if (!this.#replay) return
    const published = this.#publish(await this.#replay.check(), undefined)
    this.#replay = undefined
    const problems = { errors: [...this.#rounds.errors], warnings: [] }
    if (published !== NO_UPDATE)
      this.#report({ ...published, cause: 'change', problems, milliseconds: { scan: 0, link: 0, total: 0 } })
  }

  #publish(changes: Changes, reloadId: string | undefined): Published {
    const { graph } = this
    const changed = [...new Set([...changes.scripts, ...changes.sheets, ...changes.pages])].map(({ id }) => id)
    if (reloadId !== undefined) {
      this.#options.send?.({ type: 'reload' })
      return { changed: [reloadId], paths: [], reloadChain: [reloadId], reloadReason: 'a plugin asked for it' }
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
    return {
      changed,
      paths,
      reloadChain: changed.includes(replaced) ? [replaced] : [...new Set([changed[0], replaced])],
      reloadReason,
    }
  }

  async #ship(module: Module | undefined, as: 'entry' | 'import', hostId: string): Promise<Shipment> {
    const { graph } = this
    if (!module) return NO_SHIPMENT
    const parts = await this.#rounds.activate(module)
    const roots = as === 'entry' ? [...graph.injected, ...parts] : parts
    const shipment = prepareShipment(roots, graph, this.#packs, this.#urls)
    this.#rounds.tracker.noteDelivery(shipment.plans)
    const host = this.scanner.modules.get(hostId)
    if (host?.record?.loader === 'url') {
      for (const { module: member } of shipment.plans) {
        this.#workersByModule.set(member, (this.#workersByModule.get(member) ?? new Set<Module>()).add(host))
      }
    }
    return shipment
  }
}
