import { type IncomingMessage, type ServerResponse, createServer as createHttpServer } from 'node:http'
import { createSecureServer as createHttp2Server } from 'node:http2'
import { type Server, createServer } from 'node:net'
import type { Credentials } from './certificate.ts'
import { type Handler, MAX_HEADER_BYTES, PlainRequest, hostOf, refuse } from './exchange.ts'

const TLS_HANDSHAKE = 0x16
const RENEWAL_CHECK_MS = 24 * 60 * 60 * 1000

/** Speaks HTTP/2 and HTTP/1.1 over TLS, and tells plain HTTP on the same port, by its first byte, where to go. */
export function createSecureServer({ key, cert, renew }: Credentials, handler: Handler): Server {
  const secure = createHttp2Server({
    key,
    cert,
    allowHTTP1: true,
    Http1IncomingMessage: PlainRequest,
    // With the default of 10 MB, a session refuses new streams while a large pack is on its way.
    maxSessionMemory: 1000,
    // Browsers send each cookie as a header of its own.
    maxHeaderListPairs: 10_000,
    maxSendHeaderBlockLength: MAX_HEADER_BYTES,
    settings: { maxHeaderListSize: MAX_HEADER_BYTES },
  })
  // The limit for HTTP/1.1, which has no option here.
  Object.assign(secure, { maxHeaderSize: MAX_HEADER_BYTES })
  secure.on('request', handler.request as () => void).on('upgrade', handler.upgrade)
  const plain = createHttpServer({ maxHeaderSize: MAX_HEADER_BYTES }, redirectToHttps)

  const server = createServer({ noDelay: true }, socket => {
    socket.on('error', () => socket.destroy())
    socket.once('readable', () => {
      const first: Buffer | null = socket.read()
      if (!first) return void socket.destroy()
      socket.unshift(first)
      ;(first[0] === TLS_HANDSHAKE ? secure : plain).emit('connection', socket)
    })
  })
  if (renew) {
    // If renewal fails the present certificate has weeks left, and tomorrow brings another try.
    const check = (): void => void renew().then(secure.setSecureContext.bind(secure), () => {})
    server.once('listening', () => {
      const timer = setInterval(check, RENEWAL_CHECK_MS).unref()
      server.once('close', () => clearInterval(timer))
    })
  }
  return server
}

function redirectToHttps(request: IncomingMessage, response: ServerResponse): void {
  const host = hostOf(request)
  if (!/^[\w.:[\]-]+$/.test(host) || !request.url!.startsWith('/')) return refuse(response, 400)
  // Temporary, for browsers remember a permanent redirect after the server has gone back to HTTP.
  response.writeHead(307, { location: `https://${host}${request.url}`, connection: 'close' }).end()
}
