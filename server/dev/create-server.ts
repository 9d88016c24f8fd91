// `createServer`, in the shape that Vite gives it.
import type { IncomingMessage, Server, ServerResponse } from 'node:http'
import type { Duplex } from 'node:stream'
import { lazyLibrary, type Middleware, type Untyped } from '../../bundler/index.ts'
import type { ViteConfig } from '../../plugins/vite/project.ts'
import { refuse } from '../http/exchange.ts'
import { FIRST_PORT, Port, type Urls } from './port.ts'
import { missHandlers } from './site.ts'
import { Supervisor } from './supervisor.ts'

export type Middlewares = ((
  request: IncomingMessage,
  response: ServerResponse,
  next?: (error?: unknown) => void,
) => void) & {
  use(handler: Middleware): Middlewares
  use(path: string, handler: Middleware): Middlewares
}

export interface ViteDevServer {
  /** As Vite would resolve it. */
  readonly config: ViteConfig
  /** Answers for the app's modules and files, and passes the rest on. What `use` adds comes after that. */
  readonly middlewares: Middlewares
  readonly resolvedUrls: Urls | null
  transformIndexHtml(url: string, html: string, originalUrl?: string): Promise<string>
  ssrLoadModule(url: string): Promise<Record<string, Untyped>>
  /** Stacks name the sources from the start, so there is nothing left for these two to do. */
  ssrFixStacktrace(error: Error): void
  ssrRewriteStacktrace(stack: string): string
  listen(port?: number): Promise<ViteDevServer>
  printUrls(): void
  restart(): Promise<void>
  close(): Promise<void>
}

const connect = lazyLibrary<() => Middlewares>('connect')

export async function createViteServer({
  root,
  configFile,
  mode,
  plugins,
  ...inline
}: ViteConfig): Promise<ViteDevServer> {
  const { middlewareMode, hmr } = inline.server ?? {}
  let port: Port | undefined
  const urls = (): Urls | undefined => port?.urls(supervisor.run.config.servedBase)
  const supervisor: Supervisor = await Supervisor.start({
    root,
    configFile,
    inline: { server: {}, ...inline },
    overrides: { mode, plugins },
    logLevel: 'info',
    prepare: async config => port?.follow(config),
    listener: middlewareMode ? undefined : { urls: () => port && urls() },
  })

  const hosts = new Map<Server, (request: IncomingMessage, socket: Duplex, head: Buffer) => void>()
  function shareSockets(host: Server | undefined): void {
    if (!host || hosts.has(host) || !middlewareMode) return
    hosts.set(host, (request, socket, head) => {
      const { site } = supervisor.run
      if (site.ownsSocket(request) || host.listenerCount('upgrade') === 1)
        site.upgrade(
          request,
          socket.on('error', () => socket.destroy()),
          head,
        )
    })
    host.on('upgrade', hosts.get(host)!)
  }
  shareSockets(hmr?.server ?? middlewareMode?.server)

  const middlewares = connect()().use((request, response, next) => {
    shareSockets((request.socket as { server?: Server }).server)
    missHandlers.set(request, next)
    void supervisor.site().then(site => site.request(request, response))
  })

  const server: ViteDevServer = {
    get config() {
      return supervisor.run.config.vite?.config ?? {}
    },
    get resolvedUrls() {
      return urls() ?? null
    },
    middlewares,
    transformIndexHtml: async (url, html) => (await supervisor.current()).rendering.transformIndexHtml(url, html),
    ssrLoadModule: async url => (await supervisor.current()).rendering.loadCurrent(url),
    ssrFixStacktrace() {},
    ssrRewriteStacktrace: stack => stack,
    async listen(wanted) {
      if (middlewareMode) throw new Error('A server in middleware mode has no port of its own to listen on')
      const { config } = supervisor.run
      port ??= await Port.open({ ...config, port: wanted ?? config.port }, FIRST_PORT, {
        request: (request, response) => middlewares(request, response, error => refuse(response, error ? 500 : 404)),
        upgrade: (...args) => supervisor.run.site.upgrade(...args),
      })
      supervisor.run.httpServer?.emit('listening')
      return server
    },
    printUrls: () => void (port && supervisor.run.terminal.urls(urls()!)),
    restart: () => supervisor.restart(),
    async close() {
      for (const [host, listener] of hosts) host.off('upgrade', listener)
      await supervisor.close()
      await port?.close()
    },
  }
  return server
}
