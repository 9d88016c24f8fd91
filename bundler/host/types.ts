import type { IncomingMessage, ServerResponse } from 'node:http'
import type { FastifyInstance } from 'fastify'
import type { ImportKind, Reference } from '../records/requests.ts'
import type { Message, PartialMessage, Untyped } from '../messages/message.ts'
import type { Loader, PlainOptions, StdinOptions } from '../options/types.ts'
import type { BuildResult } from '../records/results.ts'
import type { ApiFor } from './api-types.ts'
import type { SourceMap } from '../text/source-map.ts'
import type { GraphInfo, ModuleInfo } from '../options/manual-chunks.ts'
import type { BundleFile, OutputInfo } from '../records/bundle.ts'

type Answer<Result> = Result | null | void | Promise<Result | null | void>

export interface BuildOptions extends PlainOptions {
  /** Plugins, asked in order. */
  plugins?: Plugin[]
}

export type Api = ApiFor<BuildOptions>

export interface Plugin {
  name: string
  setup: (build: PluginBuild) => void | Promise<void>
  /** Its hooks name all that they read in `watchFiles` and `watchDirs`, so a rebuild calls them only after a change. */
  tracksInputs?: boolean
}

/**
 * The options as a plugin sees them. Where ours allow more than esbuild's, the types are loosened, so that a plugin
 * which is typed for esbuild can be given these.
 */
export interface InitialOptions extends Omit<BuildOptions, 'loader' | 'plugins' | 'stdin'> {
  loader?: Record<string, Untyped>
  plugins?: { name: string; setup: (build: Untyped) => void | Promise<void> }[]
  stdin?: Omit<StdinOptions, 'loader'> & { loader?: Untyped }
}

/** The compiler cannot match our generic functions with esbuild's, so each also has a signature that matches any. */
export type PluginApi = Api &
  Record<'build' | 'buildSync' | 'context' | 'transform' | 'transformSync', (...args: Untyped[]) => Untyped>

export interface PluginBuild {
  initialOptions: InitialOptions
  /** True under `start`, where the hot linker runs. */
  hot: boolean
  /** The graph that the running hook works for: `client`, or `ssr` for the server's side. */
  readonly environment: string
  /** The modules of an environment, by default that of the running hook. Unset until every plugin is set up. */
  graph(environment?: string): PluginGraph | undefined
  /** The package's own API, under the name that esbuild's plugins know. */
  esbuild: PluginApi
  resolve(path: string, options?: ResolveOptions): Promise<ResolveResult>
  onStart(callback: () => Answer<HookResult>): void
  onEnd(callback: (result: BuildResult) => Answer<HookResult>): void
  onResolve(options: OnResolveOptions, callback: (args: OnResolveArgs) => Answer<OnResolveResult>): void
  onLoad(options: HookFilter, callback: (args: OnLoadArgs) => Answer<OnLoadResult>): void
  onTransform(options: OnTransformOptions, callback: (args: OnTransformArgs) => Answer<OnTransformResult>): void
  onHtml(options: OnHtmlOptions, callback: (args: OnHtmlArgs) => Answer<OnHtmlResult>): void
  /** In a build, sees the code of each script before it is minified. */
  onChunk(options: Ordered, callback: (args: OnChunkArgs) => Answer<OnChunkResult>): void
  /** In a build, sees all the files before they are written. */
  onBundle(options: Ordered, callback: (args: OnBundleArgs) => Answer<OnBundleResult>): void
  onHotUpdate(options: HookFilter, callback: (args: OnHotUpdateArgs) => Answer<OnHotUpdateResult>): void
  /** Under `start`, hears of the paths that have changed, before any module is redone for them. It is not awaited. */
  onChange(callback: (paths: readonly string[]) => void): void
  /** The same for each environment, but the update waits for it. */
  onBeforeUpdate(callback: (paths: readonly string[]) => Answer<HookResult>): void
  /** Runs before the server of `start` or `serve` listens, to add routes to it. */
  onServer(callback: (server: FastifyInstance) => unknown): void
  /** Under `start`, sees requests before devsrv does; a `late` one sees those for pages, and those that no file answers. */
  addMiddleware(middleware: Middleware, options?: { late?: boolean }): void
  /** The same API, for hooks that are to go by another plugin's name in messages and in the inspector. */
  as(name: string): PluginBuild
  onDispose(callback: () => void): void
  /** Adds a file to the output, and gives its path below the output folder, or below the base under `start`. */
  emitFile(file: EmittedFile): string
  /** Adds an entry point to the build under way; or to every build, when called in `setup`. */
  addEntryPoint(entry: string | { in: string; out?: string }): void
  /** Has a file or all below a folder watched, though no module needs it. `onChange` hears of it. */
  watch(path: string): void
  /** Custom events to and from the open pages. In a build there are none. */
  channel: PluginChannel
}

/** With `path` it goes exactly there. With `name` it is named as an asset is, by `assetNames`. */
export type EmittedFile =
  | { path: string; name?: undefined; contents: string | Uint8Array; from?: undefined }
  | { name: string; path?: undefined; contents: string | Uint8Array; from?: undefined }
  | { path: string; name?: undefined; from: string; contents?: undefined }

/** Modules go by their full ids here: an absolute path or `namespace:path`, and then the suffix. */
export interface PluginGraph extends GraphInfo {
  /** The modules that were loaded from a file. */
  idsOfFile(path: string): string[]
  /** Loads and compiles a module now, whether or not anything imports it. */
  load(id: string): Promise<ModuleInfo | null>
  /** Has the hooks of a module run again. Under `start` that makes an update; a build is linked anew. */
  invalidate(id: string): void
}

/** In the style of Connect and Express. */
export type Middleware = (
  request: IncomingMessage,
  response: ServerResponse,
  next: (error?: unknown) => void,
) => unknown

export interface Ordered {
  /** Hooks with a lower order run first, and equals as they were registered. `first` is -100, `last` 100, unset 0. */
  order?: 'first' | 'last' | number
}

export interface HookFilter extends Ordered {
  filter: RegExp
  namespace?: string
  /** Narrows the filter further, for example by the suffix. It must give one answer for one module. */
  test?: (subject: { path: string; namespace: string; suffix?: string }) => boolean
}

export interface HookMessages {
  errors?: PartialMessage[]
  warnings?: PartialMessage[]
}

export interface HookResult extends HookMessages {
  pluginName?: string
  watchFiles?: string[]
  watchDirs?: string[]
}

export interface OnResolveArgs {
  path: string
  importer: string
  /** Set if the importer has one. */
  importerSuffix?: string
  namespace: string
  resolveDir: string
  kind: ImportKind
  pluginData: Untyped
  with: Record<string, string>
}

export interface OnResolveResult extends HookResult {
  path?: string
  external?: boolean
  sideEffects?: boolean
  namespace?: string
  suffix?: string
  pluginData?: Untyped
}

export interface ResolveOptions extends Partial<Omit<OnResolveArgs, 'path'>> {
  pluginName?: string
  /** Finds the folder that the path stands for, by `alias`, tsconfig, `imports` or a package's name. No plugin is asked. */
  folder?: boolean
  /** Leaves out the hooks of the plugin that asks, here and in what other plugins ask of the same import. */
  skipSelf?: boolean
}

export interface ResolveResult {
  errors: Message[]
  warnings: Message[]
  path: string
  external: boolean
  sideEffects: boolean
  namespace: string
  suffix: string
  pluginData: Untyped
}

export interface OnLoadArgs {
  path: string
  namespace: string
  suffix: string
  pluginData: Untyped
  with: Record<string, string>
}

export interface OnLoadResult extends HookResult {
  contents?: string | Uint8Array
  /** From the contents to the text that they were made from. */
  map?: SourceMap | string | null
  resolveDir?: string
  loader?: Loader
  pluginData?: Untyped
  /** For the `html` loader, any number; for the `url` loader, the one whose URL is the default export. */
  references?: Reference[]
}

export interface OnTransformOptions extends HookFilter {
  /** `source`, the default, sees the text as loaded. `compiled` sees scripts after TypeScript and JSX are gone. */
  stage?: 'source' | 'compiled'
  /** Calls the hook only for contents that match. */
  contains?: RegExp
  /**
   * A module that a `compiled` hook is called for stays out of the disk cache, unless the hook gives this. It promises
   * that the result depends on the arguments alone, for as long as the key is the same.
   */
  cacheKey?: string
}

export interface OnTransformArgs extends OnLoadArgs {
  contents: string
  /** Unset when no loader is configured for the file: a transform that knows the language then names one. */
  loader: Loader | undefined
}

export interface OnTransformResult extends HookResult {
  contents?: string
  /** From the new contents to the old. Without one, every line is taken to have stayed where it was. */
  map?: SourceMap | string | null
  loader?: Loader
}

/** A reference once its output is known. */
export interface LinkedReference {
  url: string
  /** Stylesheets that a `module` needs, in cascade order. */
  styles: string[]
  /** Scripts that a `module` will import at once. */
  preloads: string[]
}

export interface HtmlTag {
  tag: string
  attrs?: Record<string, string | boolean | undefined>
  children?: string
  injectTo?: 'head-prepend' | 'head' | 'body-prepend' | 'body'
}

/** `first` hooks see the page as loaded; `last` ones see every other hook's tags. */
export type OnHtmlOptions = HookFilter

export interface OnHtmlArgs extends OnLoadArgs {
  html: string
  /** Set where a server of your own has given the page to `transformIndexHtml`. */
  url?: string
  /** One for each of the references that the page was loaded with. `source` is the id of the module that it names. */
  references: (LinkedReference & { source: string })[]
  /** The tags that earlier hooks asked for. */
  tags: HtmlTag[]
}

export interface OnHtmlResult extends HookResult {
  html?: string
  tags?: HtmlTag[]
}

export interface OnChunkArgs {
  code: string
  /** Its paths, like the code, have placeholders where hashes are to come. */
  chunk: OutputInfo
}

export interface OnChunkResult extends HookResult {
  code?: string
  map?: SourceMap | string | null
}

export interface OnBundleArgs {
  files: BundleFile[]
}

export interface OnBundleResult extends HookResult {
  /** To be written instead. A file that is not one of those given needs only its `path` and `contents`. */
  files?: (Pick<BundleFile, 'path' | 'contents'> & Partial<BundleFile>)[]
}

export interface OnHotUpdateArgs {
  /** The file that changed. */
  path: string
  /** The ids of the modules that will run again because of it. */
  modules: string[]
}

export interface OnHotUpdateResult extends HookResult {
  /** Ids or absolute paths of the modules to run again instead. */
  modules?: string[]
  reload?: boolean
}

export interface PluginChannel {
  send(event: string, data?: unknown): void
  /** Reloads the open pages. */
  reload(): void
  on(event: string, listener: (data: unknown) => void): void
}

export interface OnResolveOptions extends HookFilter {
  /** A `fallback` hook is asked only about what no other hook and no file answers. */
  stage?: 'fallback'
}

export type OnLoadOptions = HookFilter
export type OnStartResult = HookResult
export type OnEndResult = HookResult

/** One finished call of a hook, as the trace shows it. */
export interface HookCall {
  readonly plugin: string
  readonly hook: string
  readonly args: unknown
  readonly result: unknown
  /** What it threw, if it did. */
  readonly error: unknown
  readonly milliseconds: number
}
