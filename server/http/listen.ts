import { once } from 'node:events'
import { type Server as HttpServer, createServer } from 'node:http'
import type { AddressInfo, Server, Socket } from 'node:net'
import { networkInterfaces } from 'node:os'
import type { Credentials } from './certificate.ts'
import type { Handler } from './exchange.ts'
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

export async function listen(options: ListenOptions, { request, upgrade }: Handler): Promise<Listener> {
  // Node stops handling a socket's errors once it has been upgraded.
  const handler: Handler = {
    request,
    upgrade: (raw, socket, head) =>
      upgrade(
        raw,
        socket.on('error', () => socket.destroy()),
        head,
      ),
  }
  const server = options.credentials
    ? (await import('./secure.ts')).createSecureServer(options.credentials, handler)
    : createPlainServer(handler)
  const sockets = new Set<Socket>()
  server.on('connection', (socket: Socket) => sockets.add(socket.once('close', () => sockets.delete(socket))))

  const { address, port } = await bind(server, options)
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

function createPlainServer(handler: Handler): HttpServer {
  // An upload through the proxy may take any time, and a reverse proxy expects idle connections to last.
  return createServer({ requestTimeout: 0, keepAliveTimeout: 72_000 }, handler.request).on('upgrade', handler.upgrade)
}

async function bind(server: Server, { host, port: first, mayMove }: ListenOptions): Promise<AddressInfo> {
  for (let port = first; ; port++) {
    try {
      // Node would take whichever address `localhost` resolves to first, and some clients try only this one.
      await once(server.listen(port, host === 'localhost' ? '127.0.0.1' : host), 'listening')
      return server.address() as AddressInfo
    } catch (error) {
      if (codeOf(error) !== 'EADDRINUSE') {
        const text = `Cannot listen on ${host}, port ${port}: ${reasonOf(error)}`
        throw serverFailure('cannot-listen', text, 'Use an address of this machine, and a port from 1024 up.')
      }
      if (!mayMove || port - first >= PORTS_TO_TRY) {
        const note = 'Stop the program that has it, or choose another port.'
        throw serverFailure('port-in-use', `Port ${port} is already in use`, note)
      }
    }
  }
}

function addressesOf(bound: string): string[] {
  if (bound !== '0.0.0.0' && bound !== '::') return [bound]
  return Object.values(networkInterfaces())
    .flatMap(entries => entries ?? [])
    .filter(({ family, address }) => (family === 'IPv4' || bound === '::') && !/^(fe80:|169\.254\.)/.test(address))
    .map(({ address }) => address)
}
