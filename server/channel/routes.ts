import { randomUUID } from 'node:crypto'
import type { IncomingMessage } from 'node:http'
import type { FastifyError, FastifyInstance } from 'fastify'
import type * as Ws from 'ws'
import { lazyLibrary } from '../../bundler/index.ts'
import type { PageError, PageMessage, ServerMessage, Version } from '../../client-runtime/protocol.ts'
import { openEventStream } from '../http/event-stream.ts'
import { type Handler, refuseUpgrade, searchOf, sendStatus } from '../http/exchange.ts'
import { isFromTrustedPage } from '../http/guard.ts'
import type { Hub } from './hub.ts'
import { MAX_MESSAGE_BYTES, parseObject, parsePageMessage } from './page-message.ts'

export interface ChannelOptions {
  /** The base, then `RUNTIME_PATH`. */
  readonly prefix: string
  readonly hub: Hub
  readonly origins: readonly string[]
  catchUp(version: Version | undefined): ServerMessage[]
  onMessage(message: PageMessage): void
  explain(message: string, stack: string): Promise<PageError>
  /** Returns whether the file is one that may be opened, or why that failed. */
  openEditor(file: string, line: number, column: number): boolean | string
}

const ws = lazyLibrary<typeof Ws>('ws')
const queryOf = (request: IncomingMessage): URLSearchParams => new URLSearchParams(searchOf(request))

/** Adds the routes that pages talk to, and returns what takes their WebSockets. */
export function serveChannel(app: FastifyInstance, options: ChannelOptions): Handler['upgrade'] {
  const ticket = randomUUID()
  // To the router a single colon starts a parameter.
  const prefix = decodeURI(options.prefix).replaceAll(':', '::')
  void app.register(async scope => addRoutes(scope, ticket, options), { prefix })

  let sockets: Ws.WebSocketServer | undefined
  return (request, socket, head) => {
    // `Origin` cannot tell our pages from others behind a reverse proxy. Being able to read the ticket can.
    if (queryOf(request).get('ticket') !== ticket) return refuseUpgrade(socket, 403, 'The ticket is not valid.')
    sockets ??= new (ws().WebSocketServer)({ noServer: true, clientTracking: false, maxPayload: MAX_MESSAGE_BYTES })
    sockets.handleUpgrade(request, socket, head, webSocket => joinSocket(webSocket, request, options))
  }
}

function addRoutes(scope: FastifyInstance, ticket: string, options: ChannelOptions): void {
  // Only JSON is taken, because another origin cannot post that without a preflight, which the guard refuses.
  scope.removeAllContentTypeParsers()
  scope.addContentTypeParser('application/json', { parseAs: 'string' }, (_request, body, done) => done(null, body))
  scope.setErrorHandler((error: FastifyError, _request, reply) => {
    const status = error.statusCode ?? 500
    return sendStatus(reply, status, status === 413 ? `The limit is ${MAX_MESSAGE_BYTES} bytes.` : error.message)
  })
  const limits = { bodyLimit: MAX_MESSAGE_BYTES }

  scope.get('events', { exposeHeadRoute: false }, (request, reply) => {
    const stream = openEventStream(reply.hijack().raw)
    const peer = { ...stream, write: (frame: string) => stream.write(`data: ${frame}\n\n`) }
    options.hub.join(peer, queryOf(request.raw), options.catchUp)
  })

  scope.get('ticket', (_request, reply) =>
    reply.header('cache-control', 'no-store').header('x-content-type-options', 'nosniff').send(ticket),
  )

  scope.post('send', limits, (request, reply) => {
    const message = parsePageMessage(String(request.body))
    if (!message) return sendStatus(reply, 400, 'This is no message of the protocol.')
    options.onMessage(message)
    return reply.code(204).send()
  })

  scope.post('explain', limits, async (request, reply) => {
    if (!isFromTrustedPage(request.raw, options.origins)) return sendStatus(reply, 403)
    const error = parsePageMessage(String(request.body))
    return error?.type === 'uncaught'
      ? reply.send(await options.explain(error.message, error.stack))
      : sendStatus(reply, 400)
  })

  scope.post('open', limits, (request, reply) => {
    if (!isFromTrustedPage(request.raw, options.origins)) return sendStatus(reply, 403)
    const { file, line, column } = parseObject(String(request.body))
    if (typeof file !== 'string' || !isPosition(line) || !isPosition(column)) return sendStatus(reply, 400)
    const outcome = options.openEditor(file, line, column)
    if (!outcome) return sendStatus(reply, 403, 'No error names that file.')
    if (outcome !== true) return reply.header('x-content-type-options', 'nosniff').send(outcome)
    return reply.code(204).send()
  })
}

const isPosition = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0

function joinSocket(socket: Ws.WebSocket, request: IncomingMessage, options: ChannelOptions): void {
  // The library has already closed the socket, with a code that says why.
  socket.on('error', () => {})
  socket.on('message', data => {
    const message = parsePageMessage(String(data))
    if (message) options.onMessage(message)
  })
  const peer = {
    backlog: () => socket.bufferedAmount,
    write: (frame: string) => socket.send(frame),
    drop: () => socket.terminate(),
    onClose: (listener: () => void) => void socket.once('close', listener),
  }
  options.hub.join(peer, queryOf(request), options.catchUp)
}
