import { existsSync } from 'node:fs'
import { basename, dirname, sep } from 'node:path'
import type { Message } from '../messages/message.ts'
import { isInPackage, projectPath } from '../paths.ts'
import type { Module } from '../records/module.ts'
import { asObject, asStrings, parseLooseJson, readText, type JsonObject } from './json-file.ts'
import { mayBeArchived } from './archives.ts'

interface PackageScope {
  readonly folder: string
  readonly type: Module['moduleType']
  /** Unset when any file may have them. */
  readonly filesWithEffects: readonly RegExp[] | undefined
  /** It has `module` and `main` entries and no `exports` to choose between them. */
  readonly isDual: boolean
  /** The `browser` field, where it is a table. */
  readonly browser: JsonObject | undefined
  /** The packages that it can do without. */
  readonly optional: readonly string[]
}

/** What a `browser` field has in place of something: a path from `folder`, a package, or false for nothing. */
interface BrowserSwap {
  readonly folder: string
  readonly swap: string | false
}

/** What the nearest `package.json` says about a file. */
export class Packages {
  readonly #byFolder = new Map<string, PackageScope | undefined>()
  readonly #searchHomes = new Map<string, string>()
  readonly #root: string
  readonly #onRead: (path: string) => void
  readonly #warn: (warning: Message) => void

  constructor(root: string, onRead: (path: string) => void, warn: (warning: Message) => void) {
    this.#root = root
    this.#onRead = onRead
    this.#warn = warn
  }

  moduleTypeOf(path: string): Module['moduleType'] {
    if (/\.m[jt]s$/.test(path)) return 'module'
    if (/\.c[jt]s$/.test(path)) return 'commonjs'
    return /\.[jt]sx?$/.test(path) ? this.scopeOf(dirname(path))?.type : undefined
  }

  hasSideEffects(path: string): boolean {
    const scope = this.scopeOf(dirname(path))
    if (!scope?.filesWithEffects?.length) return !scope?.filesWithEffects
    const file = projectPath(scope.folder, path)
    return scope.filesWithEffects.some(pattern => pattern.test(file))
  }

  /** For the first of the keys that the `browser` field of a folder's package has. */
  browserSwapOf(within: string, ...keys: readonly string[]): BrowserSwap | undefined {
    const { folder = '', browser } = this.scopeOf(within) ?? {}
    const swap = browser && keys.map(key => browser[key]).find(value => value === false || typeof value === 'string')
    return swap === undefined ? undefined : { folder, swap }
  }

  browserSwapOfFile(path: string): BrowserSwap | undefined {
    const scope = this.scopeOf(dirname(path))
    if (!scope?.browser) return undefined
    const file = `./${projectPath(scope.folder, path)}`
    const stem = file.replace(/\.([cm]?[jt]sx?|json)$/, '')
    return this.browserSwapOf(scope.folder, file, stem, stem.replace(/\/index$/, ''))
  }

  scopeOf(folder: string): PackageScope | undefined {
    const known = this.#byFolder.get(folder)
    if (known || this.#byFolder.has(folder)) return known
    const path = `${folder}${folder.endsWith(sep) ? '' : sep}package.json`
    const text = readText(path)
    let scope: PackageScope | undefined
    if (text !== undefined) {
      this.#onRead(path)
      const faults: Message[] = []
      scope = readScope(folder, parseLooseJson(projectPath(this.#root, path), text, faults))
      if (!isInPackage(path)) for (const fault of faults) this.#warn({ ...fault, id: 'package.json' })
    } else if (dirname(folder) !== folder && basename(folder) !== 'node_modules') scope = this.scopeOf(dirname(folder))
    this.#byFolder.set(folder, scope)
    return scope
  }

  /** The highest folder from which every package's name means what it does from this one. */
  searchHomeOf(folder: string): string {
    let home = this.#searchHomes.get(folder)
    if (home === undefined) {
      const top = this.scopeOf(folder)?.folder
      const isOwn = !top || top === folder || mayBeArchived(folder) || existsSync(`${folder}/node_modules`)
      this.#searchHomes.set(folder, (home = isOwn ? folder : this.searchHomeOf(dirname(folder))))
    }
    return home
  }

  /** Call when folders may have appeared or gone. */
  forgetSearchHomes(): void {
    this.#searchHomes.clear()
  }

  forget(): void {
    this.#byFolder.clear()
  }
}

function readScope(folder: string, manifest: JsonObject): PackageScope {
  const { type, sideEffects, module, main, exports, browser, optionalDependencies, peerDependenciesMeta } = manifest
  const optionalPeers = Object.entries(asObject(peerDependenciesMeta)).filter(([, meta]) => asObject(meta).optional)
  return {
    folder,
    type: type === 'module' || type === 'commonjs' ? type : undefined,
    filesWithEffects:
      sideEffects === false || Array.isArray(sideEffects) ? asStrings(sideEffects).map(globPattern) : undefined,
    browser: typeof browser === 'object' ? asObject(browser) : undefined,
    isDual: Boolean(module && main && !exports),
    optional: [...Object.keys(asObject(optionalDependencies)), ...optionalPeers.map(([name]) => name)],
  }
}

/** A pattern without a slash matches in any folder, as in webpack, which defined the field. */
function globPattern(glob: string): RegExp {
  const anchored = glob.includes('/') ? glob.replace(/^\.\//, '') : `**/${glob}`
  const wildcards: Record<string, string> = { '**/': '(?:.*/)?', '**': '.*', '*': '[^/]*', '?': '[^/]' }
  const source = anchored.replace(/\*\*\/?|[*?]|\{[^{}]*\}|[^\w/]/g, token => {
    if (!/^\{./.test(token)) return wildcards[token] ?? `\\${token}`
    const choices = token.slice(1, -1).replace(/[^\w,]/g, '\\$&')
    return `(?:${choices.replaceAll(',', '|')})`
  })
  return new RegExp(`^${source}$`)
}
