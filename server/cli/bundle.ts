import { existsSync } from 'node:fs'
import { delimiter } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { isatty } from 'node:tty'
import {
  Builder,
  didYouMean,
  isFailure,
  Logger,
  problem,
  type BuildOptions,
  type Message,
  type ServeOnRequestArgs,
  type ServeOptions,
} from '../../bundler/index.ts'
import { contextOf } from '../api/context.ts'
import { SURROUNDINGS } from '../api/surroundings.ts'
import { BUNDLE_COMMAND, COMMAND_FLAGS, type CommandFlags } from './bundle-flags.ts'
import { readMangleCache, reportsPlugin } from './bundle-reports.ts'
import { readCommandLine } from './command.ts'

const DEFAULT_LOG_LIMIT = 6

/** esbuild's command line: `devsrv app.ts --bundle --outfile=out.js`. */
export async function run(args: string[]): Promise<void> {
  const line = readCommandLine(BUNDLE_COMMAND, args.length === 0 && isatty(0) ? ['--help'] : args)
  if (!line) return
  const given = Object.entries(line.options)
  const flags: CommandFlags = Object.fromEntries(given.filter(([name]) => name in COMMAND_FLAGS))
  const options: BuildOptions = Object.fromEntries(given.filter(([name]) => !(name in COMMAND_FLAGS)))
  if (flags.version) return console.log((await import('../api/index.ts')).version)
  options.logLevel ??= 'info'
  options.logLimit ??= DEFAULT_LOG_LIMIT

  // Set first, so that a build which never ends is not taken for a success.
  process.exitCode = 1
  process.stdout.on('error', endOnClosedPipe)
  const errors = findMisuse(flags, line.positionals)
  if (flags.metafilePath && !options.outdir && !options.outfile && !serveOptionsOf(flags))
    errors.push(
      problem('invalid-flag', '"--metafile" describes files, not stdout', null, 'Set "--outfile" or "--outdir".'),
    )
  if (flags.analyze && line.positionals.length === 0 && !options.bundle)
    errors.push(problem('invalid-flag', '"--analyze" has nothing to describe', null, 'Name an entry point.'))
  const mangleCache = flags.mangleCacheFile ? readMangleCache(flags.mangleCacheFile, errors) : undefined
  if (errors.length > 0) return new Logger(options).print({ errors, warnings: [] })
  try {
    await bundle({ ...options, mangleCache, ...(await inputOptions(options, flags, line.positionals)) }, flags)
    process.exitCode = 0
  } catch (error) {
    if (!isFailure(error)) throw error
  }
}

async function bundle(options: BuildOptions, flags: CommandFlags): Promise<void> {
  const serveOptions = serveOptionsOf(flags)
  const hasNoPlace = !options.outdir && !options.outfile
  if (serveOptions && hasNoPlace) Object.assign(options, { outdir: flags.servedir ?? '.', write: false })
  else if (hasNoPlace && options.sourcemap === true) options.sourcemap = 'inline'
  options.nodePaths = process.env.NODE_PATH?.split(delimiter).filter(Boolean)
  options.plugins = [reportsPlugin(flags)]

  const builder = await Builder.create(options, SURROUNDINGS)
  if (!flags.watch && !serveOptions) return void (await builder.rebuild())

  const context = contextOf(builder)
  try {
    if (serveOptions) await context.serve({ ...serveOptions, onRequest: args => logRequest(args, builder.logger) })
    if (flags.watch) await context.watch({ delay: flags.delay })
  } catch (error) {
    builder.logger.report(isFailure(error) ? error : { errors: [problem('cannot-serve', (error as Error).message)] })
    await context.dispose()
    process.exit(1)
  }
  // A parent that dies closes our stdin, and would otherwise leave this process behind for good.
  if (flags.watch === 'forever' || options.stdin || isatty(0)) return
  process.stdin.resume().on('end', () => {
    builder.logger.log('info', 'Stopped, because stdin was closed. "--watch=forever" goes on without it.')
    void context.dispose()
  })
}

async function inputOptions(options: BuildOptions, flags: CommandFlags, entries: string[]): Promise<BuildOptions> {
  if (entries.length > 0) return { entryPoints: entries.map(readEntryPoint) }
  const { stdinLoader: loader, sourcefile, stdinBanner, stdinFooter } = flags
  const forBoth = (text: string): Record<string, string> => ({ js: text, css: text })
  return {
    stdin: { contents: await buffer(process.stdin), resolveDir: process.cwd(), loader, sourcefile },
    banner: stdinBanner ? forBoth(stdinBanner) : options.banner,
    footer: stdinFooter ? forBoth(stdinFooter) : options.footer,
    // Unless it is bundled, stdin is a text on its own, which no tsconfig governs.
    tsconfigRaw: options.tsconfigRaw ?? (options.bundle || options.tsconfig ? undefined : '{}'),
  }
}

/** `out=in` names an entry's output. */
function readEntryPoint(text: string): string | { in: string; out: string } {
  const equals = text.indexOf('=')
  return equals < 0 || existsSync(text) ? text : { out: text.slice(0, equals), in: text.slice(equals + 1) }
}

/** Other dev servers start with `dev` or `serve`. */
const commandHint = (word: string): string[] => didYouMean(word, ['start', 'build', 'preview', 'run'])

function findMisuse(flags: CommandFlags, entries: readonly string[]): Message[] {
  const [first] = entries
  const [hint] = /^\w+$/.test(first ?? '') && entries.length === 1 ? commandHint(first) : []
  if (hint && !['', '.js', '.ts', '.jsx', '.tsx'].some(extension => existsSync(first + extension)))
    return [problem('unknown-command', `There is no command or file "${first}"`, null, hint)]

  const forStdin = [
    [flags.stdinLoader, 'loader', 'For files, name the extension, as in "--loader:.js=jsx".'],
    [flags.stdinBanner, 'banner', 'For files, name the language, as in "--banner:js=…".'],
    [flags.stdinFooter, 'footer', 'For files, name the language, as in "--footer:js=…".'],
    [flags.sourcefile, 'sourcefile', 'Remove it, or the entry points.'],
  ]
  return forStdin.flatMap(([value, name, remedy = '']) =>
    value && first ? [problem('invalid-flag', `"--${name}=" applies to stdin alone`, null, remedy)] : [],
  )
}

function serveOptionsOf(flags: CommandFlags): ServeOptions | undefined {
  const { serve, servedir, fallback, keyfile, certfile, allowedHosts, corsOrigin: origin } = flags
  if (!serve && servedir === undefined && fallback === undefined) return undefined
  const [, host, port] = /^(?:\[?(.*?)\]?:)?([^:]*)$/.exec(typeof serve === 'string' ? serve : '') ?? []
  const address = { host: host || undefined, port: port ? Number(port) : undefined }
  return { ...address, servedir, fallback, keyfile, certfile, allowedHosts, cors: origin && { origin } }
}

function logRequest({ remoteAddress, method, path, status, timeInMS }: ServeOnRequestArgs, logger: Logger): void {
  const { dim, green, red } = logger.paint
  const request = JSON.stringify(`${method} ${path}`)
  logger.log(
    'info',
    `${dim(remoteAddress)} - ${request} ${(status < 400 ? green : red)(`${status}`)} ${dim(`[${timeInMS}ms]`)}`,
  )
}

/** `devsrv … | head` closes the pipe early, which is no fault of anyone's. */
function endOnClosedPipe(error: NodeJS.ErrnoException): void {
  if (error.code !== 'EPIPE') throw error
}
