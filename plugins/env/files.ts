import { closeSync, constants, lstatSync, openSync, readFileSync, readlinkSync, readSync, statSync } from 'node:fs'
import { basename, join } from 'node:path'
import type * as Dotenv from 'dotenv'
import { checkEncoding, decodeText, lazyLibrary, problem, type Problems } from '../../bundler/public.ts'

const dotenv = lazyLibrary<typeof Dotenv>('dotenv')

export type Env = Readonly<Record<string, string>>

/** Each overrides those before it. */
export const envFiles = (folder: string, mode: string): string[] =>
  ['.env', '.env.local', `.env.${mode}`, `.env.${mode}.local`].map(name => join(folder, name))

/** The variables of the env files, expanded. The process's own environment overrides them. */
export function readEnvFiles(folder: string, mode: string, problems?: Problems): Env {
  const written = new Map<string, string>()
  for (const path of envFiles(folder, mode)) {
    const bytes = readEnvFile(path, problems)
    if (!bytes) continue
    const text = decodeText(bytes)
    const guess = checkEncoding(basename(path), bytes)
    // No frame: the line may hold a secret.
    if (guess)
      problems?.warnings.push({ ...guess, text: `Line ${guess.location?.line} of ${guess.text}`, location: null })
    for (const [name, value] of Object.entries(dotenv().parse(text))) written.set(name, value)
  }
  const valueOf = (name: string, within: readonly string[]): string | undefined => {
    if (Object.hasOwn(process.env, name)) return process.env[name]
    const value = within.includes(name) ? undefined : written.get(name)
    return value && expand(value, other => valueOf(other, [...within, name]))
  }
  return Object.fromEntries(Array.from(written.keys(), name => [name, valueOf(name, []) ?? '']))
}

function readEnvFile(path: string, problems?: Problems): Buffer | undefined {
  const name = basename(path)
  const skip = (list: keyof Problems, cause: string, remedy: string): undefined =>
    void problems?.[list].push(problem('unreadable-env', `${name} ${cause}`, null, remedy))
  try {
    const stats = statSync(path, { throwIfNoEntry: false })
    if (stats?.isFIFO())
      return readPipe(path) ?? skip('warnings', 'is a pipe that nothing writes to', 'Start the program that fills it.')
    if (!stats && lstatSync(path, { throwIfNoEntry: false }))
      return skip(
        'warnings',
        `links to "${readlinkSync(path)}", where there is no file`,
        'Mend the link, or remove it.',
      )
    // A Python virtual environment is often a folder called `.env`.
    return stats?.isFile() ? readFileSync(path) : undefined
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOTDIR') return undefined
    return skip('errors', `cannot be read: ${(error as Error).message}`, 'Make it readable, or remove it.')
  }
}

const WAIT_FOR_WRITER_MS = 1000
/** A password manager may first ask its user to unlock it. */
const WAIT_FOR_TEXT_MS = 60_000

/** Password managers serve an env file through a named pipe. A plain read would wait for ever if none is running. */
function readPipe(path: string): Buffer | undefined {
  const pipe = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK)
  const startedAt = Date.now()
  const parts: Buffer[] = []
  try {
    for (let patience = WAIT_FOR_WRITER_MS; Date.now() - startedAt < patience;) {
      const part = Buffer.alloc(1 << 16)
      const size = readAtOnce(pipe, part)
      if (size === 0 && parts.length > 0) return Buffer.concat(parts)
      patience = size === 0 ? WAIT_FOR_WRITER_MS : WAIT_FOR_TEXT_MS
      if (size) parts.push(part.subarray(0, size))
      else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5)
    }
    return undefined
  } finally {
    closeSync(pipe)
  }
}

/** Gives 0 if the pipe has no writer, and nothing if its writer has not written yet. */
function readAtOnce(pipe: number, into: Buffer): number | undefined {
  try {
    return readSync(pipe, into)
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EAGAIN') return undefined
    throw error
  }
}

const EXPANSION = /\\\$|\$([A-Za-z_]\w*)|\$\{([A-Za-z_]\w*)(?:(:?)([-+])((?:[^{}]|\{[^{}]*\})*))?\}/g

/**
 * A shell's `$A`, `${A}`, `${A:-default}` and `${A:+other}`. dotenv-expand gives other results: version 13 loses a chain
 * of names that are set further down, takes empty for unset, and never ends on a value with `$&` in it; its successor
 * runs `$(command)`.
 */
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
