import type { LogLevel } from '../../bundler/index.ts'
import type { Config, ResolvedConfig } from '../config/index.ts'
import type { Handler } from '../http/exchange.ts'
import { openBrowser } from './browser.ts'
import { FIRST_PORT, Port, firstUrl, type Urls } from './port.ts'
import { Supervisor } from './supervisor.ts'
import type { Terminal } from './terminal.ts'

export interface StartOptions extends Config {
  /** The config file, or `false` for none. The other options win over it. */
  configFile?: string | false
}

export interface DevServer {
  /** With the base, and a slash at its end. */
  readonly url: string
  /** Reads the config again and starts afresh, on the same port. */
  restart(): Promise<void>
  close(): Promise<void>
}

/** A supervisor on a port of its own. The port outlives restarts, unless the config asks for another. */
export async function startServer(
  { configFile, ...overrides }: StartOptions,
  logLevel: LogLevel,
): Promise<{ server: DevServer; terminal(): Terminal; open(): Promise<void>; built: Promise<unknown> }> {
  let port: Port | undefined
  let urls: Urls | undefined
  let shownUrl: string | undefined
  let started!: (supervisor: Supervisor) => void
  const whenStarted = new Promise<Supervisor>(resolve => (started = resolve))
  const handler: Handler = {
    request: (...args) => void whenStarted.then(async supervisor => (await supervisor.site()).request(...args)),
    upgrade: (...args) => void whenStarted.then(async supervisor => (await supervisor.site()).upgrade(...args)),
  }

  async function prepare(config: ResolvedConfig, terminal: Terminal): Promise<void> {
    if (port) await port.follow(config)
    else port = await Port.open(config, FIRST_PORT, handler)
    urls = port.urls(config.servedBase)
    if (firstUrl(urls) !== shownUrl) terminal.urls(urls)
    shownUrl = firstUrl(urls)
  }

  const supervisor = await Supervisor.start({
    configFile,
    overrides,
    logLevel,
    prepare,
    listener: { urls: () => urls },
  }).catch(async error => {
    await port?.close()
    throw error
  })
  started(supervisor)

  const server: DevServer = {
    get url() {
      return firstUrl(port!.urls(supervisor.run.config.servedBase))
    },
    restart: () => supervisor.restart(),
    async close() {
      await supervisor.close()
      await port!.close()
    },
  }
  const open = (): Promise<void> => openBrowser(server.url, supervisor.run.config.open, supervisor.run.terminal)
  if (supervisor.run.config.open) void open()
  return { server, terminal: () => supervisor.run.terminal, open, built: supervisor.run.whenIdle() }
}
