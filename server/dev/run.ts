import type { IncomingMessage, Server } from 'node:http'
import { resolve } from 'node:path'
import type { FastifyInstance } from 'fastify'
import {
  type HotOutput,
  type HotReport,
  type HotSession,
  type Message,
  createHotSession,
  projectPath,
} from '../../bundler/index.ts'
import { type PageMessage, RUNTIME_PATH } from '../../client-runtime/protocol.ts'
import { SURROUNDINGS } from '../api/surroundings.ts'
import { appOptions } from '../app/index.ts'
import { entryPointsOf } from '../app/pages.ts'
import { Hub } from '../channel/hub.ts'
import { serveChannel } from '../channel/routes.ts'
import type { ResolvedConfig } from '../config/index.ts'
import { type Handler, encodePath, isNavigation, searchOf } from '../http/exchange.ts'
import { messagesOf } from '../http/failure.ts'
import type { Resource } from '../http/pages.ts'
import { UpdateHistory } from '../inspector/history.ts'
import { inspectorPlugin } from '../inspector/plugin.ts'
import { DEFAULT_POLL_MS, TrackedFiles, Watcher } from '../watch/index.ts'
import { keyFilesOf, type Urls } from './port.ts'
import { PublicFiles } from './public-files.ts'
import { type Site, createSite, originsOf } from './site.ts'
import { type Terminal, listNames } from './terminal.ts'
import { describeUncaught, explainUncaught, type App } from './uncaught.ts'
import { standInServer } from './stand-in-server.ts'
import { Rendering } from './rendering.ts'
import { StandingErrors } from './standing-errors.ts'
import { replayKeyOf } from './replay-key.ts'

export interface RunOwner {
  restart(changed?: string[]): Promise<void>
  close(): Promise<void>
  /** Unset inside someone else's server. */
  readonly listener?: { urls(): Urls | undefined } | undefined
}

/** The dev server under one config. A restart puts another run in its place. */
export class Run {
  readonly config: ResolvedConfig
  readonly terminal: Terminal
  /** A change to one of these needs a restart. */
  readonly configFiles: TrackedFiles
  readonly httpServer: Server | undefined
  readonly rendering: Rendering
  site!: Site
  #session!: HotSession
  readonly #hub = new Hub()
  readonly #history = new UpdateHistory()
  readonly #watcher: Watcher
  readonly #public: PublicFiles | undefined
  readonly #owner: RunOwner
  readonly #errors: StandingErrors
  readonly #startedAt = Date.now()
  #entryPoints = ''
  #stopChecking: (() => void) | undefined
  #listedAmong: ((paths: readonly string[]) => string[]) | undefined
  #hasBuilt = false

  constructor(config: ResolvedConfig, terminal: Terminal, owner: RunOwner) {
    this.config = config
    this.terminal = terminal
    this.#owner = owner
    this.httpServer = owner.listener && config.vite && standInServer(owner.listener.urls)
    this.#watcher = new Watcher({
      root: config.root,
      poll: config.poll === true ? DEFAULT_POLL_MS : config.poll || undefined,
      onChange: (paths, more) => this.#onChange(paths, more).catch(error => this.#fail(error)),
      onWarning: warning => terminal.problems({ warnings: [warning] }),
    })
    const watch = (file: string): void => this.#watcher.add(file, 'file')
    this.configFiles = new TrackedFiles(watch)
    this.#errors = new StandingErrors(config.root, terminal, message => this.#hub.broadcast(message))
    this.rendering = new Rendering({
      config,
      watcher: this.#watcher,
      session: () => this.#session,
      report: report => this.#onServerReport(report),
      updated: ids => void (ids.length > 0 && terminal.event('update', listNames(ids))),
      reload: (files, reason) => this.#reloadFor(files, reason),
      restyle: url => this.#hub.broadcastUnversioned({ type: 'links', links: [url] }),
    })
    this.#public = config.publicDir ? new PublicFiles(config.publicDir, keyFilesOf(config), watch) : undefined
  }

  /** The first build is started before Fastify loads, and is not waited for. */
  async open(restartedFor: readonly string[]): Promise<void> {
    const { root, reloadOn, typecheck } = this.config
    this.#history.restartedFor = restartedFor
    if (reloadOn)
      this.#listedAmong = (await import('./reload-on.ts')).watchTemplates(reloadOn, root, folder =>
        this.#watcher.add(folder, 'tree'),
      )
    if (typecheck)
      this.#stopChecking = (await import('../../plugins/type-check.ts')).checkTypes(root, { watch: true }, errors =>
        this.#errors.setOfTypes(errors),
      )
    const options = await appOptions(this.config, 'start', {
      services: {
        httpServer: this.httpServer,
        urls: () => this.#owner.listener?.urls(),
        restart: () => this.#owner.restart(),
        close: this.#owner.close,
        transformIndexHtml: (url, html) => this.rendering.transformIndexHtml(url, html),
        ssrLoadModule: url => this.rendering.load(url),
      },
    })
    this.#entryPoints = JSON.stringify(options.entryPoints)
    const inspector = inspectorPlugin(this.config.servedBase, () => ({
      session: this.#session,
      history: this.#history,
      origins: originsOf(this.config),
    }))
    this.#session = await createHotSession(options, {
      ...SURROUNDINGS,
      builtIns: [...(SURROUNDINGS.builtIns ?? []), inspector],
      base: this.config.servedBase,
      transport: this.config.transport ?? 'sse',
      overlay: this.config.overlay,
      replayKey: replayKeyOf(this.config, this.configFiles),
      watch: (path, kind) => this.#watcher.add(path, kind),
      send: message => this.#hub.broadcast(message),
      report: report => this.#onReport(report),
    })
    const { middleware } = this.#session.host
    if (this.config.api) middleware.early.push(this.rendering.apiMiddleware(this.config.api))
    this.site = await createSite(this.config, {
      find: (path, request) => this.#find(path, request),
      onProxyError: text => this.terminal.proxyError(text),
      onError: error => this.#fail(error),
      onRefused: text => this.terminal.refusal(text),
      middleware,
      httpServer: this.httpServer,
      setUp: app => this.#addRoutes(app),
    })
    if (this.httpServer?.listening) this.httpServer.emit('listening')
  }

  /** Settles when the build that is under way has ended. */
  whenIdle(): Promise<unknown> {
    return this.#session.output('')
  }

  /** Shows why this run could not be replaced. */
  showConfigErrors(errors: readonly Message[], files: readonly string[]): void {
    this.#history.addErrors(errors, files)
    this.#errors.setOfConfig(errors)
  }

  async close(): Promise<void> {
    this.#watcher.close()
    this.#hub.close()
    this.#stopChecking?.()
    this.httpServer?.emit('close')
    await Promise.all([this.site?.close(), this.#session?.close(), this.rendering.close()])
  }

  async #addRoutes(app: FastifyInstance): Promise<Map<string, Handler['upgrade']>> {
    const prefix = this.config.servedBase + RUNTIME_PATH
    const takeSocket = serveChannel(app, {
      prefix,
      hub: this.#hub,
      origins: originsOf(this.config),
      catchUp: version => [...this.#session.catchUp(version), ...this.#errors.messages()],
      explain: async (message, stack) =>
        this.#errors.addThrown(explainUncaught(message, stack, await this.#builtApp())),
      onMessage: message => void this.#onPageMessage(message).catch(error => this.#fail(error)),
      openEditor: (file, line, column) => this.#errors.open(file, line, column),
    })
    this.terminal.problems(await this.#session.host.setUpServer(app))
    return new Map([[`${prefix}socket`, takeSocket]])
  }

  async #find(path: string, request: IncomingMessage): Promise<Resource | undefined> {
    if (this.config.appType === 'custom' && isNavigation(request) && !path.startsWith(RUNTIME_PATH))
      return this.#public?.find(path, true)
    const isForWindow = request.method === 'GET' && request.headers['sec-fetch-dest'] === 'document'
    // Only a window could be told to reload, should the page be out of date.
    const mayReplay = isForWindow || !/\.html?$/i.test(path)
    const replayed = mayReplay ? this.#session.replayed(path, new URLSearchParams(searchOf(request))) : undefined
    if (replayed !== undefined) return replayed ? { kind: 'output', ...replayed } : this.#findPublic(path, request)
    const prelude = isForWindow && !this.#hasBuilt && path.endsWith('.html') && (await this.#session.preludeFor(path))
    if (!prelude) return this.#findBuilt(path, request)
    return { kind: 'early-page', prelude, page: async () => (await this.#findOutput(path, request))?.contents ?? '' }
  }

  async #findOutput(path: string, request: IncomingMessage): Promise<HotOutput | undefined> {
    await this.#watcher.settled()
    return this.#session.output(path, new URLSearchParams(searchOf(request)))
  }

  async #findBuilt(path: string, request: IncomingMessage): Promise<Resource | undefined> {
    const isPage = this.config.appType === 'custom' && path.endsWith('.html')
    // Browsers ask for an icon unbidden. Outputs are named by the page, which has to wait for the first build.
    if (!isPage && (this.#hasBuilt || path !== 'favicon.ico')) {
      const output = await this.#findOutput(path, request)
      if (output) return { kind: 'output', ...output }
    }
    return this.#findPublic(path, request)
  }

  #findPublic(path: string, request: IncomingMessage): Resource | undefined {
    return path.startsWith(RUNTIME_PATH) ? undefined : this.#public?.find(path, isNavigation(request))
  }

  async #onChange(first: string[], more: () => Promise<string[]>): Promise<void> {
    const batches: string[][] = []
    const take = (paths: string[]): string[] => {
      batches.push(paths)
      this.#restartFor(paths)
      return paths
    }
    take(first)
    // Before there is a session nothing has been read, so nothing is stale.
    await this.#session?.filesChanged(first, async () => take(await more()))
    await this.rendering.filesChanged(batches.flat())
    this.#reloadFor(this.#listedAmong?.(batches.flat()) ?? [], 'a template changed')
    this.#announcePublic(this.#public?.takeChanged(batches.flat()) ?? [])
  }

  #restartFor(paths: readonly string[]): void {
    const pages = paths.filter(path => /\.html?$/i.test(path))
    const hasOtherPages = pages.length > 0 && JSON.stringify(entryPointsOf(this.config, 'start')) !== this.#entryPoints
    const changed = [...this.configFiles.takeChanged(paths), ...(hasOtherPages ? pages : [])]
    // This run goes on, and keeps up with the files, if the restart fails.
    if (changed.length > 0) void this.#owner.restart(changed)
  }

  #reloadFor(paths: readonly string[], reason: string): void {
    if (paths.length === 0) return
    const files = paths.map(path => projectPath(this.config.root, resolve(this.config.root, path)))
    this.#hub.broadcastUnversioned({ type: 'reload' })
    this.terminal.event('reload', listNames(files))
    this.#history.add({ kind: 'reload', files, reasons: [reason] })
  }

  #onServerReport({ problems }: HotReport): void {
    const isNew = ({ text }: Message): boolean => !this.#errors.ofBuild.some(other => other.text === text)
    if (problems.errors.length > 0) this.#watcher.widen(this.#startedAt)
    this.terminal.problems({ errors: problems.errors.filter(isNew), warnings: problems.warnings })
  }

  #announcePublic(paths: readonly string[]): void {
    if (paths.length === 0) return
    const areStyles = paths.every(path => path.endsWith('.css'))
    const links = paths.map(path => this.config.servedBase + encodePath(path))
    this.#hub.broadcastUnversioned(areStyles ? { type: 'links', links } : { type: 'reload' })
    this.terminal.event(areStyles ? 'update' : 'reload', listNames(paths))
    this.#history.add({
      kind: areStyles ? 'hot' : 'reload',
      files: paths,
      reasons: ['a file of the public folder changed'],
    })
  }

  #onReport(report: HotReport): void {
    this.#hasBuilt = true
    this.#errors.ofBuild = report.problems.errors
    if (report.problems.errors.length > 0) this.#watcher.widen(this.#startedAt)
    this.terminal.build(report)
    this.#history.addReport(report)
  }

  async #onPageMessage(message: PageMessage): Promise<void> {
    if (message.type === 'custom') return this.#session.receive(message)
    if (message.type === 'reloading') {
      const path = this.#history.addPageReload(message.chain, message.reason)
      return this.terminal.reload(
        path,
        path[0] === message.chain[0] ? message.reason : this.#history.updates[0].reasons[0],
      )
    }
    this.terminal.notice(describeUncaught(message.message, message.stack, await this.#builtApp()))
  }

  /** A page that was replayed can throw before there is a graph. Asking for any output starts the scan. */
  async #builtApp(): Promise<App> {
    if (!this.#hasBuilt) await this.#session.output(RUNTIME_PATH)
    return { root: this.config.root, base: this.config.servedBase, session: this.#session }
  }

  #fail(error: unknown): void {
    this.terminal.problems({ errors: messagesOf(error) })
  }
}
