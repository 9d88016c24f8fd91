import type { IncomingMessage } from 'node:http'
import { resolve } from 'node:path'
import type { FastifyInstance } from 'fastify'
import {
  type HotOutput,
  type HotReport,
  type HotSession,
  type Message,
  createHotSession,
  toPageErrors,
} from '../../bundler/index.ts'
import { type PageMessage, RUNTIME_PATH, type ServerMessage } from '../../client-runtime/protocol.ts'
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
import { openEditor } from './editor.ts'
import { keyFilesOf } from './port.ts'
import { PublicFiles } from './public-files.ts'
import { type Site, createSite, originsOf } from './site.ts'
import { type Terminal, listNames } from './terminal.ts'
import { describeUncaught } from './uncaught.ts'

/** The dev server under one config. A restart puts another run in its place. */
export class Run {
  readonly config: ResolvedConfig
  readonly terminal: Terminal
  /** A change to one of these needs a restart. */
  readonly configFiles: TrackedFiles
  site!: Site
  #session!: HotSession
  readonly #hub = new Hub()
  readonly #history = new UpdateHistory()
  readonly #watcher: Watcher
  readonly #public: PublicFiles | undefined
  readonly #restart: (changed: string[]) => void
  readonly #startedAt = Date.now()
  #entryPoints = ''
  #buildErrors: readonly Message[] = []
  #configErrors: readonly Message[] = []
  #hasBuilt = false

  constructor(config: ResolvedConfig, terminal: Terminal, restart: (changed: string[]) => void) {
    this.config = config
    this.terminal = terminal
    this.#restart = restart
    this.#watcher = new Watcher({
      root: config.root,
      poll: config.poll === true ? DEFAULT_POLL_MS : config.poll || undefined,
      onChange: (paths, more) => this.#onChange(paths, more).catch(error => this.#fail(error)),
      onWarning: warning => terminal.problems({ warnings: [warning] }),
    })
    const watch = (file: string): void => this.#watcher.add(file, 'file')
    this.configFiles = new TrackedFiles(watch)
    this.#public = config.publicDir ? new PublicFiles(config.publicDir, keyFilesOf(config), watch) : undefined
  }

  /** The first build is started before Fastify loads, and is not waited for. */
  async open(): Promise<void> {
    const options = await appOptions(this.config, 'start')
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
      watch: (path, kind) => this.#watcher.add(path, kind),
      send: message => this.#hub.broadcast(message),
      report: report => this.#onReport(report),
    })
    this.site = await createSite(this.config, {
      find: (path, request) => this.#find(path, request),
      onProxyError: text => this.terminal.proxyError(text),
      setUp: app => this.#addRoutes(app),
    })
  }

  /** Settles when the build that is under way has ended. */
  whenIdle(): Promise<unknown> {
    return this.#session.output('')
  }

  /** Shows why this run could not be replaced. */
  showConfigErrors(errors: readonly Message[]): void {
    this.#configErrors = errors
    this.terminal.problems({ errors: [...errors] })
    for (const message of this.#configMessages()) this.#hub.broadcast(message)
  }

  async close(): Promise<void> {
    this.#watcher.close()
    this.#hub.close()
    await Promise.all([this.site?.close(), this.#session?.close()])
  }

  async #addRoutes(app: FastifyInstance): Promise<Map<string, Handler['upgrade']>> {
    const prefix = this.config.servedBase + RUNTIME_PATH
    const takeSocket = serveChannel(app, {
      prefix,
      hub: this.#hub,
      origins: originsOf(this.config),
      catchUp: version => [...this.#session.catchUp(version), ...this.#configMessages()],
      onMessage: message => void this.#onPageMessage(message).catch(error => this.#fail(error)),
      openEditor: (file, line, column) => {
        const isNamed = [...this.#buildErrors, ...this.#configErrors].some(({ location }) => location?.file === file)
        if (isNamed) openEditor(resolve(this.config.root, file), line, column, this.terminal)
        return isNamed
      },
    })
    this.terminal.problems(await this.#session.host.setUpServer(app))
    return new Map([[`${prefix}socket`, takeSocket]])
  }

  async #find(path: string, request: IncomingMessage): Promise<Resource | undefined> {
    const isForWindow = request.method === 'GET' && request.headers['sec-fetch-dest'] === 'document'
    const prelude = isForWindow && !this.#hasBuilt && path.endsWith('.html') && (await this.#session.preludeFor(path))
    if (!prelude) return this.#findBuilt(path, request)
    return { kind: 'early-page', prelude, page: async () => (await this.#findOutput(path, request))?.contents ?? '' }
  }

  async #findOutput(path: string, request: IncomingMessage): Promise<HotOutput | undefined> {
    await this.#watcher.settled()
    return this.#session.output(path, new URLSearchParams(searchOf(request)))
  }

  async #findBuilt(path: string, request: IncomingMessage): Promise<Resource | undefined> {
    // Browsers ask for an icon unbidden. Outputs are named by the page, which has to wait for the first build.
    if (this.#hasBuilt || path !== 'favicon.ico') {
      const output = await this.#findOutput(path, request)
      if (output) return { kind: 'output', ...output }
    }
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
    this.#announcePublic(this.#public?.takeChanged(batches.flat()) ?? [])
  }

  #restartFor(paths: readonly string[]): void {
    const pages = paths.filter(path => /\.html?$/i.test(path))
    const hasOtherPages = pages.length > 0 && JSON.stringify(entryPointsOf(this.config)) !== this.#entryPoints
    const changed = [...this.configFiles.takeChanged(paths), ...(hasOtherPages ? pages : [])]
    // This run goes on, and keeps up with the files, if the restart fails.
    if (changed.length > 0) this.#restart(changed)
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
    this.#buildErrors = report.problems.errors
    if (report.problems.errors.length > 0) this.#watcher.widen(this.#startedAt)
    this.terminal.build(report)
    this.#history.addReport(report)
  }

  async #onPageMessage(message: PageMessage): Promise<void> {
    if (message.type === 'custom') return this.#session.receive(message)
    if (message.type === 'reloading') {
      this.#history.addPageReload(message.chain, message.reason)
      return this.terminal.reload(message.chain, message.reason)
    }
    const app = { root: this.config.root, base: this.config.servedBase, session: this.#session }
    this.terminal.notice(describeUncaught(message.message, message.stack, app))
  }

  #configMessages(): ServerMessage[] {
    return this.#configErrors.length > 0 ? [{ type: 'errors', errors: toPageErrors(this.#configErrors) }] : []
  }

  #fail(error: unknown): void {
    this.terminal.problems({ errors: messagesOf(error) })
  }
}
