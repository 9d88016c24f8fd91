// Runs the plugins of Vite and Rollup on devsrv's public plugin API.
import { join } from 'node:path'
import { unescape } from 'node:querystring'
import { isInPackage, problem, type Plugin, type PluginBuild } from '../../bundler/public.ts'
import { isFile } from '../html/targets.ts'
import { nothingTold } from './context.ts'
import { ViteHost, type ServerServices } from './host.ts'
import { setUpHotHooks } from './hot.ts'
import { htmlOrderOf, transformHtml } from './html.ts'
import { adaptOutputs, setUpLifecycle } from './lifecycle.ts'
import { adaptLoad, adaptResolve, adaptTransform, setUpModules } from './modules.ts'
import type { VitePlugin, ViteProject } from './project.ts'
import { choosePlugins, configureServer, environmentOf, serverOf } from './server.ts'
import { FileEvents } from './watcher.ts'

export interface ViteAdapter {
  readonly plugin: Plugin
  /** The `pre` hooks of a page, which come before it is scanned. */
  beforeScan(html: string, filename: string, context?: object): Promise<string>
}

const UNSUPPORTED_HOOKS = ['augmentChunkHash', 'renderDynamicImport', 'resolveFileUrl', 'resolveImportMeta', 'buildApp']

export function viteAdapter(project: ViteProject, services?: ServerServices): ViteAdapter {
  let host: ViteHost
  return {
    plugin: {
      name: 'devsrv:vite',
      tracksInputs: true,
      async setup(build) {
        host = new ViteHost(project, build)
        await setUp(host, services)
      },
    },
    async beforeScan(html, filename, context) {
      const told = nothingTold()
      let text = html
      for (const plugin of host.environment.plugins as VitePlugin[])
        if (htmlOrderOf(plugin) === 'pre')
          text = await transformHtml(host, plugin, text, { filename, ...context }, told)
      if (told.errors.length > 0) throw told.errors[0].detail
      return text
    },
  }
}

async function setUp(host: ViteHost, services: ServerServices | undefined): Promise<void> {
  const { build, project } = host
  const names = build.hot ? new Set([build.environment, 'client', 'ssr']) : [build.environment]
  for (const name of names) host.environments.set(name, environmentOf(host, name))
  for (const environment of host.environments.values()) await choosePlugins(host, environment)

  project.replaceSheet = (id, css) => {
    if (host.sheets.get(id) === css || !host.infoOf(id)) return
    host.sheets.set(id, css)
    build.graph()?.invalidate(host.ids.toFull(id))
  }
  const { outputNames } = build.initialOptions
  if (!build.hot && project.plugins.length > 0) {
    build.initialOptions.outputNames = output =>
      (output.kind === 'script' ? host.emitted.fixedPathOf(output.source) : undefined) ?? outputNames?.(output)
  }
  setUpModules(host)
  if (build.hot && project.file && host.config.appType !== 'custom') serveAnyPage(host)
  if (project.plugins.length === 0) return
  setUpLifecycle(host)
  if (build.hot) {
    const watcher = new FileEvents(build, host.ids.root)
    host.server = serverOf(host, watcher, services)
    const { meta, logger, plugins } = host.environment
    const context = { meta, warn: logger.warn, info: logger.info, debug() {}, error: raise }
    await configureServer(
      host.server,
      'configureServer',
      project.plugins.filter(plugin => plugins.includes(plugin) || plugin.applyToEnvironment),
      context,
      build.addMiddleware,
    )
    setUpHotHooks(host, watcher)
  }
  // Hooks are read only now, for a plugin may change them until it has been configured.
  for (const plugin of new Set(
    [...host.environments.values()].flatMap((environment): VitePlugin[] => environment.plugins),
  ))
    adapt(host, plugin, build.as(plugin.name || 'unnamed'))
}

function raise(error: unknown): never {
  throw error instanceof Error ? error : new Error(String(Object(error).message ?? error))
}

function adapt(host: ViteHost, plugin: VitePlugin, build: PluginBuild): void {
  const appliesTo = new Set(
    [...host.environments].flatMap(([name, { plugins }]) => (plugins.includes(plugin) ? name : [])),
  )
  const adapting = { host, plugin, build, applies: () => appliesTo.has(build.environment) }
  if (plugin.name?.startsWith('builtin:'))
    return warnOnce(build, ['This plugin is a part of Rolldown, and does not run'])
  if (plugin.resolveDynamicImport) adaptResolve(adapting, 'resolveDynamicImport')
  if (plugin.resolveId) adaptResolve(adapting, 'resolveId')
  if (plugin.load) adaptLoad(adapting)
  if (plugin.transform) adaptTransform(adapting)
  const order = htmlOrderOf(plugin)
  if (!build.hot) adaptOutputs(adapting)
  else if (order === 'normal' || order === 'post') {
    build.onHtml({ filter: /(?:)/, order: order === 'post' ? 1 : 0 }, async ({ html, path, url }) => {
      const told = nothingTold()
      const context = { filename: path, ...(url && { path: url, originalUrl: url }) }
      return { ...told, html: await transformHtml(host, plugin, html, context, told) }
    })
  }

  const unsupported = build.hot ? [] : UNSUPPORTED_HOOKS.filter(name => plugin[name])
  warnOnce(
    build,
    unsupported.map(name => `Its hook "${name}" is not called`),
  )
}

function warnOnce(build: PluginBuild, texts: readonly string[]): void {
  const warnings = texts.map(text => problem('ignored-vite-hook', text))
  if (warnings.length > 0) build.onStart(() => ({ warnings: warnings.splice(0) }))
}

/** Vite's dev server has every HTML file below the root, whether or not a link leads to it. */
function serveAnyPage({ build, ids: { root }, config }: ViteHost): void {
  build.addMiddleware(({ url = '', headers }, _response, next) => {
    const { pathname } = new URL(url.replace(/^\/+/, '/'), 'http://localhost')
    const path =
      headers.accept?.includes('text/html') &&
      pathname.startsWith(config.base) &&
      unescape(pathname.slice(config.base.length))
    const names = path ? [path, `${path}.html`, join(path, 'index.html')] : []
    const isHidden = (name: string): boolean => /(^|[\\/])\./.test(name) || isInPackage(name)
    const page = names.find(name => name.endsWith('.html') && !isHidden(name) && isFile(join(root, name)))
    if (page && !build.graph()?.idsOfFile(join(root, page)).length) build.addEntryPoint(`./${page}`)
    next()
  })
}
