import { once } from 'node:events'
import { type Server as HttpServer, createServer } from 'node:http'
import type { AddressInfo, Server, Socket } from 'node:net'
import { networkInterfaces } from 'node:os'
import type { Credentials } from './certificate.ts'
import { type Handler, MAX_HEADER_BYTES, PlainRequest } from './exchange.ts'
import { codeOf, reasonOf, serverFailure } from './failure.ts'

export interface ListenOptions {
  readonly host: string
  readonly port: number
  /** Whether a taken port gives way to the next. */
  readonly mayMove: boolean
  readonly credentials: Credentials | undefined
}

export interface Listener {
  readonly port: number
  /** The addresses that it can be reached at. */
  readonly hosts: readonly string[]
  close(): Promise<void>
}

const PORTS_TO_TRY = 100

export async function listen(options: ListenOptions, handler: Handler): Promise<Listener> {
  const { host, port: first, mayMove, credentials } = options
  const secure = credentials && (await import('./secure.ts'))
  const create = (): Server => {
    const safe = withSocketErrorsHandled(handler)
    return secure ? secure.createSecureServer(credentials, safe) : createPlainServer(safe)
  }
  for (let tries = 0; ; tries++) {
    const port = first && first + tries
    try {
      return host === 'localhost' ? await bindLocalhost(create, port) : await bind(create(), host, port)
    } catch (error) {
      if (codeOf(error) !== 'EADDRINUSE') {
        const text = `Cannot listen on ${host}, port ${port}: ${reasonOf(error)}`
        throw serverFailure('cannot-listen', text, 'Use an address of this machine, and a port from 1024 up.')
      }
      if ((!mayMove && first !== 0) || tries >= PORTS_TO_TRY) {
        const note = 'Stop the program that has it, or choose another port.'
        throw serverFailure('port-in-use', `Port ${port} is already in use`, note)
      }
    }
  }
}

/** Node stops handling a socket's errors once it has been upgraded. */
function withSocketErrorsHandled(inner: Handler): Handler {
  return {
    request: inner.request,
    upgrade(request, socket, head) {
      socket.on('error', () => socket.destroy())
      inner.upgrade(request, socket, head)
    },
  }
}

function createPlainServer(handler: Handler): HttpServer {
  // An upload through the proxy may take any time, and a reverse proxy expects idle connections to last.
  const timeouts = { requestTimeout: 0, keepAliveTimeout: 72_000 }
  const options = { ...timeouts, maxHeaderSize: MAX_HEADER_BYTES, IncomingMessage: PlainRequest }
  return createServer(options, handler.request).on('upgrade', handler.upgrade)
}

/** Clients take `localhost` for either address. Were one left to another program, some would reach that instead. */
async function bindLocalhost(create: () => Server, port: number): Promise<Listener> {
  const first = await bind(create(), '127.0.0.1', port)
  try {
    const second = await bind(create(), '::1', first.port)
    return { ...first, close: async () => void (await Promise.all([first.close(), second.close()])) }
  } catch (error) {
    // Any other error means that the machine has no IPv6.
    if (codeOf(error) !== 'EADDRINUSE') return first
    await first.close()
    throw error
  }
}

async function bind(server: Server, host: string, wanted: number): Promise<Listener> {
  const sockets = new Set<Socket>()
  server.on('connection', (socket: Socket) => sockets.add(socket.once('close', () => sockets.delete(socket))))
  await once(server.listen(wanted, host), 'listening')
  const { address, port } = server.address() as AddressInfo
  return {
    port,
    hosts: addressesOf(address),
    async close() {
      const closed = new Promise(resolve => server.close(resolve))
      for (const socket of sockets) socket.destroy()
      await closed
    },
  }
}

function addressesOf(bound: string): string[] {
  if (bound !== '0.0.0.0' && bound !== '::') return [bound]
  return Object.values(networkInterfaces())
    .flatMap(entries => entries ?? [])
    .filter(({ family, address }) => (family === 'IPv4' || bound === '::') && !/^(fe80:|169\.254\.)/.test(address))
    .map(({ address }) => address)
}
