import type { BuildFailure } from '../messages/failure.ts'
import type { LogStyle } from '../messages/levels.ts'
import type { PartialMessage } from '../messages/message.ts'
import type { PlainOptions, TransformOptions } from '../options/types.ts'
import type { Metafile } from '../records/metafile.ts'
import type { BuildResult, TransformResult } from '../records/results.ts'

export type TransformFailure = BuildFailure

/** `Given`, with any property that `Known` lacks made an error: a typo in an object literal then fails to compile. */
export type Exactly<Known, Given extends Known> = Given & { [Name in Exclude<keyof Given, keyof Known>]: never }

export interface FormatMessagesOptions {
  kind: 'error' | 'warning'
  color?: boolean
  terminalWidth?: number
  logStyle?: LogStyle
}

export interface AnalyzeMetafileOptions {
  color?: boolean
  verbose?: boolean
}

/** These choose how esbuild runs in a browser. In Node there is nothing to choose, so they are refused. */
export interface InitializeOptions {
  wasmURL?: unknown
  wasmModule?: unknown
  worker?: boolean
}

export interface WatchOptions {
  /** Milliseconds to wait between a change and its rebuild. */
  delay?: number
}

export interface ServeOnRequestArgs {
  remoteAddress: string
  method: string
  path: string
  status: number
  timeInMS: number
}

export interface CORSOptions {
  origin?: string | string[]
}

export interface ServeOptions {
  port?: number
  host?: string
  servedir?: string
  keyfile?: string
  certfile?: string
  fallback?: string
  cors?: CORSOptions
  allowedHosts?: string[]
  onRequest?: (args: ServeOnRequestArgs) => void
}

export interface ServeResult {
  port: number
  hosts: string[]
}

export interface BuildContext<Options extends PlainOptions = PlainOptions> {
  /** Calls made while a build is under way share it. */
  rebuild(): Promise<BuildResult<Options>>
  watch(options?: WatchOptions): Promise<void>
  serve(options?: ServeOptions): Promise<ServeResult>
  /** Stops the build under way, which then fails and writes nothing. */
  cancel(): Promise<void>
  dispose(): Promise<void>
}

/** The functions that the package shares with esbuild. */
export interface ApiFor<BuildOptions extends PlainOptions> {
  build<Options extends BuildOptions>(options: Exactly<BuildOptions, Options>): Promise<BuildResult<Options>>
  buildSync<Options extends BuildOptions>(options: Exactly<BuildOptions, Options>): BuildResult<Options>
  context<Options extends BuildOptions>(options: Exactly<BuildOptions, Options>): Promise<BuildContext<Options>>
  transform<Options extends TransformOptions>(
    input: string | Uint8Array,
    options?: Exactly<TransformOptions, Options>,
  ): Promise<TransformResult<Options>>
  transformSync<Options extends TransformOptions>(
    input: string | Uint8Array,
    options?: Exactly<TransformOptions, Options>,
  ): TransformResult<Options>
  formatMessages(messages: PartialMessage[], options: FormatMessagesOptions): Promise<string[]>
  formatMessagesSync(messages: PartialMessage[], options: FormatMessagesOptions): string[]
  analyzeMetafile(metafile: Metafile | string, options?: AnalyzeMetafileOptions): Promise<string>
  analyzeMetafileSync(metafile: Metafile | string, options?: AnalyzeMetafileOptions): string
  initialize(options: InitializeOptions): Promise<void>
  stop(): Promise<void>
  version: string
}
