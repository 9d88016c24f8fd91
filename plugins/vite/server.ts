// The dev server and its environments, as plugins see them.
import { EventEmitter } from 'node:events'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { lazyLibrary, type Middleware, type PluginBuild, type Untyped } from '../../bundler/public.ts'
import { resolveAsVite } from './context.ts'
import { lacking, type ServerServices, type ViteHost } from './host.ts'
import { moduleGraphOf } from './module-graph.ts'
import { handlerOf, pluginsWith, type ViteConfig, type VitePlugin, type ViteProject } from './project.ts'
import { isLeftToBuiltIn } from './roles.ts'
import type { FileEvents } from './watcher.ts'

type Connect = Middleware & { stack: unknown[]; use(handler: unknown): void }

const connect = lazyLibrary<() => Connect>('connect')

async function flatten(item: unknown): Promise<VitePlugin[]> {
  const value: unknown = await item
  return Array.isArray(value) ? (await Promise.all(value.map(flatten))).flat() : value ? [value as VitePlugin] : []
}

/** Its `plugins` are filled in by `choosePlugins`. */
export function environmentOf(host: ViteHost, name: string): ViteConfig {
  const { config, build, project } = host
  const own = { consumer: name === 'client' ? 'client' : 'server', ...config.environments?.[name] }
  const moduleGraph = moduleGraphOf(host, [name])
  const { version: viteVersion, rolldownVersion, rollupVersion = '4.0.0' } = project.api ?? {}
  const environment = {
    ...lacking('environment', 'fetchModule'),
    name,
    mode: build.hot ? 'dev' : 'build',
    config: new Proxy(own, { get: (_, key: string) => (key in own ? own[key] : config[key]) }),
    getTopLevelConfig: () => config,
    logger: config.logger,
    meta: { viteVersion, rollupVersion, rolldownVersion, watchMode: build.hot },
    plugins: [] as VitePlugin[],
    moduleGraph,
    hot: channelOf(host, name, moduleGraph),
    pluginContainer: {
      ...lacking('pluginContainer', 'load transform'),
      resolveId: (id: string, importer?: string) => build.graph(name) && resolveAsVite(host, id, importer, {}),
      getModuleInfo: (id: string) => host.infoOf(id, name),
      buildStart: async () => {},
    },
    reloadModule: async (node: ViteConfig) => moduleGraph.invalidateModule(node),
    async transformRequest(url: string) {
      const id = (await moduleGraph.getModuleByUrl(url))?.id ?? (await resolveAsVite(host, url, undefined, {}))?.id
      const info = id && (await build.graph(name)?.load(host.ids.toFull(id)))
      return info ? { code: info.code, map: null } : null
    },
    warmupRequest: async () => {},
    waitForRequestsIdle: async () => {},
  }
  return environment
}

/** `applyToEnvironment` may leave a plugin out, or give others in its place. */
export async function choosePlugins(host: ViteHost, environment: ViteConfig): Promise<void> {
  for (const plugin of host.project.plugins.filter(each => !isLeftToBuiltIn(each))) {
    const answer = plugin.applyToEnvironment ? await plugin.applyToEnvironment(environment) : true
    environment.plugins.push(...(answer === true ? [plugin] : await flatten(answer)))
  }
}

function channelOf({ build }: ViteHost, environment: string, moduleGraph: ViteConfig): ViteConfig {
  const events = new EventEmitter().setMaxListeners(0)
  const heard = new Set<string>()
  function send(payload: Untyped, data?: unknown): void {
    const { type, event, updates, err } =
      typeof payload === 'string' ? { type: 'custom', event: payload, updates: [], err: undefined } : payload
    if (type === 'update') {
      for (const { acceptedPath } of updates)
        void moduleGraph.getModuleByUrl(acceptedPath).then(moduleGraph.invalidateModule)
    } else if (environment !== 'client') return
    else if (type === 'custom') build.channel.send(event, typeof payload === 'string' ? data : payload.data)
    else if (type === 'full-reload') build.channel.reload()
    else if (type === 'error') build.channel.send('vite:error', { type, err })
  }
  const client = { send }
  return {
    send,
    clients: new Set([client]),
    on(event: string, listener: (...args: unknown[]) => void) {
      events.on(event, listener)
      if (environment !== 'client' || heard.size === heard.add(event).size) return
      build.channel.on(
        event === 'connection' ? 'vite:client:connect' : event,
        data => void events.emit(event, event === 'connection' ? client : data, client),
      )
    },
    off: (event: string, listener: () => void) => void events.off(event, listener),
    listen() {},
    close: async () => {},
  }
}

export function serverOf(host: ViteHost, watcher: FileEvents, services: ServerServices | undefined): ViteConfig {
  const environments = Object.fromEntries(host.environments)
  const { client } = environments
  const moduleGraph = moduleGraphOf(host, [...host.environments.keys()])
  return {
    ...lacking('server', 'ssrTransform listen openBrowser restart close ssrLoadModule transformIndexHtml'),
    ...(services && {
      restart: services.restart,
      close: services.close,
      ssrLoadModule: services.ssrLoadModule,
      transformIndexHtml: services.transformIndexHtml,
    }),
    config: host.config,
    environments,
    httpServer: services?.httpServer ?? null,
    middlewares: connect()(),
    watcher,
    moduleGraph,
    ws: client.hot,
    hot: client.hot,
    pluginContainer: client.pluginContainer,
    get resolvedUrls() {
      return services?.urls() ?? null
    },
    reloadModule: async (node: ViteConfig) => moduleGraph.invalidateModule(node),
    transformRequest: (url: string, { ssr = false } = {}) =>
      (environments[ssr ? 'ssr' : 'client'] ?? client).transformRequest(url),
    warmupRequest: client.warmupRequest,
    waitForRequestsIdle: client.waitForRequestsIdle,
    // Stacks name the sources already.
    ssrFixStacktrace() {},
    ssrRewriteStacktrace: (stack: string) => stack,
    printUrls() {},
    bindCLIShortcuts() {},
  }
}

export function configurePreview(
  { config, plugins }: ViteProject,
  { httpServer, urls }: Pick<ServerServices, 'httpServer' | 'urls'>,
  add: PluginBuild['addMiddleware'],
): Promise<void> {
  const server = {
    ...lacking('server', 'close'),
    config,
    httpServer,
    middlewares: connect()(),
    get resolvedUrls() {
      return urls() ?? null
    },
    printUrls() {},
    bindCLIShortcuts() {},
  }
  return configureServer(server, 'configurePreviewServer', plugins, { meta: {}, ...config.logger }, add)
}

/** Runs `configureServer` or `configurePreviewServer`, and gives the middleware that the plugins added. */
export async function configureServer(
  server: ViteConfig,
  hook: string,
  plugins: readonly VitePlugin[],
  context: object,
  add: PluginBuild['addMiddleware'],
): Promise<void> {
  const early: Connect = server.middlewares
  const later: (() => unknown)[] = []
  for (const plugin of pluginsWith(hook, plugins)) {
    try {
      const after: unknown = await handlerOf(plugin[hook]).call(context, server)
      if (typeof after === 'function') later.push(after as () => unknown)
    } catch (cause) {
      throw new Error(`The plugin "${plugin.name}" failed in "${hook}": ${(cause as Error).message}`, { cause })
    }
  }
  const count = early.stack.length
  for (const after of later) await after()
  const late = connect()()
  late.stack = early.stack.splice(count)
  // Plugins that take over the server's requests, as Socket.IO does, replace this listener.
  const nexts = new WeakMap<IncomingMessage, (error?: unknown) => void>()
  const { httpServer } = server
  httpServer?.on('request', (request: IncomingMessage, response: ServerResponse) =>
    early(request, response, nexts.get(request) as () => void),
  )
  add((request, response, next) => {
    nexts.set(request, next)
    if (httpServer) httpServer.emit('request', request, response)
    else early(request, response, next)
  })
  if (late.stack.length > 0) add(late, { late: true })
}
