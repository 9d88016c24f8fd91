import { existsSync } from 'node:fs'
import { projectPath, type Middleware } from '../../bundler/index.ts'
import type { ResolvedConfig } from '../config/index.ts'
import { messagesOf, serverFailure } from '../http/failure.ts'
import { ServedFolder } from '../http/files.ts'
import { Port, type Urls, keyFilesOf } from './port.ts'
import { createSite } from './site.ts'
import type { Terminal } from './terminal.ts'
import { standInServer } from './stand-in-server.ts'

const FIRST_PORT = 4173

/** Serves what `build` wrote, with the routes, guards and proxies of `start`. */
export async function preview(config: ResolvedConfig, terminal: Terminal): Promise<Urls> {
  if (!existsSync(config.outdir)) {
    const text = `There is no build at "${projectPath(config.root, config.outdir)}"`
    throw serverFailure('no-build', text, 'Run "devsrv build" first.')
  }
  const folder = new ServedFolder(config.outdir, keyFilesOf(config))
  const middleware: Record<'early' | 'late', Middleware[]> = { early: [], late: [] }
  const listening: { urls?: Urls } = {}
  const urls = (): Urls | undefined => listening.urls
  const httpServer = standInServer(urls)
  if (config.vite) {
    const { configurePreview } = await import('../../plugins/vite/server.ts')
    await configurePreview(
      config.vite,
      { httpServer, urls },
      (each, { late } = {}) => void middleware[late ? 'late' : 'early'].push(each),
    )
  }
  const site = await createSite(config, {
    find: path => folder.find(path),
    middleware,
    httpServer,
    onError: error => terminal.problems({ errors: messagesOf(error) }),
    onProxyError: text => terminal.proxyError(text),
  })
  const port = await Port.open(config, FIRST_PORT, site)
  listening.urls = port.urls(config.servedBase)
  httpServer.emit('listening')
  return listening.urls
}
