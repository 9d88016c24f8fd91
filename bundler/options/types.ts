import type { OptionsOf } from './declare.ts'
import type { BUILD_OPTIONS, COMMON_OPTIONS, LOG_OPTIONS, TRANSFORM_OPTIONS } from './tables.ts'

export interface LogOptions extends OptionsOf<typeof LOG_OPTIONS> {}
export interface CommonOptions extends OptionsOf<typeof COMMON_OPTIONS> {}
export interface BuildOptions extends OptionsOf<typeof BUILD_OPTIONS> {}
export interface TransformOptions extends OptionsOf<typeof TRANSFORM_OPTIONS> {}

export type StdinOptions = NonNullable<BuildOptions['stdin']>
export type Platform = NonNullable<CommonOptions['platform']>
export type Format = NonNullable<CommonOptions['format']>
export type Charset = NonNullable<CommonOptions['charset']>
export type Drop = NonNullable<CommonOptions['drop']>[number]
export type AbsPaths = NonNullable<CommonOptions['absPaths']>[number]
export type LogLevel = NonNullable<LogOptions['logLevel']>
export type LogStyle = NonNullable<LogOptions['logStyle']>
export type Loader = NonNullable<TransformOptions['loader']>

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
  strictNullChecks?: boolean
  target?: string
  useDefineForClassFields?: boolean
  verbatimModuleSyntax?: boolean
}

export interface TsconfigRaw {
  compilerOptions?: CompilerOptions
}
