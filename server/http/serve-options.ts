import { type OptionsOf, type ServeOnRequestArgs, group, kinds, option } from '../../bundler/index.ts'

const { callback, custom, either, integer, listOf, string } = kinds

export const ORIGIN = custom<string>(
  'an origin such as "https://example.com", with at most one "*" and no path',
  value => typeof value === 'string' && value.split('*').length <= 2 && !/\/\/.*\//.test(value),
  String,
)

/** The options of `context().serve()`. */
export const SERVE_OPTIONS = {
  port: option(integer(0, 65535)),
  host: option(string),
  servedir: option(string, 'Serve the files of this folder too', { placeholder: 'DIR' }),
  keyfile: option(string, 'The private key, for HTTPS', { placeholder: 'FILE' }),
  certfile: option(string, 'The certificate, for HTTPS', { placeholder: 'FILE' }),
  fallback: option(string, 'The page for paths that match no file', { flag: 'serve-fallback', placeholder: 'FILE' }),
  cors: option(group({ origin: option(either(listOf(ORIGIN), ORIGIN)) })),
  allowedHosts: option(listOf(string), 'More host names to answer to', { placeholder: 'NAMES', advanced: true }),
  onRequest: option(callback<(args: ServeOnRequestArgs) => void>()),
}

export interface ServeOptions extends OptionsOf<typeof SERVE_OPTIONS> {}
