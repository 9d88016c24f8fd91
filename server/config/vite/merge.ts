import type { ViteConfig } from '../../../plugins/vite/project.ts'

/** An object that was written with braces, and not a regular expression, a list or an instance of a class. */
export const isTable = (value: unknown): value is ViteConfig =>
  typeof value === 'object' && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value))

/** Tables and lists are copied; plugins and all else are shared. */
export function copyOf<Value>(value: Value): Value {
  if (Array.isArray(value)) return value.map(copyOf) as Value
  if (!isTable(value) || 'name' in value || 'postcssPlugin' in value) return value
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, copyOf(inner)])) as Value
}

export interface Alias {
  readonly find: string | RegExp
  readonly replacement: string
  readonly customResolver?: unknown
}

export const aliasList = (alias: Alias[] | Record<string, string> = []): Alias[] =>
  Array.isArray(alias) ? alias : Object.entries(alias).map(([find, replacement]) => ({ find, replacement }))

/** Vite's rule: tables are merged, lists are joined, and later aliases come first. */
export function mergeConfigs(first: ViteConfig, second: ViteConfig): ViteConfig {
  const merged = { ...first }
  for (const [key, value] of Object.entries(second)) {
    const before = merged[key]
    if (value === undefined || value === null) continue
    if (before === undefined || before === null) merged[key] = value
    else if (key === 'alias') merged[key] = [...aliasList(value), ...aliasList(before)]
    else if (key === 'allowedHosts' && (before === true || value === true)) merged[key] = true
    else if (key === 'assetsInclude' || Array.isArray(before) || Array.isArray(value))
      merged[key] = [before, value].flat()
    else merged[key] = isTable(before) && isTable(value) ? mergeConfigs(before, value) : value
  }
  return merged
}
