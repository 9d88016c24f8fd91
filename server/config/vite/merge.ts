import { isDeepStrictEqual } from 'node:util'
import type { ViteConfig } from '../../../plugins/vite/project.ts'

/** An object that was written with braces, and not a regular expression, a list or an instance of a class. */
export const isTable = (value: unknown): value is ViteConfig =>
  typeof value === 'object' && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value))

/** Tables and lists are copied, and what a list holds is shared. `depth` ends the walk of a table that holds itself. */
export function copyOf<Value>(value: Value, depth = 6): Value {
  if (Array.isArray(value)) return [...value] as Value
  if (!isTable(value) || depth === 0) return value
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, copyOf(inner, depth - 1)])) as Value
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

/** Unlike in a merge, a list takes the place of the default one. */
export function filledIn(defaults: ViteConfig, given: ViteConfig): ViteConfig {
  const filled = { ...defaults }
  for (const [key, value] of Object.entries(given)) {
    if (value !== undefined) filled[key] = isTable(value) && isTable(filled[key]) ? filledIn(filled[key], value) : value
  }
  return filled
}

/** What is in `after` and was not in `before`. */
export function changesOf(before: ViteConfig, after: ViteConfig): ViteConfig {
  const changes: ViteConfig = {}
  for (const [key, value] of Object.entries(after)) {
    if (isDeepStrictEqual(before[key], value)) continue
    changes[key] = isTable(before[key]) && isTable(value) ? changesOf(before[key], value) : value
  }
  return changes
}
