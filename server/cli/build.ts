import { Builder, isFailure, kinds, Logger, option, parseFlags, type OptionTable } from '../../bundler/index.ts'
import { SURROUNDINGS } from '../api/surroundings.ts'
import { appOptions } from '../app/index.ts'
import { shippingPlugins } from '../app/shipping.ts'
import { APP_OPTIONS, BUNDLER_OPTIONS, CONFIG_FILE_OPTIONS, loadConfig, type Config } from '../config/index.ts'
import { readCommandLine } from './command.ts'

const { outdir, minify, sourcemap, target, define } = BUNDLER_OPTIONS

/** The short help has room for the flags that apps use most. */
const inFullHelp = <Table extends OptionTable>(table: Table): Table =>
  Object.fromEntries(Object.entries(table).map(([name, flag]) => [name, { ...flag, advanced: true }])) as Table

const FLAGS = {
  ...APP_OPTIONS,
  ...CONFIG_FILE_OPTIONS,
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
  devsrv build [pages] [flags]    Build the app into dist/, minified
  devsrv build <files> [flags]    Bundle a library or a program, with the flags of "devsrv --help"`,
  flags: FLAGS,
}

export async function run(args: string[]): Promise<void> {
  const { options, positionals } = parseFlags(FLAGS, args)
  const isApp = positionals.length === 0 || options.manifest || positionals.some(path => /\.html?$/i.test(path))
  if (!isApp) return bundleFiles(args)

  const line = readCommandLine(COMMAND, args)
  if (!line) return
  const { configFile, watch, analyze, ...flags } = line.options
  const entryPoints = positionals.length > 0 ? positionals : undefined
  // Set first, so that a build which never ends is not taken for a success.
  process.exitCode = 1
  try {
    if (await buildApp({ ...flags, entryPoints }, { configFile, watch, analyze })) process.exitCode = 0
  } catch (error) {
    if (!isFailure(error)) throw error
  }
}

async function bundleFiles(args: string[]): Promise<void> {
  const hasPlace = args.some(arg => /^--out(dir|file)\b/.test(arg))
  return (await import('./bundle.ts')).run(['--bundle', ...(hasPlace ? [] : ['--outdir=dist']), ...args])
}

interface BuildFlags {
  readonly configFile?: string | false
  readonly watch?: boolean
  readonly analyze?: boolean
}

async function buildApp(overrides: Config, { configFile, watch, analyze }: BuildFlags): Promise<boolean> {
  const { config, problems } = await loadConfig({ command: 'build', configFile, overrides })
  if (new Logger(config ?? overrides).report(problems).errors.length > 0 || !config) return false
  // Compilers and PostCSS plugins read it to choose their own defaults.
  process.env.NODE_ENV ??= config.env.NODE_ENV ?? 'production'

  const options = await appOptions(config, 'build')
  const plugins = [...(options.plugins ?? []), ...(await shippingPlugins(config, options.entryPoints))]
  if (analyze) plugins.push((await import('../inspector/analysis.ts')).analysisPlugin(() => builder))
  const shipped = { logLevel: 'info', removeStale: true, ...options, outdir: config.outdir, plugins } as const
  const builder: Builder = await Builder.create(shipped, SURROUNDINGS)
  // Few apps are without a framework, which alone is work enough for two threads.
  builder.expectMuchWork()
  if (watch) await (await import('../api/context.ts')).contextOf(builder).watch()
  else await builder.rebuild().finally(() => builder.dispose())
  return true
}
