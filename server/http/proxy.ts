import type { IncomingMessage } from 'node:http'
import { Backend } from './backend.ts'
import { pathOf } from './exchange.ts'
import type { ProxyRule } from './proxy-rule.ts'

/** By path prefix, or by a regular expression that starts with `^`. The key `*` takes what nothing else answers. */
export type ProxyRules = Readonly<Record<string, string | ProxyRule>>

export interface Proxies {
  match(request: IncomingMessage): Backend | undefined
  readonly rest: Backend | undefined
  close(): void
}

export function createProxies(rules: ProxyRules, onError: (text: string) => void): Proxies {
  const routes = Object.entries(rules).map(([key, given]) => {
    const pattern = patternOf(key)
    return {
      key,
      pattern,
      backend: new Backend(typeof given === 'string' ? { target: given } : given, pattern, onError),
    }
  })
  const named = routes.filter(({ key }) => key !== '*')
  return {
    match: request =>
      named.find(({ key, pattern }) => pattern.test(key.startsWith('^') ? request.url! : pathOf(request)))?.backend,
    rest: routes.find(({ key }) => key === '*')?.backend,
    close: () => routes.forEach(({ backend }) => backend.close()),
  }
}

/** A prefix matches whole segments: `/api` takes `/api/users` and leaves `/apiary` to the app. */
function patternOf(key: string): RegExp {
  if (key === '*') return /^/
  if (key.startsWith('^')) return new RegExp(key)
  return new RegExp(`^${key.replace(/[^\w/]/g, '\\$&')}${key.endsWith('/') ? '' : '(?=[/?]|$)'}`)
}
