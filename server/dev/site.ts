import type { IncomingMessage, Server, ServerResponse } from 'node:http'
import { isAbsolute, resolve } from 'node:path'
import type { FastifyInstance } from 'fastify'
import { isInside, projectPath, type Middleware } from '../../bundler/index.ts'
import { RUNTIME_PATH } from '../../client-runtime/protocol.ts'
import type { ResolvedConfig } from '../config/index.ts'
import type { Backend } from '../http/backend.ts'
import {
  type Handler,
  createFastify,
  handlerOf,
  isNavigation,
  pathOf,
  rawResponseOf,
  refuse,
} from '../http/exchange.ts'
import { guard } from '../http/guard.ts'
import { type Pages, servePages } from '../http/pages.ts'
import { createProxies } from '../http/proxy.ts'
import { isForInspector } from '../inspector/plugin.ts'
import { hostToBind } from './port.ts'
import { runMiddleware } from './middleware.ts'

export interface SiteParts {
  readonly find: Pages['find']
  onProxyError(text: string): void
  onError(error: unknown): void
  onRefused?(text: string): void
  readonly middleware: Readonly<Record<'early' | 'late', readonly Middleware[]>>
  /** What plugins know as the server. It gets the WebSockets that nothing else is for. */
  readonly httpServer?: Server | undefined
  /** Adds routes, and gives what takes WebSockets, by path. */
  setUp?(app: FastifyInstance): Promise<ReadonlyMap<string, Handler['upgrade']>>
}

/** Everything that answers requests for one config. */
export interface Site extends Handler {
  ownsSocket(request: IncomingMessage): boolean
  close(): Promise<void>
}

/** For a site inside another server: what to do with a request that the site has no answer to. */
export const missHandlers = new WeakMap<IncomingMessage, () => void>()

/** A request passes the guard and the plugins' middleware, then goes to a proxy, a route or a page, whichever matches first. */
export async function createSite(config: ResolvedConfig, parts: SiteParts): Promise<Site> {
  const proxies = createProxies(config.proxy ?? {}, parts.onProxyError)
  const app = createFastify()
  const sockets = await parts.setUp?.(app)
  const { early, late } = parts.middleware
  const pass = (
    list: readonly Middleware[],
    request: IncomingMessage,
    response: ServerResponse,
    done: () => void,
  ): void => runMiddleware(list, request, response, { done, onError: parts.onError })
  servePages(app, {
    base: config.servedBase,
    fallback: fallbackOf(config),
    find: parts.find,
    passOn({ raw }, reply) {
      const backend = isNavigation(raw) ? undefined : proxies.rest
      const miss = missHandlers.get(raw)
      const rest = isForPage(raw) ? [] : late
      if (!backend && !miss && rest.length === 0) return false
      const response = rawResponseOf(reply.hijack())
      const notFound = (): void => refuse(response, 404)
      pass(rest, raw, response, backend ? () => void backend.request(raw, response, notFound) : (miss ?? notFound))
      return true
    },
  })
  const routes = await handlerOf(app)

  const isOwn = (request: IncomingMessage): boolean =>
    request.url!.startsWith(config.servedBase + RUNTIME_PATH) || isForInspector(pathOf(request), config.servedBase)
  const proxyFor = (request: IncomingMessage): Backend | undefined =>
    isOwn(request) ? undefined : proxies.match(request)
  const dispatch: Handler = {
    request(request, response) {
      const route = (): void => routes.request(request, response)
      if (isOwn(request)) return route()
      pass(early, request, response, () => {
        const backend = proxyFor(request)
        if (backend) void backend.request(request, response, route)
        else pass(isForPage(request) ? late : [], request, response, route)
      })
    },
    upgrade(request, socket, head) {
      const own = sockets?.get(pathOf(request))
      if (!own && !proxyFor(request) && parts.httpServer?.emit('upgrade', request, socket, head)) return
      const backend = proxyFor(request) ?? (app.server.listenerCount('upgrade') > 0 ? undefined : proxies.rest)
      if (own || !backend) (own ?? routes.upgrade)(request, socket, head)
      else void backend.upgrade(request, socket, head, () => routes.upgrade(request, socket, head))
    },
  }
  const allowedHosts = config.allowedHosts === true || [hostToBind(config), ...(config.allowedHosts || [])]
  return {
    ...guard(dispatch, {
      allowedHosts,
      origins: originsOf(config),
      headers: config.headers,
      onRefused: parts.onRefused,
    }),
    ownsSocket: request => sockets?.has(pathOf(request)) || proxyFor(request) !== undefined,
    close: async () => void (await Promise.all([proxies.close(), app.close()])),
  }
}

/** Late middleware comes after files, but before pages. */
const isForPage = (request: IncomingMessage): boolean =>
  isNavigation(request) && /(\/[^./]*|\.html)$/.test(pathOf(request))

export function originsOf({ cors }: ResolvedConfig): string[] {
  if (typeof cors === 'boolean') return cors ? ['*'] : []
  return [(typeof cors === 'object' && !Array.isArray(cors) ? cors.origin : cors) ?? []].flat()
}

/** The page may be named by its file or by its URL. */
function fallbackOf({ fallback = true, root, publicDir, outdir }: ResolvedConfig): string | boolean {
  if (typeof fallback === 'boolean') return fallback
  const file =
    isAbsolute(fallback) && !isInside(root, fallback) ? resolve(root, `.${fallback}`) : resolve(root, fallback)
  return projectPath([publicDir, outdir].find(folder => folder && isInside(folder, file)) || root, file)
}
