import { isBuiltin } from 'node:module'
import { isAbsolute, resolve } from 'node:path'
import type { Settings } from '../options/settings.ts'
import { isRelativeSpecifier } from '../paths.ts'
import type { ImportKind } from '../records/requests.ts'

export const isBareSpecifier = (specifier: string): boolean =>
  !isRelativeSpecifier(specifier) && specifier[0] !== '/' && !isAbsolute(specifier)

export const packageNameOf = (specifier: string): string => /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0] ?? specifier

/** Decides which imports stay imports. */
export class Externals {
  readonly #settings: Settings
  readonly #specifiers: readonly string[]
  readonly #files: readonly string[]

  constructor(settings: Settings) {
    this.#settings = settings
    this.#specifiers = settings.external ?? []
    this.#files = this.#specifiers
      .filter(pattern => !isBareSpecifier(pattern))
      .map(pattern => resolve(settings.root, pattern))
  }

  hasSpecifier(specifier: string, kind: ImportKind): boolean {
    if (/^(https?:)?\/\//i.test(specifier)) return true
    if (kind === 'url-token' && /^(#|[a-z][a-z\d+.-]+:)/i.test(specifier)) return true
    if (this.isBuiltin(specifier)) return true
    const coversSubpath = (pattern: string): boolean => isBareSpecifier(pattern) && specifier.startsWith(`${pattern}/`)
    return this.#specifiers.some(pattern => matchesWildcard(pattern, specifier) || coversSubpath(pattern))
  }

  isBuiltin(specifier: string): boolean {
    return this.#settings.platform === 'node' && (specifier.startsWith('node:') || isBuiltin(specifier))
  }

  hasFile(path: string): boolean {
    return this.#files.some(pattern => matchesWildcard(pattern, path))
  }
}

function matchesWildcard(pattern: string, text: string): boolean {
  const star = pattern.indexOf('*')
  if (star < 0) return pattern === text
  return (
    text.length >= pattern.length - 1 &&
    text.startsWith(pattern.slice(0, star)) &&
    text.endsWith(pattern.slice(star + 1))
  )
}
