import { existsSync } from 'node:fs'
import { projectPath } from '../../bundler/index.ts'
import type { ResolvedConfig } from '../config/index.ts'
import { serverFailure } from '../http/failure.ts'
import { ServedFolder } from '../http/files.ts'
import { Port, type Urls, keyFilesOf } from './port.ts'
import { createSite } from './site.ts'
import type { Terminal } from './terminal.ts'

const FIRST_PORT = 4173

/** Serves what `build` wrote, with the routes, guards and proxies of `start`. */
export async function preview(config: ResolvedConfig, terminal: Terminal): Promise<Urls> {
  if (!existsSync(config.outdir)) {
    const text = `There is no build at "${projectPath(config.root, config.outdir)}"`
    throw serverFailure('no-build', text, 'Run "devsrv build" first.')
  }
  const folder = new ServedFolder(config.outdir, keyFilesOf(config))
  const site = await createSite(config, {
    find: path => folder.find(path),
    onProxyError: text => terminal.proxyError(text),
  })
  const port = await Port.open(config, FIRST_PORT, site)
  return port.urls(config.servedBase)
}
