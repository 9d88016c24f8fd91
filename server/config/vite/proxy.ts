import type { ViteConfig } from '../../../plugins/vite/project.ts'
import { PROXY_RULE_OPTIONS, type ProxyRule } from '../../http/proxy-rule.ts'

/** In Vite a rule does only what it says, and its path may end in the middle of a name. */
const PLAIN: ProxyRule = { changeOrigin: false, cookieDomainRewrite: false, xfwd: false, autoRewrite: false }

export function fromViteProxy(proxy: ViteConfig): { rules: Record<string, ProxyRule>; ignored: string[] } {
  const ignored: string[] = []
  const rules = Object.entries(proxy).flatMap(([key, given]) => {
    if (!given) return []
    const written: ViteConfig = typeof given === 'string' ? { target: given, changeOrigin: true } : given
    const known = Object.entries(written).filter(([name, value]) => {
      if (value !== undefined && !(name in PROXY_RULE_OPTIONS)) ignored.push(`${key}.${name}`)
      return value !== undefined && name in PROXY_RULE_OPTIONS
    })
    const rule = { ...PLAIN, ws: /^wss?:/.test(String(written.target)), ...Object.fromEntries(known) }
    return [[key[0] === '^' ? key : `^${key.replace(/[^\w/]/g, '\\$&')}`, rule] as const]
  })
  return { rules: Object.fromEntries(rules), ignored }
}
