import type { IncomingMessage } from 'node:http'
import { isAbsolute, resolve } from 'node:path'
import type { FastifyInstance } from 'fastify'
import { isInside, projectPath } from '../../bundler/index.ts'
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

export interface SiteParts {
  readonly find: Pages['find']
  onProxyError(text: string): void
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

/** A request passes the guard, then goes to a proxy, a route or a page, whichever matches first. */
export async function createSite(config: ResolvedConfig, parts: SiteParts): Promise<Site> {
  const proxies = createProxies(config.proxy ?? {}, parts.onProxyError)
  const app = createFastify()
  const sockets = await parts.setUp?.(app)
  servePages(app, {
    base: config.servedBase,
    fallback: fallbackOf(config),
    find: parts.find,
    passOn({ raw }, reply) {
      const backend = isNavigation(raw) ? undefined : proxies.rest
      const miss = missHandlers.get(raw)
      if (!backend && !miss) return false
      const response = rawResponseOf(reply.hijack())
      if (backend) void backend.request(raw, response, () => refuse(response, 404))
      else miss!()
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
      const backend = proxyFor(request)
      if (backend) void backend.request(request, response, () => routes.request(request, response))
      else routes.request(request, response)
    },
    upgrade(request, socket, head) {
      const own = sockets?.get(pathOf(request))
      const backend = proxyFor(request) ?? (app.server.listenerCount('upgrade') > 0 ? undefined : proxies.rest)
      if (own || !backend) (own ?? routes.upgrade)(request, socket, head)
      else void backend.upgrade(request, socket, head, () => routes.upgrade(request, socket, head))
    },
  }
  const allowedHosts = config.allowedHosts === true || [hostToBind(config), ...(config.allowedHosts || [])]
  return {
    ...guard(dispatch, { allowedHosts, origins: originsOf(config), headers: config.headers }),
    ownsSocket: request => sockets?.has(pathOf(request)) || proxyFor(request) !== undefined,
    close: async () => void (await Promise.all([proxies.close(), app.close()])),
  }
}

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
