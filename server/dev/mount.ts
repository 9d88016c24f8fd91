import type { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { leaveBodiesUnread, rawResponseOf } from '../http/exchange.ts'
import { serverFailure } from '../http/failure.ts'
import type { StartOptions } from './server.ts'
import { missHandlers } from './site.ts'
import { Supervisor } from './supervisor.ts'

/** The user's server has the port. */
const PORT_OPTIONS = ['port', 'open', 'https', 'keyfile', 'certfile'] as const

export interface PluginOptions extends Omit<StartOptions, (typeof PORT_OPTIONS)[number]> {
  /** Fastify's own option. It becomes the base. */
  prefix?: string
}

/** Gives the dev server every request below the prefix that no route of the user's takes. Their hooks run first. */
export async function mount(scope: FastifyInstance, options: PluginOptions): Promise<void> {
  const { configFile, prefix: _prefix, ...overrides } = options
  const unusable = PORT_OPTIONS.find(name => name in options)
  if (unusable) {
    throw serverFailure('invalid-option', `"${unusable}" has no effect in a Fastify plugin`, 'Set it on your server.')
  }
  if (scope.prefix) overrides.base ??= scope.prefix
  const supervisor = await Supervisor.start({ configFile, overrides, logLevel: 'warning' })

  function forward(request: FastifyRequest, reply: FastifyReply): void {
    missHandlers.set(request.raw, () => reply.callNotFound())
    void supervisor.site().then(site => site.request(request.raw, rawResponseOf(reply)))
  }

  function upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    const { site } = supervisor.run
    if (!site.ownsSocket(request) && scope.server.listenerCount('upgrade') > 1) return
    socket.on('error', () => socket.destroy())
    site.upgrade(request, socket, head)
  }

  leaveBodiesUnread(scope)
  scope.all('/*', forward)
  if (scope.prefix) scope.route({ method: 'GET', url: '/', prefixTrailingSlash: 'no-slash', handler: forward })
  scope.server.on('upgrade', upgrade)
  // Before the server closes, for it would wait for the open event streams.
  scope.addHook('preClose', async () => {
    scope.server.off('upgrade', upgrade)
    await supervisor.close()
  })
}
