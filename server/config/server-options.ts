import { type OptionsOf, group, kinds, option } from '../../bundler/index.ts'
import { HEADERS } from '../http/kinds.ts'
import { PROXY_RULES } from '../http/proxy-rule.ts'
import { ORIGIN } from '../http/serve-options.ts'

const { boolean, either, integer, listOf, oneOf, string, stringOrBytes } = kinds

const ORIGINS = either(listOf(ORIGIN), ORIGIN)

/** The options that `start` and `preview` share. */
export const HTTP_OPTIONS = {
  port: option(integer(0, 65535), 'The port; 0 takes any free one', { short: 'p', placeholder: 'N' }),
  strictPort: option(boolean, 'Whether a taken port is an error; it is, if the port was given', { advanced: true }),
  host: option(either(boolean, string), 'The address to listen on; alone, every address', { placeholder: 'HOST' }),
  open: option(either(boolean, string), 'Open the app in the browser', { placeholder: 'PATH' }),
  https: option(
    either(boolean, group({ key: option(stringOrBytes), cert: option(stringOrBytes) }, 'key', 'cert')),
    'Serve HTTPS, with a self-signed certificate',
  ),
  keyfile: option(string, 'Your own private key, for HTTPS', { placeholder: 'FILE' }),
  certfile: option(string, 'Your own certificate, for HTTPS', { placeholder: 'FILE' }),
  fallback: option(either(boolean, string), 'The page for unknown routes, or false for none', {
    flag: 'serve-fallback',
    placeholder: 'FILE',
  }),
  proxy: option(PROXY_RULES, 'Pass requests below a path to a backend', {
    placeholder: 'PATH=URL',
  }),
  headers: option(HEADERS, 'Add a header to every response', { flag: 'header', placeholder: 'NAME=VALUE' }),
  cors: option(
    either(boolean, either(ORIGINS, group({ origin: option(ORIGINS) }))),
    'Let other origins use the server',
    {
      placeholder: 'ORIGINS',
    },
  ),
  allowedHosts: option(either(boolean, listOf(string)), 'More host names to answer to', { placeholder: 'NAMES' }),
}

export const SERVER_OPTIONS = {
  ...HTTP_OPTIONS,
  overlay: option(either(boolean, oneOf('build')), 'Errors shown in the page: build leaves out those at run time', {
    advanced: true,
  }),
  reloadOn: option(listOf(string), "Globs of files, such as a backend's templates, whose saves reload the page", {
    advanced: true,
  }),
  transport: option(oneOf('sse', 'ws'), 'How updates reach the page'),
  poll: option(either(boolean, integer(10)), 'Poll for changes, in a container or on a network drive', {
    placeholder: 'MS',
  }),
}

export interface ServerOptions extends OptionsOf<typeof SERVER_OPTIONS> {}
