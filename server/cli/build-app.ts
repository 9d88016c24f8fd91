// What `devsrv build` does for an app, its server side or a package, once the flags are read.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { Builder, failure, isFailure, Logger, problem, type BuildOptions, type Plugin } from '../../bundler/index.ts'
import { SURROUNDINGS } from '../api/surroundings.ts'
import { appOptions } from '../app/index.ts'
import type { WithServerBuild } from '../app/prerender.ts'
import { scriptsOnly } from '../app/server-options.ts'
import { shippingPlugins } from '../app/shipping.ts'
import { loadConfig, type ConfigRequest, type ResolvedConfig } from '../config/index.ts'

export interface BuildRequest extends Omit<ConfigRequest, 'command'> {
  readonly watch?: boolean
  readonly analyze?: boolean
}

/** Resolves to whether it succeeded; under `watch`, once it is watching. */
export async function buildApp(request: BuildRequest): Promise<boolean> {
  const started = await startBuild(request)
  if (!started.builder) return false
  if (request.watch) await watchApp(request, started.builder, started.files)
  else await started.builder.rebuild().finally(() => started.builder?.dispose())
  return true
}

async function startBuild(request: BuildRequest): Promise<{ builder?: Builder; files: readonly string[] }> {
  const { config, problems, files } = await loadConfig({ ...request, command: 'build' })
  const logger = new Logger(config ?? request.overrides ?? {})
  if (logger.report(problems).errors.length > 0 || !config) return { files }
  // Compilers and PostCSS plugins read it to choose their own defaults.
  process.env.NODE_ENV ??= config.env.NODE_ENV ?? 'production'

  const options = await optionsFor(config, request).catch((error: unknown) => {
    if (isFailure(error)) logger.print(error)
    throw error
  })
  const plugins = [...(options.plugins ?? [])]
  if (request.analyze) plugins.push((await import('../inspector/analysis.ts')).analysisPlugin(() => builder))
  const shipped = { logLevel: 'info', removeStale: true, ...options, outdir: config.outdir, plugins } as const
  const builder: Builder = await Builder.create(shipped, SURROUNDINGS)
  // Few apps are without a framework, which alone is work enough for two threads.
  builder.expectMuchWork()
  return { builder, files }
}

async function optionsFor(config: ResolvedConfig, request: BuildRequest): Promise<BuildOptions> {
  const isServerSide = request.isServerSide || Boolean(config.vite?.config.build.ssr)
  if (isServerSide && !config.entryPoints)
    throw failure({
      errors: [
        problem('invalid-option', '"--ssr" needs an entry', null, 'Name it, as in "--ssr src/entry-server.ts".'),
      ],
    })
  const isLibrary = config.lib && !isServerSide
  const options = isLibrary
    ? await (await import('../library/library.ts')).libraryOptions(config)
    : await appOptions(config, 'build', { isServerSide })
  const forServer = { ...config, copyPublicDir: false, ssrManifest: false, budget: undefined }
  const more: Plugin[] = await shippingPlugins(isServerSide ? forServer : config, options.entryPoints)
  if (isServerSide) more.push(scriptsOnly)
  else if (config.prerender)
    more.push((await import('../app/prerender.ts')).prerender(config.prerender.routes, serverBuild(config, request)))
  return { ...options, plugins: [...(options.plugins ?? []), ...more] }
}

/** The config is read again, for plugins keep the state of one build. */
function serverBuild({ root, prerender }: ResolvedConfig, request: BuildRequest): WithServerBuild {
  return async use => {
    // From there, Node finds the project's packages.
    const parent = join(root, 'node_modules', '.cache')
    mkdirSync(parent, { recursive: true })
    const outdir = mkdtempSync(join(parent, 'devsrv-prerender-'))
    try {
      const own = {
        outdir,
        entryPoints: { entry: prerender?.entry ?? '' },
        outExtension: { '.js': '.mjs' },
        typecheck: false,
        removeStale: false,
      }
      const overrides = { ...request.overrides, ...own, logLevel: 'warning' } as const
      if (!(await buildApp({ ...request, overrides, isServerSide: true, watch: false, analyze: false })))
        throw new Error('The server side cannot be built')
      return await use(await import(pathToFileURL(join(outdir, 'entry.mjs')).href))
    } finally {
      rmSync(outdir, { recursive: true, force: true })
    }
  }
}

/** A change to the config or an env file starts afresh. One that fails leaves the build that is watching. */
async function watchApp(request: BuildRequest, first: Builder, files: readonly string[]): Promise<void> {
  const [{ contextOf }, { TrackedFiles, Watcher }] = await Promise.all([
    import('../api/context.ts'),
    import('../watch/index.ts'),
  ])
  let context = contextOf(first)
  async function onChange(paths: string[]): Promise<void> {
    if (tracked.takeChanged(paths).length === 0) return
    const next = await startBuild(request).catch((error: unknown) =>
      isFailure(error) ? undefined : Promise.reject(error),
    )
    for (const file of next?.files ?? []) tracked.add(file)
    if (!next?.builder) return
    await context.dispose()
    await (context = contextOf(next.builder)).watch()
  }
  const watcher = new Watcher({
    root: first.settings.root,
    poll: undefined,
    onChange,
    onWarning: warning => first.logger.report({ warnings: [warning] }),
  })
  const tracked = new TrackedFiles(file => watcher.add(file, 'file'))
  for (const file of files) tracked.add(file)
  await context.watch()
}
