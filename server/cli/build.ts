import { readdirSync } from 'node:fs'
import { isFailure, kinds, option, parseFlags, type OptionTable } from '../../bundler/index.ts'
import { APP_OPTIONS, BUNDLER_OPTIONS, CONFIG_FILE_OPTIONS } from '../config/index.ts'
import { buildApp } from './build-app.ts'
import { isFolder, withOwnSpelling } from './vite-flags.ts'
import { readCommandLine } from './command.ts'

const { outdir, minify, sourcemap, target, define } = BUNDLER_OPTIONS

/** The short help has room for the flags that apps use most. */
const inFullHelp = <Table extends OptionTable>(table: Table): Table =>
  Object.fromEntries(Object.entries(table).map(([name, flag]) => [name, { ...flag, advanced: true }])) as Table

const FLAGS = {
  ...APP_OPTIONS,
  ...CONFIG_FILE_OPTIONS,
  ssr: option(kinds.either(kinds.boolean, kinds.string), "Build the server's side, from this entry", {
    placeholder: 'FILE',
  }),
  watch: option(kinds.boolean, 'Build again when a source changes'),
  analyze: option(kinds.boolean, 'Also write a page that shows what the build is made of'),
  ...inFullHelp(BUNDLER_OPTIONS),
  outdir,
  minify,
  sourcemap,
  target,
  define,
}

const COMMAND = {
  usage: `Usage:
  devsrv build [pages] [flags]    Build the app into dist/, minified. A folder is the app's root
  devsrv build --lib [flags]      Build a package, with declarations
  devsrv build <files> [flags]    Bundle a library or a program, with the flags of "devsrv --help"`,
  flags: FLAGS,
}

export async function run(written: string[]): Promise<void> {
  const args = withOwnSpelling(written)
  const { options, positionals } = parseFlags(FLAGS, args)
  const [first = ''] = positionals
  const hasPage = (folder: string): boolean =>
    readdirSync(folder).some(name => /\.html?$|^(vite|devsrv)\.config\./i.test(name))
  // Any other folder stands for its index file.
  const root = positionals.length === 1 && isFolder(first) && hasPage(first) ? positionals.pop() : undefined
  const isApp =
    positionals.length === 0 ||
    options.manifest ||
    options.lib ||
    options.ssr ||
    positionals.some(path => /\.html?$/i.test(path))
  if (!isApp) return bundleFiles(written)

  const line = readCommandLine(COMMAND, args)
  if (!line) return
  const { configFile, watch, analyze, ssr, lib, ...flags } = line.options
  const entryPoints = typeof ssr === 'string' ? [ssr] : positionals.length > 0 ? positionals : undefined
  const overrides = lib && entryPoints ? { ...flags, lib: { entry: entryPoints } } : { ...flags, entryPoints, lib }
  // Set first, so that a build which never ends is not taken for a success.
  process.exitCode = 1
  try {
    if (await buildApp({ overrides, root, configFile, watch, analyze, isServerSide: Boolean(ssr) }))
      process.exitCode = 0
  } catch (error) {
    if (!isFailure(error)) throw error
  }
}

async function bundleFiles(args: string[]): Promise<void> {
  const hasPlace = args.some(arg => /^--out(dir|file)\b/.test(arg))
  return (await import('./bundle.ts')).run([
    '--bundle',
    ...(args.some(arg => /^--(no-)?cache\b/.test(arg)) ? [] : ['--cache']),
    ...(hasPlace ? [] : ['--outdir=dist']),
    ...args,
  ])
}
