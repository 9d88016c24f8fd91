// The HTTP half of `context().serve()`.
import { isIP } from 'node:net'
import { relative, resolve } from 'node:path'
import type { FastifyInstance } from 'fastify'
import { type Logger, type ServeResult, isInside, projectPath, withForwardSlashes } from '../../bundler/index.ts'
import { readCredentials } from './certificate.ts'
import { ChangeStream, type ServedBuild } from './change-stream.ts'
import { type Handler, createFastify, handlerOf, pathOf } from './exchange.ts'
import { messagesOf, serverFailure } from './failure.ts'
import { ServedFolder, decodePath } from './files.ts'
import { guard } from './guard.ts'
import { listen } from './listen.ts'
import type { ServeOptions } from './serve-options.ts'
import { type Tree, serveTree } from './tree.ts'

export type { ServedBuild }

export interface ServeSource {
  readonly root: string
  /** Absolute. Unset when the build has no output path. */
  readonly outdir: string | undefined
  readonly publicPath?: string
  readonly logger: Logger
  /** Builds if the last result is stale. */
  latest(): Promise<ServedBuild>
  onBuild(listener: (result: ServedBuild) => void): void
  setUpServer(app: FastifyInstance): Promise<unknown>
}

const FIRST_PORT = 8000

export async function serve(
  source: ServeSource,
  options: ServeOptions,
): Promise<ServeResult & { close(): Promise<void> }> {
  const absolute = (path: string | undefined): string | undefined => (path ? resolve(source.root, path) : undefined)
  const [servedir, keyfile, certfile] = [options.servedir, options.keyfile, options.certfile].map(absolute)
  const top = topFolder(source, servedir)
  const urlPathOf = (file: string): string => `/${withForwardSlashes(relative(top, file))}`
  const credentials = keyfile || certfile ? readCredentials(keyfile, certfile) : undefined
  const host = options.host || 'localhost'

  const changes = new ChangeStream(file => (source.publicPath ?? '').replace(/\/$/, '') + urlPathOf(file))
  const tree: Tree = {
    folder: servedir ? new ServedFolder(servedir, [keyfile, certfile]) : undefined,
    fallback: absolute(options.fallback),
    latest: source.latest,
    urlPathOf,
  }
  const app = createFastify()
  serveTree(app, tree, changes)
  await source.setUpServer(app)
  const rules = { allowedHosts: [host, ...(options.allowedHosts ?? [])], origins: [options.cors?.origin ?? []].flat() }
  const handler = observe(guard(await handlerOf(app), rules), source.logger, options)

  const { port = FIRST_PORT } = options
  const listener = await listen({ host, port, mayMove: options.port === undefined, credentials }, handler)
  source.onBuild(result => changes.announce(result))
  return {
    port: listener.port,
    hosts: [...listener.hosts, ...(options.host && !isIP(host) ? [host] : [])],
    async close() {
      await listener.close()
      await app.close()
    },
  }
}

/** The folder that the path `/` stands for. */
function topFolder({ root, outdir }: ServeSource, servedir: string | undefined): string {
  if (!servedir || !outdir || outdir === servedir || isInside(servedir, outdir)) return servedir ?? outdir ?? root
  const [inner, outer] = [outdir, servedir].map(folder => projectPath(root, folder) || '.')
  const text = `The output folder "${inner}" is not inside the served folder "${outer}"`
  throw serverFailure('outdir-not-served', text, 'Move "outdir" into "servedir", or leave "servedir" out.')
}

/** Tells `onRequest` of each response as it starts, which for a stream is long before it ends. */
function observe(inner: Handler, logger: Logger, { onRequest }: ServeOptions): Handler {
  if (!onRequest) return inner
  return {
    upgrade: inner.upgrade,
    request(request, response) {
      const startedAt = performance.now()
      const remoteAddress = `${request.socket.remoteAddress}:${request.socket.remotePort}`
      const path = decodePath(pathOf(request)) ?? pathOf(request)
      const { writeHead } = response
      response.writeHead = (status: number, ...rest: unknown[]) => {
        const timeInMS = Math.round(performance.now() - startedAt)
        Promise.resolve({ remoteAddress, method: request.method!, path, status, timeInMS })
          .then(onRequest)
          .catch(error => logger.report({ errors: messagesOf(error) }))
        return Reflect.apply(writeHead, response, [status, ...rest])
      }
      inner.request(request, response)
    },
  }
}
