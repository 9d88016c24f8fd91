import { join, resolve } from 'node:path'
import type { HotReport, HotSession, Middleware, Untyped } from '../../bundler/index.ts'
import type { ServerUpdate } from '../../client-runtime/definition.ts'
import { RUNTIME_PATH, SERVER_STYLES } from '../../client-runtime/protocol.ts'
import type { ResolvedConfig } from '../config/index.ts'
import { pathOf } from '../http/exchange.ts'
import { TrackedFiles, type Watcher } from '../watch/index.ts'
import { exposeEnv } from './own-env.ts'
import type { ServerSide } from './server-side.ts'

/** What the server's side needs of the run that it belongs to. */
export interface RenderingOwner {
  readonly config: ResolvedConfig
  readonly watcher: Watcher
  /** Unset while plugins are set up. */
  session(): HotSession | undefined
  report(report: HotReport): void
  /** For modules that no page depends on. */
  updated(ids: readonly string[]): void
  reload(files: readonly string[], reason: string): void
  restyle(url: string): void
}

/** Pages that a server renders and an API beside them, under `start`. It costs nothing until one is asked for. */
export class Rendering {
  readonly #owner: RenderingOwner
  /** The files of the pages that the user's own server has handed over. */
  readonly #templates: TrackedFiles
  #side: Promise<ServerSide> | undefined

  constructor(owner: RenderingOwner) {
    this.#owner = owner
    this.#templates = new TrackedFiles(file => owner.watcher.add(file, 'file'))
  }

  transformIndexHtml(url: string, html: string): Promise<string> {
    const { root } = this.#owner.config
    const [, named = 'index.html'] = /^\/*([\w/-]+\.html)(\?|$)/.exec(url) ?? []
    this.#templates.add(join(root, 'index.html'))
    return this.#session.renderTemplate(html, join(root, named), url)
  }

  /** Waits for the saves that have been heard of, so it is not for a hook that one of those may be waiting for. */
  async loadCurrent(url: string): Promise<Record<string, Untyped>> {
    await this.#owner.watcher.settled()
    return this.load(url)
  }

  async load(url: string): Promise<Record<string, Untyped>> {
    const { config, watcher, report } = this.#owner
    const session = this.#session
    this.#side ??= import('./server-side.ts').then(
      ({ ServerSide }) =>
        new ServerSide(session, config, {
          watch: (path, kind) => watcher.add(path, kind),
          report,
          updated: update => this.#onUpdate(update),
        }),
    )
    return (await this.#side).import(url)
  }

  apiMiddleware({ entry, prefix = '/api' }: NonNullable<ResolvedConfig['api']>): Middleware {
    const { env, root } = this.#owner.config
    exposeEnv(env)
    const start = `/${prefix}/`.replace(/\/+/g, '/')
    return async (request, response, next) => {
      if (!`${pathOf(request)}/`.startsWith(start)) return next()
      const { default: handler } = await this.loadCurrent(resolve(root, entry))
      return (await import('../http/fetch-handler.ts')).callHandler(handler, request, response, next)
    }
  }

  async filesChanged(paths: readonly string[]): Promise<void> {
    await (await this.#side)?.session.filesChanged(paths)
    this.#owner.reload(this.#templates.takeChanged(paths), 'a template changed')
  }

  async close(): Promise<void> {
    await (await this.#side)?.close()
  }

  get #session(): HotSession {
    const session = this.#owner.session()
    if (!session) throw new Error('Modules and pages can be asked for once "configureServer" has returned')
    return session
  }

  /** A page that the server rendered is stale if no module of its own brings it the change. */
  #onUpdate({ changed, restyles }: ServerUpdate): void {
    const { root, servedBase } = this.#owner.config
    const { modules, dependents } = this.#session.scanner
    const own = changed.filter(id => !modules.has(id) && !dependents.files.has(resolve(root, id.replace(/\?.*/, ''))))
    if (this.#templates.size === 0) return this.#owner.updated(own)
    this.#owner.reload(own, 'only the server runs it')
    if (restyles) this.#owner.restyle(servedBase + RUNTIME_PATH + SERVER_STYLES)
  }
}
