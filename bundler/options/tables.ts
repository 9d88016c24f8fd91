import { LOG_LEVELS, LOG_STYLES } from '../messages/levels.ts'
import { group, option, type Option, type OptionDetails } from './declare.ts'
import {
  boolean,
  callback,
  custom,
  either,
  integer,
  isPlainObject,
  listOf,
  oneOf,
  recordOf,
  regExp,
  string,
  stringOrBytes,
  type Kind,
} from './kinds.ts'
import type { TsconfigRaw } from './tsconfig.ts'
import type { ChunkChooser } from './manual-chunks.ts'
import type { OutputNames } from './output-names.ts'

const advanced = <Value>(kind: Kind<Value>, help: string, details?: OptionDetails): Option<Value> =>
  option(kind, help, { advanced: true, ...details })

const withoutFlag = <Value>(kind: Kind<Value>, help: string): Option<Value> => option(kind, help, { flag: false })

export const LOADER = oneOf(
  'base64',
  'binary',
  'copy',
  'css',
  'dataurl',
  'default',
  'empty',
  'file',
  'global-css',
  'html',
  'js',
  'json',
  'jsx',
  'local-css',
  'text',
  'ts',
  'tsx',
  'url',
)

const LOG_LEVEL = oneOf(...LOG_LEVELS)
const NAMES = listOf(string)
const REPEATED = listOf(string, 'repeated')
const BY_LANGUAGE = recordOf(string, oneOf('js', 'css'))

export const LOG_OPTIONS = {
  color: advanced(boolean, 'Force colour on or off'),
  logLevel: advanced(LOG_LEVEL, 'verbose, debug, info, warning, error or silent'),
  logLimit: advanced(integer(), 'Print at most this many messages; 0 prints all', { placeholder: 'N' }),
  logOverride: advanced(recordOf(LOG_LEVEL), 'Give the warning with this id another level', {
    placeholder: 'ID=LEVEL',
  }),
  logStyle: advanced(oneOf(...LOG_STYLES), 'The layout of messages', { placeholder: '...' }),
}

export const COMMON_OPTIONS = {
  format: option(oneOf('iife', 'cjs', 'esm'), 'The format of the output'),
  platform: option(oneOf('browser', 'node', 'neutral'), 'browser (the default), node or neutral', {
    placeholder: '...',
  }),
  target: option(either(NAMES, string), 'What must run the output, as in es2020,safari15'),
  minify: option(boolean, 'Make the output small'),
  sourcemap: option(
    either(boolean, oneOf('linked', 'inline', 'external', 'both')),
    'Source maps: linked, inline, external or both',
  ),
  define: option(recordOf(string), 'Replace the global K with the expression V'),
  absPaths: advanced(listOf(oneOf('code', 'log', 'metafile')), 'Use absolute paths in code, log or metafile', {
    placeholder: '...',
  }),
  charset: advanced(oneOf('ascii', 'utf8'), 'utf8 leaves other characters than ASCII unescaped'),
  cssTarget: advanced(either(NAMES, string), 'The browsers for CSS, in place of those of "target"'),
  drop: advanced(listOf(oneOf('console', 'debugger'), 'repeated'), 'Remove these calls or statements'),
  dropLabels: advanced(NAMES, 'Remove the statements that have these labels'),
  globalName: advanced(string, 'The variable that gets the exports of an iife'),
  ignoreAnnotations: advanced(boolean, 'Distrust "sideEffects" and @__PURE__'),
  jsx: advanced(oneOf('transform', 'preserve', 'automatic'), 'transform, preserve or automatic', {
    placeholder: '...',
  }),
  jsxDev: advanced(boolean, 'Use the development form of the automatic runtime'),
  jsxFactory: advanced(string, 'The function that makes an element'),
  jsxFragment: advanced(string, 'The component of a fragment'),
  jsxImportSource: advanced(string, 'The package of the automatic runtime'),
  jsxSideEffects: advanced(boolean, 'Keep JSX whose value is unused'),
  keepNames: advanced(boolean, 'Keep the "name" of functions and classes'),
  legalComments: advanced(
    oneOf('none', 'inline', 'eof', 'linked', 'external'),
    'none, inline, eof, linked or external',
  ),
  lineLimit: advanced(integer(), 'Break lines that pass this length', { placeholder: 'N' }),
  mangleCache: withoutFlag(
    recordOf(either(string, oneOf(false))),
    'The new names of properties, from an earlier build',
  ),
  mangleProps: advanced(regExp, 'Rename the properties that match', { placeholder: 'REGEX' }),
  mangleQuoted: advanced(boolean, 'Rename quoted properties too'),
  minifyIdentifiers: advanced(boolean, 'Shorten names'),
  minifySyntax: advanced(boolean, 'Use shorter syntax'),
  minifyWhitespace: advanced(boolean, 'Remove white space'),
  pure: advanced(REPEATED, 'Calls of this global can go if their value is unused', { placeholder: 'NAME' }),
  reserveProps: advanced(regExp, 'Never rename the properties that match', { placeholder: 'REGEX' }),
  sourceRoot: advanced(string, 'The "sourceRoot" of source maps'),
  sourcesContent: advanced(boolean, 'false leaves the sources out of source maps'),
  supported: advanced(recordOf(boolean), 'Say whether the target has a feature', { placeholder: 'NAME=BOOL' }),
  treeShaking: advanced(boolean, 'Force the removal of unused code on or off'),
  tsconfigRaw: advanced(either(string, custom<TsconfigRaw>('an object', isPlainObject)), 'JSON to use as the tsconfig'),
  ...LOG_OPTIONS,
}

export const STDIN_OPTIONS = {
  contents: option(stringOrBytes),
  resolveDir: option(string),
  sourcefile: option(string),
  loader: option(LOADER),
}

const ENTRY_POINT = either(string, group({ in: option(string), out: option(string) }, 'in', 'out'))

const ALIAS_RULE = group({ find: option(either(string, regExp)), replacement: option(string) }, 'find', 'replacement')

const CSS_MODULES = group({
  localName: option(either(string, callback<(name: string, path: string, css: string) => string>())),
  exportNames: option(
    either(
      oneOf('camelCase', 'camelCaseOnly', 'dashes', 'dashesOnly'),
      callback<(name: string, unique: string, path: string) => string>(),
    ),
  ),
  hashPrefix: option(string),
  shortNames: option(boolean),
  globalContainers: option(boolean),
})

export const BUILD_OPTIONS = {
  bundle: option(boolean, 'Put what the entry points import into the output'),
  outfile: option(string, 'The output of a single entry point', { placeholder: 'FILE' }),
  outdir: option(string, 'The folder of the outputs', { placeholder: 'DIR' }),
  splitting: option(boolean, 'Move shared and lazy code into chunks (esm only)'),
  external: option(REPEATED, 'Leave this import as it is; * is a wildcard', { placeholder: 'NAME' }),
  loader: option(recordOf(LOADER), 'How to read an extension, as in .png=file', { placeholder: '.EXT=NAME' }),
  ...COMMON_OPTIONS,
  alias: advanced(recordOf(string), 'Import the package V in place of K'),
  aliasRules: withoutFlag(listOf(ALIAS_RULE), 'Aliases by name or pattern, of which the first that matches applies'),
  allowOverwrite: advanced(boolean, 'Let an output replace an input'),
  assetNames: advanced(string, 'The paths of assets; the default is [name]-[hash]'),
  banner: advanced(BY_LANGUAGE, 'Text for the top of each js or css output', { placeholder: 'js=TEXT' }),
  chunkNames: advanced(string, 'The paths of chunks; the default is [name]-[hash]'),
  cjsInterop: advanced(oneOf('esbuild', 'node', 'babel'), 'What a default import of CommonJS gives; apps use node'),
  conditions: advanced(NAMES, 'More conditions for "exports" and "imports"'),
  cssModules: withoutFlag(CSS_MODULES, 'How CSS modules name and export their classes'),
  cssSplitting: advanced(boolean, 'true gives each chunk its own stylesheets, as pages do; false makes one'),
  entryNames: advanced(string, 'The paths of entries; the default is [dir]/[name]'),
  escapeDataUrls: advanced(boolean, 'Escape blanks, quotes and brackets in data URLs; apps do'),
  footer: advanced(BY_LANGUAGE, 'Text for the end of each js or css output', { placeholder: 'js=TEXT' }),
  globals: advanced(recordOf(string), 'Read the package K from the global V', { flag: 'global' }),
  inject: advanced(REPEATED, 'Run this file first; its exports replace globals', { placeholder: 'FILE' }),
  keepAssets: advanced(boolean, 'Write every imported asset, even if no live code has its URL'),
  lenientImports: advanced(boolean, 'Only warn of a missing import that may never run; apps do'),
  mainFields: advanced(NAMES, 'The fields of package.json that name an entry'),
  minChunkSize: advanced(integer(), 'Merge chunks of fewer bytes where that is safe', { placeholder: 'N' }),
  checkedPreloads: advanced(boolean, "Lazy files take the nonce and the hashes of the page's meta tags"),
  modulePreload: advanced(boolean, 'false fetches a chunk only when it is imported'),
  outbase: advanced(string, 'The folder that [dir] counts from', { placeholder: 'DIR' }),
  outExtension: advanced(recordOf(string, oneOf('.js', '.css')), 'Another extension for outputs', {
    placeholder: '.js=.mjs',
  }),
  packages: advanced(oneOf('bundle', 'external'), 'external leaves every package out', { placeholder: '...' }),
  preserveSymlinks: advanced(boolean, 'Do not follow symbolic links'),
  publicPath: advanced(string, 'What the URLs of outputs start with', { placeholder: 'URL' }),
  cache: advanced(either(boolean, string), 'Keep compiled modules on disk, or name the folder for them', {
    placeholder: 'DIR',
  }),
  removeStale: advanced(boolean, 'Delete what the last build wrote and this one does not'),
  resolveExtensions: advanced(NAMES, 'The extensions to try, in order'),
  skipPassThrough: advanced(boolean, 'Drop a module without side effects that names only pass through; apps do'),
  tsconfig: advanced(string, 'The one tsconfig to use', { placeholder: 'FILE' }),
  absWorkingDir: withoutFlag(string, 'The folder that relative paths count from'),
  entryPoints: withoutFlag(either(listOf(ENTRY_POINT), recordOf(string)), 'The files to start from'),
  environment: withoutFlag(oneOf('client', 'ssr'), 'The side that plugins are told that they work for'),
  manualChunks: withoutFlag(either(callback<ChunkChooser>(), recordOf(NAMES)), 'Chunks of your own choosing'),
  metafile: withoutFlag(boolean, 'Describe the inputs and outputs in the result'),
  nodePaths: withoutFlag(NAMES, 'More folders to look for packages in'),
  outputNames: withoutFlag(callback<OutputNames>(), 'Gives the path of each output, in place of the templates'),
  // It has no type here, for a plugin's type names the options: see `BuildOptions`.
  plugins: withoutFlag(listOf(custom<never>('a plugin', isPlainObject)), 'Plugins, asked in order'),
  reactRefresh: withoutFlag(boolean, 'Mark components for React Fast Refresh, outside node_modules'),
  stdin: withoutFlag(group(STDIN_OPTIONS, 'contents'), 'An entry point that no file holds'),
  write: withoutFlag(boolean, 'false returns the outputs instead of writing them'),
}

export const TRANSFORM_OPTIONS = {
  ...COMMON_OPTIONS,
  banner: advanced(string, 'Text for the top of the output of stdin'),
  footer: advanced(string, 'Text for the end of the output of stdin'),
  loader: advanced(LOADER, 'How to read stdin'),
  sourcefile: advanced(string, 'The name of stdin in messages and source maps'),
}
