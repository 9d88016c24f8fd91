import type { OptionsOf } from './declare.ts'
import type { BUILD_OPTIONS, COMMON_OPTIONS, LOG_OPTIONS, TRANSFORM_OPTIONS } from './tables.ts'

export interface LogOptions extends OptionsOf<typeof LOG_OPTIONS> {}
export interface CommonOptions extends OptionsOf<typeof COMMON_OPTIONS> {}
/** A plugin's type names the options, so `BuildOptions` adds `plugins` to these where plugins are declared. */
export interface PlainOptions extends Omit<OptionsOf<typeof BUILD_OPTIONS>, 'plugins'> {}
export interface TransformOptions extends OptionsOf<typeof TRANSFORM_OPTIONS> {}

export type StdinOptions = NonNullable<PlainOptions['stdin']>
export type Platform = NonNullable<CommonOptions['platform']>
export type Format = NonNullable<CommonOptions['format']>
export type Charset = NonNullable<CommonOptions['charset']>
export type Drop = NonNullable<CommonOptions['drop']>[number]
export type AbsPaths = NonNullable<CommonOptions['absPaths']>[number]
export type Loader = NonNullable<TransformOptions['loader']>

export type AliasRule = NonNullable<OptionsOf<typeof BUILD_OPTIONS>['aliasRules']>[number]
