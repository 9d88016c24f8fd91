import type { FastifyInstance } from 'fastify'
import type { ImportKind, Reference } from '../records/requests.ts'
import type { Message, PartialMessage, Untyped } from '../messages/message.ts'
import type { Loader, PlainOptions, StdinOptions } from '../options/types.ts'
import type { BuildResult } from '../records/results.ts'
import type { ApiFor } from './api-types.ts'
import type { SourceMap } from '../text/source-map.ts'

type Answer<Result> = Result | null | void | Promise<Result | null | void>

export interface BuildOptions extends PlainOptions {
  /** Plugins, asked in order. */
  plugins?: Plugin[]
}

export type Api = ApiFor<BuildOptions>

export interface Plugin {
  name: string
  setup: (build: PluginBuild) => void | Promise<void>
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
  /** The package's own API, under the name that esbuild's plugins know. */
  esbuild: PluginApi
  resolve(path: string, options?: ResolveOptions): Promise<ResolveResult>
  onStart(callback: () => Answer<HookMessages>): void
  onEnd(callback: (result: BuildResult) => Answer<HookMessages>): void
  onResolve(options: HookFilter, callback: (args: OnResolveArgs) => Answer<OnResolveResult>): void
  onLoad(options: HookFilter, callback: (args: OnLoadArgs) => Answer<OnLoadResult>): void
  onTransform(options: OnTransformOptions, callback: (args: OnTransformArgs) => Answer<OnTransformResult>): void
  onHtml(options: OnHtmlOptions, callback: (args: OnHtmlArgs) => Answer<OnHtmlResult>): void
  onHotUpdate(options: HookFilter, callback: (args: OnHotUpdateArgs) => Answer<OnHotUpdateResult>): void
  /** Under `start`, hears of the paths that have changed, before any module is redone for them. It is not awaited. */
  onChange(callback: (paths: readonly string[]) => void): void
  /** Runs before the server of `start` or `serve` listens, to add routes to it. */
  onServer(callback: (server: FastifyInstance) => unknown): void
  onDispose(callback: () => void): void
  /** Adds a file to the output, and gives its path below the output folder, or below the base under `start`. */
  emitFile(file: EmittedFile): string
  /** Adds an entry point to the build under way; or to every build, when called in `setup`. */
  addEntryPoint(entry: string | { in: string; out?: string }): void
  /** Custom events to and from the open pages. In a build there are none. */
  channel: PluginChannel
}

/** With `path` it goes exactly there. With `name` it is named as an asset is, by `assetNames`. */
export type EmittedFile = { contents: string | Uint8Array } & (
  | { path: string; name?: undefined }
  | { name: string; path?: undefined }
)

export interface HookFilter {
  filter: RegExp
  namespace?: string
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

export interface OnHtmlOptions extends HookFilter {
  /** `first` hooks see the page as loaded; `last` ones see every other hook's tags. */
  order?: 'first' | 'last'
}

export interface OnHtmlArgs extends OnLoadArgs {
  html: string
  /** One for each of the references that the page was loaded with. `source` is the id of the module that it names. */
  references: (LinkedReference & { source: string })[]
  /** The tags that earlier hooks asked for. */
  tags: HtmlTag[]
}

export interface OnHtmlResult extends HookMessages {
  html?: string
  tags?: HtmlTag[]
}

export interface OnHotUpdateArgs {
  /** The file that changed. */
  path: string
  /** The ids of the modules that will run again because of it. */
  modules: string[]
}

export interface OnHotUpdateResult extends HookMessages {
  /** Ids or absolute paths of the modules to run again instead. */
  modules?: string[]
  reload?: boolean
}

export interface PluginChannel {
  send(event: string, data?: unknown): void
  on(event: string, listener: (data: unknown) => void): void
}

export type OnResolveOptions = HookFilter
export type OnLoadOptions = HookFilter
export type OnStartResult = HookMessages
export type OnEndResult = HookMessages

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
