// What it takes, beyond the proxy's library, for a message to arrive as it was sent.
import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http'
import type { Http2ServerRequest } from 'node:http2'
import type { ProxyServer } from 'http-proxy-3'
import { refuse } from './exchange.ts'

const CONNECTION_HEADERS = ['connection', 'keep-alive', 'proxy-connection', 'upgrade', 'http2-settings', 'te']

/** These speak of one connection, and HTTP/2 forbids them. */
export function dropConnectionHeaders(headers: IncomingHttpHeaders): void {
  for (const name of CONNECTION_HEADERS) delete headers[name]
}

/** A body of unknown length goes in chunks, whatever the method. The library would call that of a DELETE empty. */
export function keepBodyFramed(proxy: ProxyServer, request: IncomingMessage): void {
  const { headers } = request
  const { stream } = request as Partial<Pick<Http2ServerRequest, 'stream'>>
  const isUnsized = stream ? !stream.endAfterHeaders && !headers['content-length'] : headers['transfer-encoding']
  if (!isUnsized) return
  const encoding = headers['transfer-encoding'] ?? 'chunked'
  // The library emits this before the call that follows returns.
  proxy.once('start', () => {
    delete headers['content-length']
    headers['transfer-encoding'] = encoding
  })
}

/** Call it just before the library copies the answer's head and pipes its body. */
export function relayAnswer(answer: IncomingMessage, request: IncomingMessage, response: ServerResponse): void {
  const status = answer.statusCode!
  if (status < 100 || (status > 599 && request.httpVersionMajor === 2)) {
    answer.destroy()
    return refuse(response, 502, `The backend answered with ${status}, which HTTP/${request.httpVersion} cannot carry.`)
  }
  dropConnectionHeaders(answer.headers)
  // Node refuses to announce trailers where it could not send them.
  delete answer.headers.trailer
  if (/[^\t -~\x80-\xff]/.test(answer.statusMessage ?? '')) answer.statusMessage = ''
  answer.once('end', () => Object.keys(answer.trailers).length > 0 && response.addTrailers(answer.trailers))
  answer.once('error', error => response.destroy(error))
  // Node would hold the head back until the first byte of the body, which an event stream may be slow to send.
  process.nextTick(() => answer.complete || response.headersSent || response.flushHeaders())
}
