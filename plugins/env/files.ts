import { isUtf8 } from 'node:buffer'
import { readFileSync, statSync } from 'node:fs'
import { basename, join } from 'node:path'
import type * as Dotenv from 'dotenv'
import { decodeText, lazyLibrary, problem, type Problems } from '../../bundler/public.ts'

const dotenv = lazyLibrary<typeof Dotenv>('dotenv')

export type Env = Readonly<Record<string, string>>

/** Each overrides those before it. */
export const envFiles = (folder: string, mode: string): string[] =>
  ['.env', '.env.local', `.env.${mode}`, `.env.${mode}.local`].map(name => join(folder, name))

/** The variables of the env files, expanded. The process's own environment overrides them. */
export function readEnvFiles(folder: string, mode: string, problems?: Problems): Env {
  const written = new Map<string, string>()
  for (const path of envFiles(folder, mode)) {
    // A Python virtual environment is often a folder called `.env`.
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) continue
    const bytes = readFileSync(path)
    const text = decodeText(bytes)
    if (text.includes('\ufffd') && !isUtf8(bytes)) {
      // No frame: the line may hold a secret.
      const line = text.slice(0, text.indexOf('\ufffd')).split('\n').length
      const message = `Line ${line} of ${basename(path)} is not valid UTF-8, so a character in it is lost`
      problems?.warnings.push(problem('unknown-charset', message, null, 'Save the file as UTF-8.'))
    }
    for (const [name, value] of Object.entries(dotenv().parse(text))) written.set(name, value)
  }
  const valueOf = (name: string, within: readonly string[]): string | undefined => {
    if (Object.hasOwn(process.env, name)) return process.env[name]
    const value = within.includes(name) ? undefined : written.get(name)
    return value && expand(value, other => valueOf(other, [...within, name]))
  }
  return Object.fromEntries(Array.from(written.keys(), name => [name, valueOf(name, []) ?? '']))
}

const EXPANSION = /\\\$|\$([A-Za-z_]\w*)|\$\{([A-Za-z_]\w*)(?:(:?)([-+])((?:[^{}]|\{[^{}]*\})*))?\}/g

/** A shell's `$A`, `${A}`, `${A:-default}` and `${A:+other}`. Commands are never run. */
function expand(text: string, lookUp: (name: string) => string | undefined): string {
  return text.replace(EXPANSION, (_, bare?: string, braced?: string, colon?: string, sign?: string, word = '') => {
    const name = bare ?? braced
    if (!name) return '$'
    const value = lookUp(name)
    const isSet = colon ? Boolean(value) : value !== undefined
    if (sign === '+') return isSet ? expand(word, lookUp) : ''
    return sign === '-' && !isSet ? expand(word, lookUp) : (value ?? '')
  })
}
