import type { IncomingMessage } from 'node:http'
import type { Backend } from './backend.ts'
import { pathOf, type Handler } from './exchange.ts'
import type { ProxyRule } from './proxy-rule.ts'

/** By path prefix, or by a regular expression that starts with `^`. The key `*` takes what nothing else answers. */
export type ProxyRules = Readonly<Record<string, string | ProxyRule>>

export interface Proxies {
  match(request: IncomingMessage): Handler | undefined
  readonly rest: Handler | undefined
  close(): Promise<void>
}

export function createProxies(rules: ProxyRules, onError: (text: string) => void): Proxies {
  const opened: Promise<Backend>[] = []

  function lazyBackend(pattern: RegExp, given: string | ProxyRule): Handler {
    const rule = typeof given === 'string' ? { target: given } : given
    const { rewrite } = rule
    const rewritePath = (url: string): string =>
      typeof rewrite === 'string' ? url.replace(pattern, rewrite) : (rewrite?.(url) ?? url)
    let backend: Promise<Backend> | undefined
    function open(): Promise<Backend> {
      if (backend) return backend
      backend = import('./backend.ts').then(({ openBackend }) => openBackend(rule, rewritePath, onError))
      opened.push(backend)
      return backend
    }
    return {
      request: (...args) => void open().then(handler => handler.request(...args)),
      upgrade: (...args) => void open().then(handler => handler.upgrade(...args)),
    }
  }

  const routes = Object.entries(rules)
    .filter(([key]) => key !== '*')
    .map(([key, rule]) => ({ key, pattern: patternOf(key), handler: lazyBackend(patternOf(key), rule) }))
  return {
    match: request =>
      routes.find(({ key, pattern }) => pattern.test(key.startsWith('^') ? request.url! : pathOf(request)))?.handler,
    rest: rules['*'] ? lazyBackend(/^/, rules['*']) : undefined,
    close: async () => void (await Promise.all(opened.map(async backend => (await backend).close()))),
  }
}

/** A prefix matches whole segments: `/api` takes `/api/users` and leaves `/apiary` to the app. */
function patternOf(key: string): RegExp {
  if (key.startsWith('^')) return new RegExp(key)
  return new RegExp(`^${key.replace(/[^\w/]/g, '\\$&')}${key.endsWith('/') ? '' : '(?=[/?]|$)'}`)
}
