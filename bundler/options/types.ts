import type { Plugin } from '../host/types.ts'

export type Platform = 'browser' | 'node' | 'neutral'
export type Format = 'iife' | 'cjs' | 'esm'
export type LogLevel = 'verbose' | 'debug' | 'info' | 'warning' | 'error' | 'silent'

export type Loader =
  | 'base64'
  | 'binary'
  | 'copy'
  | 'css'
  | 'dataurl'
  | 'default'
  | 'empty'
  | 'file'
  | 'global-css'
  | 'html'
  | 'js'
  | 'json'
  | 'jsx'
  | 'local-css'
  | 'text'
  | 'ts'
  | 'tsx'
  | 'url'

export interface CompilerOptions {
  alwaysStrict?: boolean
  baseUrl?: string
  emitDecoratorMetadata?: boolean
  experimentalDecorators?: boolean
  importsNotUsedAsValues?: 'remove' | 'preserve' | 'error'
  jsx?: 'preserve' | 'react-native' | 'react' | 'react-jsx' | 'react-jsxdev'
  jsxFactory?: string
  jsxFragmentFactory?: string
  jsxImportSource?: string
  paths?: Record<string, string[]>
  preserveValueImports?: boolean
  strict?: boolean
  target?: string
  useDefineForClassFields?: boolean
  verbatimModuleSyntax?: boolean
}

export interface TsconfigRaw {
  compilerOptions?: CompilerOptions
}

export interface CommonOptions {
  sourcemap?: boolean | 'linked' | 'inline' | 'external' | 'both'
  legalComments?: 'none' | 'inline' | 'eof' | 'linked' | 'external'
  sourceRoot?: string
  sourcesContent?: boolean
  format?: Format
  globalName?: string
  target?: string | string[]
  supported?: Record<string, boolean>
  platform?: Platform
  mangleProps?: RegExp
  reserveProps?: RegExp
  mangleQuoted?: boolean
  mangleCache?: Record<string, string | false>
  drop?: ('console' | 'debugger')[]
  dropLabels?: string[]
  minify?: boolean
  minifyWhitespace?: boolean
  minifyIdentifiers?: boolean
  minifySyntax?: boolean
  lineLimit?: number
  charset?: 'ascii' | 'utf8'
  treeShaking?: boolean
  ignoreAnnotations?: boolean
  jsx?: 'transform' | 'preserve' | 'automatic'
  jsxFactory?: string
  jsxFragment?: string
  jsxImportSource?: string
  jsxDev?: boolean
  jsxSideEffects?: boolean
  define?: Record<string, string>
  pure?: string[]
  keepNames?: boolean
  absPaths?: ('code' | 'log' | 'metafile')[]
  color?: boolean
  logLevel?: LogLevel
  logLimit?: number
  logOverride?: Record<string, LogLevel>
  logStyle?: 'default' | 'visualstudio'
  tsconfigRaw?: string | TsconfigRaw
}

export interface StdinOptions {
  contents: string | Uint8Array
  resolveDir?: string
  sourcefile?: string
  loader?: Loader
}

export interface BuildOptions extends CommonOptions {
  bundle?: boolean
  splitting?: boolean
  minChunkSize?: number
  preserveSymlinks?: boolean
  outfile?: string
  metafile?: boolean
  outdir?: string
  outbase?: string
  external?: string[]
  globals?: Record<string, string>
  packages?: 'bundle' | 'external'
  alias?: Record<string, string>
  loader?: Record<string, Loader>
  resolveExtensions?: string[]
  mainFields?: string[]
  conditions?: string[]
  write?: boolean
  allowOverwrite?: boolean
  tsconfig?: string
  outExtension?: Record<string, string>
  publicPath?: string
  entryNames?: string
  chunkNames?: string
  assetNames?: string
  inject?: string[]
  banner?: Record<string, string>
  footer?: Record<string, string>
  entryPoints?: (string | { in: string; out: string })[] | Record<string, string>
  stdin?: StdinOptions
  plugins?: Plugin[]
  absWorkingDir?: string
  nodePaths?: string[]
  /** Marks components for React Fast Refresh, in files outside `node_modules`. Only `start` runs the marks. */
  reactRefresh?: boolean
}
