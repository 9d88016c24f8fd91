// What the package exports of the bundler, and all of it that built-in plugins may import. A name that is added here is
// promised for good. docs/plugin-helpers.md describes each function.
export { scanStyle } from './css/scan.ts'
export { lazyLibrary } from './lazy-library.ts'
export { checkEncoding } from './messages/encoding.ts'
export { isFailure } from './messages/failure.ts'
export { locate, locateAt } from './messages/locate.ts'
export { noProblems, problem } from './messages/message.ts'
export { closestWord, didYouMean } from './messages/suggest.ts'
export { fullIdOf } from './records/module-info.ts'
export { isInPackage, isInside, projectPath, withForwardSlashes } from './paths.ts'
export { applyAliasRules } from './resolve/aliases.ts'
export { findFiles, globOfTemplate, patternOfGlob } from './resolve/globs.ts'
export { parse as parseScript } from './syntax/parse.ts'
export { decodeText } from './text/decode.ts'
export { applyEdits, insert, orderEdits, replace } from './text/edits.ts'
export { lineAndColumn, lineStarts } from './text/lines.ts'
export { composeMaps, mapEdits, originalPosition } from './text/source-map.ts'

export type { ScannedImport, ScannedStyle } from './css/scan.ts'
export type {
  AnalyzeMetafileOptions,
  BuildContext,
  CORSOptions,
  Exactly,
  FormatMessagesOptions,
  InitializeOptions,
  ServeOnRequestArgs,
  ServeOptions,
  ServeResult,
  TransformFailure,
  WatchOptions,
} from './host/api-types.ts'
export type {
  Api,
  BuildOptions,
  EmittedFile,
  HookCall,
  HookFilter,
  HookMessages,
  HookResult,
  HtmlTag,
  InitialOptions,
  LinkedReference,
  Middleware,
  OnBundleArgs,
  OnBundleResult,
  OnChunkArgs,
  OnChunkResult,
  OnEndResult,
  OnHotUpdateArgs,
  OnHotUpdateResult,
  OnHtmlArgs,
  OnHtmlOptions,
  OnHtmlResult,
  OnLoadArgs,
  OnLoadOptions,
  OnLoadResult,
  OnResolveArgs,
  OnResolveOptions,
  OnResolveResult,
  OnStartResult,
  OnTransformArgs,
  OnTransformOptions,
  OnTransformResult,
  Ordered,
  Plugin,
  PluginApi,
  PluginBuild,
  PluginChannel,
  PluginGraph,
  ResolveOptions,
  ResolveResult,
} from './host/types.ts'
export type { BuildFailure } from './messages/failure.ts'
export type { MessageId } from './messages/ids.ts'
export type { LogLevel, LogStyle } from './messages/levels.ts'
export type { NamedText } from './messages/locate.ts'
export type { Location, Message, Note, PartialMessage, PartialNote, Problems, Untyped } from './messages/message.ts'
export type { CompilerOptions, TsconfigRaw } from './options/tsconfig.ts'
export type {
  AbsPaths,
  AliasRule,
  Charset,
  CommonOptions,
  Drop,
  Format,
  Loader,
  LogOptions,
  Platform,
  StdinOptions,
  TransformOptions,
} from './options/types.ts'
export type { Metafile, MetafileInput, MetafileOutput } from './records/metafile.ts'
export type { ImportKind, Reference } from './records/requests.ts'
export type { BuildResult, MangleCache, OutputFile, TransformResult } from './records/results.ts'
export type { FindFilesOptions } from './resolve/globs.ts'
export type { Edit, Span } from './text/edits.ts'
export type { OriginalPosition, SourceMap } from './text/source-map.ts'
export type { ChunkChooser, GraphInfo, ModuleInfo } from './options/manual-chunks.ts'
export type { NamedOutput, OutputNames } from './options/output-names.ts'
export type { BundleFile, OutputInfo } from './records/bundle.ts'
