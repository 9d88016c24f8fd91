import { join, relative } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { InjectOptions, LightMyRequestResponse } from 'fastify'
import { Builder, failure, projectPath, writeFiles } from '../../bundler/index.ts'
import type { BuildOptions, BuildResult, HookCall, Plugin, Surroundings, Untyped } from '../../bundler/index.ts'
import type { OnLoadArgs, OnLoadResult, OnResolveArgs, OnResolveResult } from '../../bundler/index.ts'
import { SURROUNDINGS } from '../api/surroundings.ts'
import { DevSession, type EditResult, type PageEvent } from './dev.ts'
import { Folder } from './folder.ts'
import { callLoad, callResolve, callTransform, type TransformedText } from './hooks.ts'
import type { VitePlugin } from '../../plugins/vite/project.ts'

export type KitFiles = Readonly<Record<string, string | Uint8Array>>
export type KitOptions = Omit<BuildOptions, 'plugins' | 'absWorkingDir' | 'write' | 'outfile' | 'stdin'>

export interface KitBuild extends BuildResult {
  /** The text of each output, by its path below the output folder. */
  readonly outputs: Readonly<Record<string, string>>
}

/** esbuild's, or Vite's. */
type KitPlugin = Plugin | VitePlugin

type Edit = string | Uint8Array | null | ((text: string) => string)

/** Puts plugins to work on `files`, of which the first is the entry point unless `options` name others. */
export function createKit(plugins: KitPlugin | KitPlugin[], files: KitFiles = {}, options: KitOptions = {}): Kit {
  return new Kit([plugins].flat(2) as Plugin[], files, options)
}

export class Kit {
  /** Every call of a hook so far, in the order in which they ended. */
  readonly trace: HookCall[] = []
  /** What plugins have sent to pages. */
  readonly events: PageEvent[] = []
  readonly #folder = new Folder()
  readonly #options: BuildOptions
  readonly #surroundings: Surroundings
  #builder: Promise<Builder> | undefined
  #hooksStarted: Promise<Builder> | undefined
  #dev: Promise<DevSession> | undefined

  constructor(plugins: Plugin[], files: KitFiles, options: KitOptions) {
    for (const [name, contents] of Object.entries(files)) this.#folder.write(name, contents)
    this.#options = { entryPoints: Object.keys(files).slice(0, 1), logLevel: 'silent', ...options, plugins }
    const names = new Set(plugins.map(plugin => plugin?.name))
    this.#surroundings = { ...SURROUNDINGS, onHookCall: call => names.has(call.plugin) && this.trace.push(call) }
  }

  /** The absolute path of one of the files, as hooks see it. */
  path(name = ''): string {
    return join(this.#folder.root, name)
  }

  /** What the first `onResolve` hook to answer returned. */
  async resolve(path: string, args: Partial<OnResolveArgs> = {}): Promise<OnResolveResult | undefined> {
    return callResolve(await this.#forHooks(), path, args)
  }

  /** What the first `onLoad` hook to answer returned. */
  async load(path: string, args: Partial<OnLoadArgs> = {}): Promise<OnLoadResult | undefined> {
    return callLoad(await this.#forHooks(), path, args)
  }

  /** What the `onTransform` hooks make of the file, or of `args.contents`. */
  async transform(
    path: string,
    { contents, ...args }: Partial<OnLoadArgs> & { contents?: string; stage?: 'source' | 'compiled' } = {},
  ): Promise<TransformedText> {
    return callTransform(await this.#forHooks(), path, contents ?? this.#folder.read(path), args)
  }

  /** Builds as `devsrv build` does. A build that fails is thrown. */
  async build(): Promise<KitBuild> {
    const builder = await this.#static()
    const result = await builder.rebuild()
    const texts = (result.outputFiles ?? []).map(file => [projectPath(builder.outdir, file.path), file.text])
    return { ...result, outputs: Object.fromEntries(texts) as KitBuild['outputs'] }
  }

  /** Builds, runs one output in this process, and gives its exports. By default it is that of the first entry. */
  async run(output?: string): Promise<Record<string, Untyped>> {
    const { outdir, settings } = await this.#static()
    const { outputFiles = [], metafile } = await this.build()
    // Node never loads one URL twice, so each run has a folder of its own.
    const folder = this.#folder.makeSibling()
    const place = (path: string): string => join(folder, relative(outdir, path))
    const manifest = JSON.stringify({ type: settings.format === 'esm' ? 'module' : 'commonjs' })
    const files = outputFiles.map(({ path, contents }) => ({ path: place(path), contents }))
    const errors = writeFiles(
      [{ path: join(folder, 'package.json'), contents: Buffer.from(manifest) }, ...files],
      folder,
    )
    if (errors.length > 0) throw failure({ errors })

    const scripts = Object.entries(metafile?.outputs ?? {}).filter(
      ([path, { entryPoint }]) => entryPoint && path.endsWith('js'),
    )
    const first = scripts.find(([, { entryPoint }]) => entryPoint === settings.entryPoints[0]?.in) ?? scripts[0]
    if (!output && !first) throw new Error('No entry point became a script. Name the output to run.')
    const path = output ? join(folder, output) : place(join(settings.root, first[0]))
    return { ...((await import(pathToFileURL(path).href)) as object) }
  }

  /** Changes, creates or (with `null`) deletes a file under `devsrv start`, and tells what came of it. */
  async edit(name: string, edit: Edit): Promise<EditResult> {
    const dev = await this.#hot()
    return dev.fileChanged(this.#folder.write(name, typeof edit === 'function' ? edit(this.#folder.read(name)) : edit))
  }

  /** The text that `devsrv start` has at a path: a page, a script entry or an emitted file. */
  async served(path: string): Promise<string | undefined> {
    return (await this.#hot()).output(path)
  }

  /** Sends a custom event as a page would. */
  async send(event: string, data?: unknown): Promise<void> {
    return (await this.#hot()).send(event, data)
  }

  /** Asks the routes that `onServer` hooks have added. */
  async request(request: string | InjectOptions): Promise<LightMyRequestResponse> {
    return (await this.#hot()).request(request)
  }

  /** Runs the `onDispose` hooks and removes the files, which otherwise go when the process ends. */
  async close(): Promise<void> {
    await (await this.#builder?.catch(() => undefined))?.dispose()
    await (await this.#dev?.catch(() => undefined))?.close()
    await new Promise(resolve => setTimeout(resolve))
    this.#folder.remove()
  }

  #static(): Promise<Builder> {
    return (this.#builder ??= this.#optionsFor('build').then(async options => {
      const builder = await Builder.create({ ...options, write: false, metafile: true }, this.#surroundings)
      builder.expectRebuilds()
      return builder
    }))
  }

  /** A hook may count on `onStart` having run. */
  #forHooks(): Promise<Builder> {
    return (this.#hooksStarted ??= this.#static().then(async builder => {
      const problems = await builder.host.start()
      if (problems.errors.length > 0) throw failure(problems, 'The hook')
      return builder
    }))
  }

  #hot(): Promise<DevSession> {
    return (this.#dev ??= this.#optionsFor('start').then(options =>
      DevSession.start(options, this.#surroundings, this.events),
    ))
  }

  /** With a page among the entry points it is an app, and has an app's defaults and built-in plugins. */
  async #optionsFor(command: 'start' | 'build'): Promise<BuildOptions> {
    const { root } = this.#folder
    const entries = Object.values(this.#options.entryPoints ?? [])
    const isApp = entries.some(entry => /\.html?$/.test(typeof entry === 'string' ? entry : entry.in))
    const plain = { bundle: true, format: 'esm', outdir: 'dist', ...this.#options, absWorkingDir: root } as const
    const { plugins = [] } = this.#options
    if (!isApp && plugins.every(plugin => !plugin || plugin.setup)) return plain

    const [{ loadConfig }, { appOptions }] = await Promise.all([
      import('../config/index.ts'),
      import('../app/index.ts'),
    ])
    const overrides = isApp ? this.#options : { plugins }
    const { config, problems } = await loadConfig({ command, root, configFile: false, overrides })
    if (!config) throw failure(problems)
    if (isApp) return { outdir: 'dist', ...(await appOptions(config, command)) }
    const { viteAdapter } = await import('../../plugins/vite/adapter.ts')
    return { ...plain, plugins: [...(config.vite ? [viteAdapter(config.vite).plugin] : []), ...config.plugins] }
  }
}
