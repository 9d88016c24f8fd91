import { IncomingMessage, STATUS_CODES, type ServerResponse } from 'node:http'
import { createRequire } from 'node:module'
import type { Duplex } from 'node:stream'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type FastifyLibrary from 'fastify'
import { lazyLibrary } from '../../bundler/index.ts'

/** What answers on a port. HTTP/2 requests come through Node's compatibility layer, in the shape of HTTP/1's. */
export interface Handler {
  request(request: IncomingMessage, response: ServerResponse): void
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void
}

/** Cookies are kept by host, not by port, so `localhost` gathers those of every project. */
export const MAX_HEADER_BYTES = 1 << 20

/** Declines the offer of any protocol but WebSocket, such as `Upgrade: h2c`. Node then treats it as any request. */
export class PlainRequest extends IncomingMessage {
  declare private offersUpgrade: boolean

  get upgrade(): boolean {
    return this.offersUpgrade && (this.method === 'CONNECT' || this.headers.upgrade?.toLowerCase() === 'websocket')
  }

  set upgrade(value: boolean) {
    this.offersUpgrade = value
  }
}

const PLAIN_TEXT = { 'content-type': 'text/plain; charset=utf-8', 'x-content-type-options': 'nosniff' }
const fastify = lazyLibrary<typeof FastifyLibrary>('fastify')

/** Fastify's own schema compilers are a third of its loading time, and only a plugin's routes have schemas. */
function lazyCompiler<Compiler>(name: string): (...args: unknown[]) => Compiler {
  return (...args) => createRequire(createRequire(import.meta.url).resolve('fastify'))(name)()(...args)
}

/** An instance that never listens: it is given requests through `handlerOf`, so the port can outlive it. */
export function createFastify(): FastifyInstance {
  return fastify()({
    // Its timer would count the time that a first build keeps the thread busy.
    pluginTimeout: 0,
    schemaController: {
      compilersFactory: {
        buildValidator: lazyCompiler('@fastify/ajv-compiler'),
        buildSerializer: lazyCompiler('@fastify/fast-json-stringify-compiler'),
      },
    },
    frameworkErrors: (_error, _request, reply) => void sendStatus(reply, 400, 'The URL is malformed.'),
  })
}

export async function handlerOf(app: FastifyInstance): Promise<Handler> {
  await app.ready()
  return {
    request: app.routing,
    upgrade(request, socket, head) {
      if (!app.server.emit('upgrade', request, socket, head)) refuseUpgrade(socket, 404)
    },
  }
}

/** Answers whatever no route does, which leaves plugins free to add any route. */
export function answerTheRest(
  app: FastifyInstance,
  answer: (request: FastifyRequest, reply: FastifyReply) => Promise<FastifyReply>,
): void {
  void app.register(async scope => {
    leaveBodiesUnread(scope)
    scope.setNotFoundHandler(answer)
  })
}

export function leaveBodiesUnread(scope: FastifyInstance): void {
  scope.removeAllContentTypeParsers()
  scope.addContentTypeParser('*', (_request, _body, done) => done(null))
}

/** For a response that another handler will write. What hooks have set so far goes with it. */
export function rawResponseOf(reply: FastifyReply): ServerResponse {
  for (const [name, value] of Object.entries(reply.getHeaders())) reply.raw.setHeader(name, value ?? '')
  return reply.raw
}

export const hostOf = ({ headers }: IncomingMessage): string => String(headers[':authority'] ?? headers.host ?? '')

export const pathOf = ({ url = '/' }: IncomingMessage): string => url.split('?', 1)[0]

/** With its `?`, or empty. */
export const searchOf = (request: IncomingMessage): string => request.url!.slice(pathOf(request).length)

export const encodePath = (path: string): string => path.split('/').map(encodeURIComponent).join('/')

/** Whether a browser is opening the URL as a page, and not fetching a script, an image or data. */
export function isNavigation({ method, headers }: IncomingMessage): boolean {
  if ((method !== 'GET' && method !== 'HEAD') || !headers.accept?.includes('text/html')) return false
  return headers['sec-fetch-dest'] === undefined || headers['sec-fetch-mode'] === 'navigate'
}

const statusText = (status: number, reason?: string): string =>
  `${status} - ${STATUS_CODES[status]}${reason ? `: ${reason}` : ''}`

export function sendStatus(reply: FastifyReply, status: number, reason?: string): FastifyReply {
  return reply.code(status).headers(PLAIN_TEXT).send(statusText(status, reason))
}

export function refuse(response: ServerResponse, status: number, reason?: string): void {
  if (response.headersSent) response.destroy()
  else response.writeHead(status, PLAIN_TEXT).end(statusText(status, reason))
}

export function refuseUpgrade(socket: Duplex, status: number, reason?: string): void {
  const body = statusText(status, reason)
  const headers = { ...PLAIN_TEXT, connection: 'close', 'content-length': Buffer.byteLength(body) }
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`)
  socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${lines.join('')}\r\n${body}`, () => socket.destroy())
}
