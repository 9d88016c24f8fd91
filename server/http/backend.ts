import { type IncomingHttpHeaders, type IncomingMessage, request as requestHttp } from 'node:http'
import { type RequestOptions, request as requestHttps } from 'node:https'
import { type Duplex, type Readable, pipeline } from 'node:stream'
import httpProxy from '@fastify/http-proxy'
import type { FastifyReply, FastifyRequest } from 'fastify'
import {
  createFastify,
  handlerOf,
  hostOf,
  refuse,
  refuseUpgrade,
  responseHead,
  sendStatus,
  type Handler,
} from './exchange.ts'
import { codeOf, reasonOf } from './failure.ts'
import type { ProxyRule } from './proxy-rule.ts'

export interface Backend extends Handler {
  close(): Promise<void>
}

export async function openBackend(
  rule: ProxyRule,
  rewritePath: (url: string) => string,
  onError: (text: string) => void,
): Promise<Backend> {
  const target = new URL(rule.target.replace(/^ws/, 'http'))
  const tls = { rejectUnauthorized: rule.secure ?? true }
  const requestOptions: RequestOptions = { ...tls }
  const sockets = new Set<Duplex>()

  /** Returns what went wrong, if the user's `rewrite` threw. */
  function retarget(request: IncomingMessage): string | undefined {
    try {
      const path = encodeUnsafe(rewritePath(request.url!))
      request.url = target.pathname.replace(/\/$/, '') + path.replace(/^\/*/, '/')
      return undefined
    } catch (error) {
      return `The proxy's "rewrite" failed: ${reasonOf(error)}`
    }
  }

  function explain(request: IncomingMessage, error: unknown): string {
    const cause = (error as Error).cause ?? error
    const text = `The backend at ${target.origin} did not answer ${request.method} ${request.url} (${codeOf(cause) ?? reasonOf(cause)})`
    onError(text)
    return text
  }

  function forward(request: FastifyRequest, reply: FastifyReply): void {
    const left = new AbortController()
    reply.raw.once('close', () => reply.raw.writableEnded || left.abort())
    // `from` has no signal of its own, but reads these options before it returns.
    requestOptions.signal = left.signal
    reply.from(undefined, {
      timeout: 0,
      retryDelay: () => null,
      rewriteRequestHeaders: (_request, headers) => ({ ...headers, ...addedHeaders(request.raw, rule, target) }),
      rewriteHeaders: headers => localize(headers as IncomingHttpHeaders, target),
      onResponse: (_request, _reply, response) => stream((response as unknown as { stream: Readable }).stream, reply),
      onError(_reply, { error }) {
        if (!left.signal.aborted) sendStatus(reply, 502, explain(request.raw, error))
      },
    })
  }

  const app = createFastify()
  app.removeAllContentTypeParsers()
  await app.register(httpProxy, {
    upstream: target.origin,
    http: { requestOptions },
    destroyAgent: true,
    disableCache: true,
    handler: forward,
  })
  const handler = await handlerOf(app)

  return {
    request(request, response) {
      const fault = retarget(request)
      if (fault) refuse(response, 500, fault)
      else handler.request(request, response)
    },
    // The library accepts a socket before it asks the backend. A tunnel leaves refusals, cookies and the choice of
    // subprotocol to the backend.
    upgrade(request, socket, head) {
      if (rule.ws === false) return refuseUpgrade(socket, 404)
      const fault = retarget(request)
      if (fault) return refuseUpgrade(socket, 500, fault)
      const headers = { ...request.headers, ...addedHeaders(request, rule, target) }
      const send = target.protocol === 'https:' ? requestHttps : requestHttp
      const outgoing = send(target, { ...tls, path: request.url, headers, agent: false })
      sockets.add(socket)
      socket.once('close', () => sockets.delete(socket) && outgoing.destroy())
      outgoing.on('error', error => socket.destroyed || refuseUpgrade(socket, 502, explain(request, error)))
      outgoing.on('response', response => refuseUpgrade(socket, response.statusCode!))
      outgoing.on('upgrade', (response, upstream, upstreamHead) => {
        socket.write(responseHead(101, Object.entries(localize(response.headers, target))))
        socket.write(upstreamHead)
        upstream.setNoDelay().write(head)
        socket.pipe(upstream).pipe(socket)
        socket.once('close', () => upstream.destroy())
        upstream.on('error', () => socket.destroy()).once('close', () => socket.end())
      })
      outgoing.end()
    },
    async close() {
      for (const socket of sockets) socket.destroy()
      await app.close()
    },
  }
}

const encodeUnsafe = (path: string): string => path.replace(/[^!-~]+/g, encodeURI)

function addedHeaders(request: IncomingMessage, rule: ProxyRule, target: URL): Record<string, string> {
  const { headers, socket } = request
  return {
    host: rule.changeOrigin === false ? hostOf(request) : target.host,
    'x-forwarded-host': String(headers['x-forwarded-host'] ?? hostOf(request)),
    'x-forwarded-proto': String(headers['x-forwarded-proto'] ?? ('encrypted' in socket ? 'https' : 'http')),
    ...rule.headers,
  }
}

/** Keeps the browser, and the backend's cookies, on the dev server's origin. */
function localize(headers: IncomingHttpHeaders, target: URL): IncomingHttpHeaders {
  const { location, 'set-cookie': cookies } = headers
  const local = { ...headers }
  if (location?.startsWith(`${target.origin}/`)) local.location = location.slice(target.origin.length)
  if (cookies) local['set-cookie'] = cookies.map(cookie => cookie.replace(/;\s*domain=[^;]*/i, ''))
  return local
}

/** Fastify would hold the headers back until the first byte of the body, which an event stream may be slow to send. */
function stream(body: Readable, reply: FastifyReply): void {
  const response = reply.hijack().raw
  const isHttp2 = reply.request.raw.httpVersionMajor === 2
  for (const [name, value] of Object.entries(reply.getHeaders())) {
    const isForConnection = /^(connection|keep-alive|transfer-encoding|upgrade|proxy-connection)$/.test(name)
    if (value !== undefined && !(isForConnection && isHttp2)) response.setHeader(name, value)
  }
  response.writeHead(reply.statusCode).flushHeaders()
  pipeline(body, response, () => {})
}
