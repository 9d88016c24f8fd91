import type { FastifyInstance, InjectOptions, LightMyRequestResponse } from 'fastify'
import { createHotSession, decodeText, failure } from '../../bundler/index.ts'
import type { BuildOptions, HotReport, HotSession, Message, Surroundings } from '../../bundler/index.ts'

export interface EditResult {
  /** What an open page would do. `error` is the overlay; `nothing` means that the edit changed no module. */
  readonly page: 'update' | 'reload' | 'error' | 'nothing'
  /** The ids of the modules whose new code would be sent. */
  readonly rebuilt: readonly string[]
  /** For a reload, the ids from a changed module up to the entry, none of which accepts the update. */
  readonly reloadChain: readonly string[] | undefined
  readonly errors: readonly Message[]
  readonly warnings: readonly Message[]
}

export interface PageEvent {
  readonly event: string
  readonly data: unknown
}

/** The hot session of `devsrv start`, with the test in the place of the watcher and the page. */
export class DevSession {
  readonly #session: HotSession
  readonly #reports: HotReport[]
  #server: Promise<FastifyInstance> | undefined

  /** Resolves when the first build has ended, even in errors. */
  static async start(options: BuildOptions, surroundings: Surroundings, events: PageEvent[]): Promise<DevSession> {
    const reports: HotReport[] = []
    const session = await createHotSession(options, {
      ...surroundings,
      base: '/',
      transport: 'sse',
      report: report => reports.push(report),
      send(message) {
        if (message.type === 'custom') events.push({ event: message.event, data: message.data })
      },
    })
    await session.filesChanged([])
    return new DevSession(session, reports)
  }

  private constructor(session: HotSession, reports: HotReport[]) {
    this.#session = session
    this.#reports = reports
  }

  async fileChanged(path: string): Promise<EditResult> {
    const seen = this.#reports.length
    await this.#session.filesChanged([path])
    const report = this.#reports.slice(seen).find(({ cause }) => cause === 'change')
    const { changed: rebuilt = [], reloadChain } = report ?? {}
    const errors = report?.problems.errors ?? this.#errors
    const page = errors.length > 0 ? 'error' : reloadChain ? 'reload' : rebuilt.length > 0 ? 'update' : 'nothing'
    return { page, rebuilt, reloadChain, errors, warnings: report?.problems.warnings ?? [] }
  }

  async output(path: string): Promise<string | undefined> {
    const output = await this.#session.output(path.replace(/^\//, ''))
    if (this.#errors.length > 0) throw failure({ errors: this.#errors })
    return output && decodeText(output.contents)
  }

  send(event: string, data: unknown): Promise<void> {
    return this.#session.receive({ type: 'custom', event, data })
  }

  async request(request: string | InjectOptions): Promise<LightMyRequestResponse> {
    return (await (this.#server ??= this.#createServer())).inject(request)
  }

  async close(): Promise<void> {
    await this.#session.close()
    await (await this.#server?.catch(() => undefined))?.close()
  }

  get #errors(): Message[] {
    return this.#reports.at(-1)?.problems.errors ?? []
  }

  async #createServer(): Promise<FastifyInstance> {
    const server = (await import('fastify')).fastify()
    const problems = await this.#session.host.setUpServer(server)
    if (problems.errors.length > 0) throw failure(problems, 'The hook')
    return server
  }
}
