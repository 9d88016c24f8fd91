import { basename } from 'node:path'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { HotSession, Module } from '../../bundler/index.ts'
import { searchOf, sendStatus } from '../http/exchange.ts'
import { isFromTrustedPage } from '../http/guard.ts'
import { Feed } from './feed.ts'
import { compiledBytes, describeGraph } from './graph.ts'
import type { UpdateHistory } from './history.ts'
import { renderPage } from './page.ts'
import { timeScan, traceSteps } from './replay.ts'

export interface Inspected {
  readonly session: HotSession
  readonly history: UpdateHistory
  /** The other origins that `cors` invites. */
  readonly origins: readonly string[]
}

const HEADERS = { 'cache-control': 'no-store', 'x-content-type-options': 'nosniff', 'x-frame-options': 'sameorigin' }

/** Answers the inspector's page. It reads the session, and never changes it. */
export class Inspector {
  readonly #session: HotSession
  readonly #origins: readonly string[]
  readonly #feed: Feed

  constructor({ session, history, origins }: Inspected) {
    this.#session = session
    this.#origins = origins
    this.#feed = new Feed(history, session.host)
  }

  async answer(part: string, request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
    if (!isFromTrustedPage(request.raw, this.#origins)) return sendStatus(reply, 403, 'This origin is not invited.')
    const { scanner, graph, host } = this.#session
    const { root } = scanner.settings
    void reply.headers(HEADERS)
    switch (`${request.method} ${part}`) {
      case 'GET ':
      case 'HEAD ':
        return reply.type('text/html; charset=utf-8').send(await renderPage({ project: basename(root) }))
      case 'GET events':
        this.#feed.join(reply.hijack().raw)
        return reply
      case 'GET graph':
        return reply.send(
          describeGraph({
            root,
            modules: this.#modules(),
            isEntry: module => graph.isEntry(module),
            bytesOf: compiledBytes,
          }),
        )
      case 'GET steps': {
        const module = scanner.modules.get(new URLSearchParams(searchOf(request.raw)).get('id') ?? '')
        if (!module || !graph.isActive(module)) return sendStatus(reply, 404, 'No module of the app has this id.')
        return reply.send(await traceSteps(module, scanner))
      }
      case 'POST scan': {
        const isWanted = (): boolean => !host.isDisposed && !request.raw.socket.destroyed
        return reply.send(await timeScan(this.#modules(), scanner, isWanted))
      }
      default:
        return sendStatus(reply, 404)
    }
  }

  close(): void {
    this.#feed.close()
  }

  /** The scanner also knows of lazy routes and parts of barrels that no page has asked for. */
  #modules(): Module[] {
    const { scanner, graph } = this.#session
    return [...scanner.modules.values()].filter(module => graph.isActive(module))
  }
}
