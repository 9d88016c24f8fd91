// Calls a handler of either kind: Node's, or one that takes a `Request` and gives a `Response`.
import type { IncomingMessage, ServerResponse } from 'node:http'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import type { Untyped } from '../../bundler/index.ts'
import { hostOf } from './exchange.ts'

export async function callHandler(
  handler: Untyped,
  request: IncomingMessage,
  response: ServerResponse,
  next: (error?: unknown) => void,
): Promise<void> {
  if (typeof handler?.fetch === 'function') return send(await handler.fetch(toRequest(request, response)), response)
  // Fastify and Koa.
  if (typeof handler?.routing === 'function') return void (await handler.ready(), handler.routing(request, response))
  if (typeof handler?.callback === 'function') return handler.callback()(request, response)
  if (typeof handler !== 'function')
    throw new Error('The default export of "api.entry" must be a function, or an object with "fetch"')
  if (handler.length >= 2) return handler(request, response, next)
  return send(await handler(toRequest(request, response)), response)
}

function toRequest(request: IncomingMessage, response: ServerResponse): Request {
  const { method = 'GET', url = '/' } = request
  const aborter = new AbortController()
  response.once('close', () => response.writableFinished || aborter.abort())
  const headers = Object.entries(request.headers).flatMap(([name, values]) =>
    name[0] === ':' ? [] : [values ?? []].flat().map((value): [string, string] => [name, value]),
  )
  const body = method === 'GET' || method === 'HEAD' ? null : (Readable.toWeb(request) as ReadableStream)
  const origin = `${'encrypted' in request.socket ? 'https' : 'http'}://${hostOf(request) || 'localhost'}`
  return new Request(origin + url, { method, headers, body, duplex: 'half', signal: aborter.signal })
}

async function send(answer: unknown, response: ServerResponse): Promise<void> {
  if (!(answer instanceof Response)) throw new Error('The handler of "api.entry" did not return a Response')
  for (const [name, value] of answer.headers)
    response.setHeader(name, name === 'set-cookie' ? answer.headers.getSetCookie() : value)
  response.writeHead(answer.status)
  if (!answer.body) return void response.end()
  await pipeline(answer.body, response).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ERR_STREAM_PREMATURE_CLOSE') throw error
  })
}
