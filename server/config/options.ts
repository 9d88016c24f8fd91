import {
  BUILD_OPTIONS,
  group,
  kinds,
  option,
  type BuildOptions,
  type OptionsOf,
  type Plugin,
  type Untyped,
} from '../../bundler/index.ts'
import type { InlineLimit } from '../../plugins/assets/assets.ts'
import type { Delimiters, HtmlVariable } from '../../plugins/html/variables.ts'
import type { PreprocessorOptions } from '../../plugins/styles/partials.ts'
import type { PostcssConfig } from '../../plugins/styles/postcss-config.ts'
import { SERVER_OPTIONS, type ServerOptions } from './server-options.ts'
import { LIBRARY, SERVER_SIDE_OPTIONS, SHIPPING_OPTIONS } from './app-options.ts'

const { boolean, custom, either, listOf, recordOf, string } = kinds

const isFilled = (value: unknown): boolean => typeof value === 'string' && value !== ''

const FILLED = custom<string>('a string that is not empty', isFilled, String)
const PATH_OR_NONE = custom<string | false>(
  'a path, or false',
  value => value === false || isFilled(value),
  text => text !== 'false' && text,
)

const BASE = custom<string>(
  'a path such as "/app/", "./" or a URL, with no query',
  value => typeof value === 'string' && !/[?#\\]|^\.\./.test(value) && URL.canParse(value, 'http://localhost'),
  String,
)

const VARIABLE = custom<HtmlVariable>(
  'a string, a number, a boolean, a function or { raw: string }',
  value =>
    ['string', 'number', 'boolean', 'function', 'undefined'].includes(typeof value) ||
    (kinds.isPlainObject(value) && typeof value.raw === 'string'),
)

const DELIMITERS = custom<Delimiters>(
  'a pair such as ["%%", "%%"]',
  value => Array.isArray(value) && value.length === 2 && value.every(isFilled),
)

const PREPROCESSOR = custom<PreprocessorOptions>('an object', kinds.isPlainObject)

/** The options that say what an app is, beside those of the bundler and the server. */
export const APP_OPTIONS = {
  root: option(string, "The app's folder", { placeholder: 'DIR', advanced: true }),
  base: option(BASE, 'The path or URL that the app is served under', { placeholder: 'PATH' }),
  mode: option(
    custom<string>(
      'a name such as "staging", but not "local"',
      value => /^(?!local$)[\w.-]+$/.test(String(value)) && isFilled(value),
      String,
    ),
    'Chooses the .env.[mode] files',
    { placeholder: 'NAME' },
  ),
  publicDir: option(PATH_OR_NONE, 'Files to serve and copy as they are', { placeholder: 'DIR', advanced: true }),
  copyPublicDir: option(boolean, 'false leaves the public folder out of a build', { advanced: true }),
  assetsDir: option(string, 'The folder of hashed files, below the output folder', {
    placeholder: 'DIR',
    advanced: true,
  }),
  emptyOutdir: option(boolean, 'Delete every file of the output folder that the build did not write', {
    advanced: true,
  }),
  appType: option(kinds.oneOf('spa', 'mpa', 'custom'), 'mpa has no fallback page, and custom serves no page', {
    advanced: true,
  }),
  lib: option(either(boolean, LIBRARY), 'Build a package from the "exports" of its package.json'),
  ...SERVER_SIDE_OPTIONS,
  ...SHIPPING_OPTIONS,
  envDir: option(PATH_OR_NONE, 'The folder of the .env files', { placeholder: 'DIR', advanced: true }),
  envPrefix: option(either(listOf(FILLED), FILLED), 'More prefixes of variables that browsers may see', {
    advanced: true,
  }),
  dedupe: option(listOf(FILLED), "Packages that always come from the app's own copy", { advanced: true }),
  assetsInlineLimit: option(
    either(kinds.integer(0, 2 ** 30), kinds.callback<Exclude<InlineLimit, number>>()),
    'Assets of fewer bytes become data URLs',
    { advanced: true },
  ),
  assetsInclude: option(listOf(either(FILLED, kinds.regExp)), 'Globs of more files whose import gives a URL', {
    advanced: true,
  }),
  css: option(
    group({
      preprocessorOptions: option(
        group({ scss: option(PREPROCESSOR), sass: option(PREPROCESSOR), less: option(PREPROCESSOR) }),
      ),
      localImports: option(boolean),
      postcss: option(
        custom<PostcssConfig | false>('an object or false', value => value === false || kinds.isPlainObject(value)),
      ),
    }),
    'Options for Sass, Less and PostCSS',
  ),
  manifest: option(either(boolean, FILLED), 'Write a manifest, for a backend that renders the pages', {
    placeholder: 'FILE',
  }),
  html: option(
    group({ variables: option(recordOf(VARIABLE)), delimiters: option(listOf(DELIMITERS)) }),
    'What %NAME% stands for in pages',
  ),
}

/** Where the config comes from. */
export const CONFIG_FILE_OPTIONS = {
  configFile: option(PATH_OR_NONE, 'The config file, or false for none', {
    flag: 'config',
    short: 'c',
    placeholder: 'FILE',
  }),
}

// An app is always bundled, into a folder, from its root.
const {
  bundle: _bundle,
  outfile: _outfile,
  stdin: _stdin,
  write: _write,
  absWorkingDir: _folder,
  ...BUNDLER_OPTIONS
} = BUILD_OPTIONS

/** esbuild's plugins and Vite's, in lists that may be nested, awaited, or have gaps. */
export type PluginOption =
  | Plugin
  | { name: string; setup?: undefined; [hook: string]: Untyped }
  | { name: string; enforce?: 'pre' | 'post'; setup?: undefined }
  | false
  | null
  | undefined
  | PluginOption[]
  | Promise<unknown>

const PLUGIN = custom<PluginOption>('a plugin', value => !value || typeof value === 'object')

export const CONFIG_OPTIONS = {
  ...BUNDLER_OPTIONS,
  ...APP_OPTIONS,
  ...SERVER_OPTIONS,
  plugins: option(listOf(PLUGIN), BUNDLER_OPTIONS.plugins.help, { flag: false }),
}

export type BundlerOptions = Omit<BuildOptions, 'bundle' | 'outfile' | 'stdin' | 'write' | 'absWorkingDir'>

export interface Config extends Omit<BundlerOptions, 'plugins'>, OptionsOf<typeof APP_OPTIONS>, ServerOptions {
  plugins?: PluginOption[]
}

export function bundlerOptionsOf(config: Config): BundlerOptions {
  return Object.fromEntries(
    Object.entries(config).filter(([name, value]) => name in BUNDLER_OPTIONS && value !== undefined),
  )
}

export { BUNDLER_OPTIONS }
