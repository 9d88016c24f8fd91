import { BUILD_OPTIONS, kinds, option, TRANSFORM_OPTIONS, type OptionsOf } from '../../bundler/index.ts'
import { WATCH_OPTIONS } from '../api/context.ts'
import { ORIGIN, SERVE_OPTIONS } from '../http/serve-options.ts'

const { boolean, either, listOf, oneOf, string } = kinds
const file = { advanced: true, placeholder: 'FILE' }

/** The flags that are not options of a build: the command line acts on them itself. */
export const COMMAND_FLAGS = {
  watch: option(either(boolean, oneOf('forever')), 'Rebuild on each change, until stdin closes'),
  serve: option(either(boolean, string), 'Serve the outputs', { placeholder: 'HOST:PORT' }),
  servedir: SERVE_OPTIONS.servedir,
  analyze: option(either(boolean, oneOf('verbose')), 'Show what each output is made of'),
  certfile: { ...SERVE_OPTIONS.certfile, advanced: true },
  corsOrigin: option(listOf(ORIGIN), 'The origins that may read what is served', { advanced: true }),
  keyfile: { ...SERVE_OPTIONS.keyfile, advanced: true },
  mangleCacheFile: option(string, 'Keep the new names of properties in this file', { ...file, flag: 'mangle-cache' }),
  metafilePath: option(string, 'Describe the inputs and outputs in this file', { ...file, flag: 'metafile' }),
  fallback: { ...SERVE_OPTIONS.fallback, advanced: true },
  ...WATCH_OPTIONS,
  allowedHosts: SERVE_OPTIONS.allowedHosts,
  version: option(boolean, 'Print the version', { advanced: true }),
  stdinBanner: { ...TRANSFORM_OPTIONS.banner, flag: 'banner' },
  stdinFooter: { ...TRANSFORM_OPTIONS.footer, flag: 'footer' },
  stdinLoader: { ...TRANSFORM_OPTIONS.loader, flag: 'loader' },
  sourcefile: TRANSFORM_OPTIONS.sourcefile,
}

export type CommandFlags = OptionsOf<typeof COMMAND_FLAGS>

export const BUNDLE_COMMAND = {
  usage: `Usage:
  devsrv start            Serve the app in this folder, with hot updates
  devsrv build            Build it into dist/
  devsrv preview          Serve what was built
  devsrv [files] [flags]  Compile or bundle files, or stdin, as esbuild does`,
  flags: { ...BUILD_OPTIONS, ...COMMAND_FLAGS },
}
