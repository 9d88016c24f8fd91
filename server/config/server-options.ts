import { type OptionsOf, group, kinds, option } from '../../bundler/index.ts'
import { HEADERS } from '../http/kinds.ts'
import { PROXY_RULES } from '../http/proxy-rule.ts'
import { ORIGIN } from '../http/serve-options.ts'

const { boolean, either, integer, listOf, oneOf, string } = kinds

const ORIGINS = either(listOf(ORIGIN), ORIGIN)

/** The options that `start` and `preview` share. */
export const HTTP_OPTIONS = {
  port: option(integer(0, 65535), 'The port; 0 takes any free one', { short: 'p', placeholder: 'N' }),
  host: option(either(boolean, string), 'The address to listen on; alone, every address', { placeholder: 'HOST' }),
  open: option(either(boolean, string), 'Open the app in the browser', { placeholder: 'PATH' }),
  https: option(boolean, 'Serve HTTPS, with a self-signed certificate'),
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
  transport: option(oneOf('sse', 'ws'), 'How updates reach the page'),
  poll: option(either(boolean, integer(10)), 'Poll for changes, in a container or on a network drive', {
    placeholder: 'MS',
  }),
}

export interface ServerOptions extends OptionsOf<typeof SERVER_OPTIONS> {}
