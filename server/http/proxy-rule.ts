import type { Agent, IncomingMessage, ServerResponse } from 'node:http'
import type { SecureContextOptions } from 'node:tls'
import type { ProxyServer, ServerOptions } from 'http-proxy-3'
import { type Kind, type OptionsOf, group, kinds, option } from '../../bundler/index.ts'
import { HEADERS, passes } from './kinds.ts'

const { boolean, callback, custom, either, integer, isPlainObject, oneOf, recordOf, string } = kinds

/** A path for devsrv to answer instead, `false` for a 404, or nothing to go on to the backend. */
type Bypassed = string | boolean | null | undefined | void

/** A WebSocket has no response. */
type Bypass = (
  request: IncomingMessage,
  response: ServerResponse | undefined,
  rule: ServerOptions,
) => Bypassed | Promise<Bypassed>

export type BackendAddress = Partial<
  Record<'protocol' | 'host' | 'hostname' | 'socketPath', string> & { port: number }
> &
  SecureContextOptions

const BACKEND_URL = custom<string>(
  'a URL such as "http://localhost:8080"',
  passes(text => /^(http|ws)s?:$/.test(new URL(text).protocol)),
  String,
)

const BACKEND = either(
  BACKEND_URL,
  custom<URL | BackendAddress>(
    'an object with a "host" or a "socketPath"',
    value => isPlainObject(value) && typeof (value.host ?? value.hostname ?? value.socketPath) === 'string',
  ),
)

const COOKIE_REWRITE = either(either(oneOf(false), string), recordOf(string))

/** Those of http-proxy, under its names, and the four functions and flags that Vite adds to them. */
export const PROXY_RULE_OPTIONS = {
  target: option(BACKEND),
  rewrite: option(either(string, callback<(path: string) => string>())),
  bypass: option(callback<Bypass>()),
  configure: option(callback<(proxy: ProxyServer, rule: ServerOptions) => void>()),
  rewriteWsOrigin: option(boolean),
  changeOrigin: option(boolean),
  ws: option(boolean),
  secure: option(boolean),
  headers: option(HEADERS),
  xfwd: option(boolean),
  auth: option(string),
  agent: option(either(oneOf(false), custom<Agent>('an agent', isPlainObject))),
  cookieDomainRewrite: option(COOKIE_REWRITE),
  cookiePathRewrite: option(COOKIE_REWRITE),
  autoRewrite: option(boolean),
  hostRewrite: option(string),
  protocolRewrite: option(string),
  followRedirects: option(boolean),
  prependPath: option(boolean),
  ignorePath: option(boolean),
  toProxy: option(boolean),
  method: option(string),
  forward: option(BACKEND),
  localAddress: option(string),
  preserveHeaderKeyCase: option(boolean),
  selfHandleResponse: option(boolean),
  timeout: option(integer()),
  proxyTimeout: option(integer()),
  ca: option(kinds.anything),
  ssl: option(custom<object>('an object', isPlainObject)),
}

export interface ProxyRule extends OptionsOf<typeof PROXY_RULE_OPTIONS> {}

const RULE: Kind<ProxyRule> = {
  expected: 'an object',
  check(value, name) {
    const mayLackTarget = isPlainObject(value) && (value.bypass ?? value.configure ?? value.forward)
    return (mayLackTarget ? group(PROXY_RULE_OPTIONS) : group(PROXY_RULE_OPTIONS, 'target')).check(value, name)
  },
}

const PATH = custom<string>(
  'a path such as "/api", a regular expression that starts with "^", or "*"',
  passes(text => text === '*' || text.startsWith('/') || (text.startsWith('^') && new RegExp(text))),
)

export const PROXY_RULES = recordOf(either(BACKEND_URL, RULE), PATH)
