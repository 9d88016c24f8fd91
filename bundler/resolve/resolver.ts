import { existsSync } from 'node:fs'
import { dirname, isAbsolute, resolve } from 'node:path'
import type * as Oxc from 'oxc-resolver'
import { lazyLibrary } from '../lazy-library.ts'
import type { Settings } from '../options/settings.ts'
import { supportsNodePrefix } from '../options/target.ts'
import { isInPackage, isInside } from '../paths.ts'
import type { External } from '../records/module.ts'
import type { ImportKind } from '../records/requests.ts'
import { applyAlias, applyAliasRules } from './aliases.ts'
import { mayBeArchived } from './archives.ts'
import { Externals, isBareSpecifier } from './externals.ts'
import { findFolder } from './folders.ts'
import { resolveLeniently } from './lenient.ts'
import { ignoresCase, Spellings } from './letter-case.ts'
import { Listings } from './listings.ts'
import { libraryOptions, type Flavour } from './options.ts'
import { Packages } from './packages.ts'
import { PlugAndPlay } from './plug-and-play.ts'
import { mappedPaths, Tsconfigs, type Tsconfig } from './tsconfig.ts'
import { hasNamedExportsOnly } from './common-js.ts'

const oxc = lazyLibrary<typeof Oxc>('oxc-resolver')

export interface Found {
  readonly external: false
  readonly namespace: string
  readonly path: string
  readonly suffix: string
  /** For the `module` entry of a package, its `main` entry, which takes over if anything requires the package. */
  readonly mainTwin?: string
  /** The disk found the file although the import spells it in another letter case. */
  readonly isMiscased?: boolean
}

export interface NotFound {
  readonly reason: string
}

export type Resolution = Found | External | NotFound

/** The namespace of a module that the `browser` field turns off. */
export const DISABLED_NAMESPACE = '(disabled)'
export const DATA_URL_NAMESPACE = 'dataurl'

const SCRIPT_KINDS: readonly ImportKind[] = ['import-statement', 'require-call', 'dynamic-import']
const STYLE_KINDS: readonly ImportKind[] = ['import-rule', 'composes-from', 'url-token']

/** Resolution without plugins. Answers are kept until `forget()`. */
export class Resolver {
  readonly root: string
  readonly packages: Packages
  readonly tsconfigs: Tsconfigs
  readonly #settings: Settings
  readonly #externals: Externals
  readonly #factories = new Map<string, Oxc.ResolverFactory>()
  readonly #spellings: Spellings | undefined
  readonly #listings: Listings
  /** By folder, and then by the request. */
  readonly #answers = new Map<string, Map<string, Resolution>>()
  /** An alias or an external may match a relative import. */
  readonly #hasRelativeRules: boolean
  readonly #onConfigRead: (path: string) => void
  #plugAndPlay: { readonly table: PlugAndPlay | undefined } | undefined

  /** `onConfigRead` hears of each `package.json` and tsconfig that an answer depends on. */
  constructor(settings: Settings, onConfigRead: (path: string) => void) {
    this.root = settings.root
    this.#settings = settings
    this.#onConfigRead = onConfigRead
    this.#externals = new Externals(settings)
    const extensionsOf = (inPackage: boolean): string[] =>
      libraryOptions(settings, 'import', inPackage).extensions ?? []
    const extensions = { app: extensionsOf(false), package: extensionsOf(true) }
    this.#listings = new Listings(extensions, folder => !this.packages.scopeOf(folder)?.browser)
    const rules = [...Object.keys(settings.alias ?? {}), ...(settings.external ?? [])]
    this.#hasRelativeRules = rules.some(rule => /^[.*]/.test(rule) || !isBareSpecifier(rule))
    this.#spellings = ignoresCase(settings.root) ? new Spellings() : undefined
    this.packages = new Packages(settings.root, onConfigRead, warning => this.tsconfigs.problems.warnings.push(warning))
    this.tsconfigs = new Tsconfigs(settings, {
      onRead: onConfigRead,
      resolvePackage: (specifier, folder) => this.#askLibrary('tsconfig', folder, specifier).path,
    })
  }

  /** `importer` matters only where the files of one folder go by different tsconfigs. */
  resolve(specifier: string, folder: string, kind: ImportKind, importer?: string): Resolution {
    const nearby = this.#findNearby(specifier, folder, kind)
    if (nearby && !this.#isUnnamedSheet(nearby, specifier)) return found('file', nearby)
    const isBare = folder !== '' && isBareSpecifier(specifier)
    const tsconfig = isBare ? this.tsconfigs.of(folder, importer) : undefined
    // The folders of a package ask for the same few others, and get the same answers.
    const isShared = isBare && SCRIPT_KINDS.includes(kind) && !this.aliasOf(specifier, folder)
    const from = isShared ? this.packages.searchHomeOf(folder) : folder
    let answers = this.#answers.get(from)
    if (!answers) this.#answers.set(from, (answers = new Map()))
    const key =
      kind === 'import-statement' && !tsconfig?.path ? specifier : `\0${kind}\0${specifier}\0${tsconfig?.path}`
    let answer = answers.get(key)
    if (!answer) answers.set(key, (answer = this.#resolveAfresh(specifier, folder, kind, tsconfig)))
    return answer
  }

  /** The folder that a specifier such as `@/pages/` stands for. Where an alias says so, it need not exist yet. */
  resolveFolder(written: string, from: string): Found | NotFound {
    const [specifier, folder] = this.aliasOf(written, from) ?? [written, from]
    if (!isBareSpecifier(specifier)) return found('file', resolve(folder, specifier))
    const path = findFolder(specifier, folder, this.tsconfigs.of(folder), this.packages.scopeOf(folder)?.folder)
    return path ? found('file', path) : { reason: 'not-found' }
  }

  /** What is looked for in place of a specifier that has an alias, and from where. */
  aliasOf(written: string, from: string): [specifier: string, folder: string] | undefined {
    const { alias, aliasRules } = this.#settings
    const byRule = aliasRules && applyAliasRules(aliasRules, written)
    const specifier = byRule ?? (alias && applyAlias(alias, written))
    if (specifier === undefined) return undefined
    if (this.#startsAtRoot(specifier)) return [`.${specifier}`, this.root]
    return [specifier, byRule === undefined ? this.root : from || this.root]
  }

  /** Call when files have appeared or gone. */
  forgetFiles(): void {
    this.#answers.clear()
    this.packages.forgetSearchHomes()
    this.#listings.forget()
    this.#spellings?.forget()
    for (const factory of this.#factories.values()) factory.clearCache()
  }

  /** Call when a `package.json` or tsconfig may have changed too. */
  forget(): void {
    this.forgetFiles()
    this.#plugAndPlay = undefined
    this.packages.forget()
    this.tsconfigs.forget()
  }

  #findNearby(specifier: string, folder: string, kind: ImportKind): string | undefined {
    if (specifier[0] !== '.' || !folder || !SCRIPT_KINDS.includes(kind) || this.#hasRelativeRules) return undefined
    const { aliasRules } = this.#settings
    if (aliasRules && applyAliasRules(aliasRules, specifier) !== undefined) return undefined
    const path = this.#listings.find(folder, specifier) ?? this.#askNearby(specifier, folder, kind)
    return path && this.#spellings && this.#spellings.onDisk(path, folder) !== path ? undefined : path
  }

  /** Most folders of a package are asked for too seldom to be listed. Their files need none of the other steps either. */
  #askNearby(specifier: string, folder: string, kind: ImportKind): string | undefined {
    if (!this.#listings.isPlain(folder, specifier)) return undefined
    const { path } = this.#askLibrary(kind === 'require-call' ? 'require' : 'import', folder, specifier)
    return path && !this.packages.scopeOf(dirname(path))?.browser ? path : undefined
  }

  #resolveAfresh(written: string, from: string, kind: ImportKind, importersConfig: Tsconfig | undefined): Resolution {
    const [specifier, folder] = this.aliasOf(written, from) ?? [written, from]
    const tsconfig = folder === from ? importersConfig : undefined
    const isEntry = kind === 'entry-point'
    if (!isEntry && this.#externals.hasSpecifier(specifier, kind)) {
      return this.#externals.isBuiltin(specifier) ? this.#builtin(specifier, kind) : external(specifier)
    }
    if (specifier.startsWith('data:')) {
      const isCode = /^data:(text\/(javascript|css)|application\/json)[;,]/.test(specifier)
      return isCode ? found(DATA_URL_NAMESPACE, specifier) : external(specifier)
    }
    if (!folder && !isAbsolute(specifier)) return { reason: 'no-folder' }
    if (!isEntry && !isBareSpecifier(specifier) && this.#externals.hasFile(resolve(folder, specifier))) {
      return external(resolve(folder, specifier), true)
    }

    let answer = this.#findFile(specifier, folder || this.root, kind, tsconfig)
    const suffixAt = specifier.slice(1).search(/[?#]/) + 1
    if ('reason' in answer && suffixAt > 0) {
      answer = this.#findFile(specifier.slice(0, suffixAt), folder || this.root, kind, tsconfig)
      if ('namespace' in answer) answer = { ...answer, suffix: specifier.slice(suffixAt) }
    }
    return !isEntry && 'namespace' in answer && this.#externals.hasFile(answer.path)
      ? external(answer.path, true)
      : answer
  }

  #builtin(specifier: string, kind: ImportKind): External {
    const by = kind.startsWith('require') || this.#settings.format !== 'esm' ? 'require' : 'import'
    const path = supportsNodePrefix(this.#settings, by) ? specifier : specifier.replace(/^node:/, '')
    return { ...external(path), sideEffects: false }
  }

  /** An alias may stand for `/src`, as a page would name that folder, as well as for a whole path on the disk. */
  #startsAtRoot(specifier: string): boolean {
    const [top] = /^\/[^/?#]+/.exec(specifier) ?? []
    if (!top || isInside(this.root, specifier)) return false
    const folder = dirname(`${specifier}_`)
    return existsSync(this.root + top) && (existsSync(this.root + folder) || !existsSync(folder))
  }

  #findFile(specifier: string, folder: string, kind: ImportKind, tsconfig: Tsconfig | undefined): Resolution {
    const isStyle = STYLE_KINDS.includes(kind)
    const flavour = isStyle ? 'style' : kind.startsWith('require') ? 'require' : 'import'
    if (!isBareSpecifier(specifier)) return this.#askForScript(flavour, folder, specifier)

    // In CSS and in entry points, `a/b` is first of all a relative path.
    const candidates = isStyle || kind === 'entry-point' ? [`./${specifier}`] : []
    for (const candidate of [...candidates, ...mappedPaths(tsconfig ?? this.tsconfigs.of(folder), specifier)]) {
      const answer = this.#askForScript(flavour, folder, candidate)
      if (!('reason' in answer)) return answer
    }
    if (this.#settings.packages === 'external' && kind !== 'entry-point' && specifier[0] !== '#') {
      return external(specifier)
    }
    const answer = this.#ask(flavour, folder, specifier)
    if ('reason' in answer) return this.#findSwappedIndex(flavour, folder, specifier) ?? answer
    return flavour === 'style' ? answer : this.#chooseTwin(answer, flavour, folder, specifier)
  }

  /** An app's `./theme` is the folder of that name before it is `theme.css`. */
  #askForScript(flavour: Flavour, folder: string, specifier: string): Found | NotFound {
    const answer = this.#ask(flavour, folder, specifier)
    if (flavour === 'style' || 'reason' in answer || !this.#isUnnamedSheet(answer.path, specifier)) return answer
    const others = [`${specifier}.json`, `${specifier}/`].map(other => this.#ask(flavour, folder, other))
    return others.find(other => 'path' in other && !other.path.endsWith('.css')) ?? answer
  }

  #isUnnamedSheet(path: string, specifier: string): boolean {
    return path.endsWith('.css') && !specifier.endsWith('.css') && this.#settings.lenientImports === true
  }

  /** A package may have no `index` but in its `browser` field. */
  #findSwappedIndex(flavour: Flavour, folder: string, specifier: string): Found | undefined {
    if (this.#settings.platform !== 'browser' || flavour === 'style') return undefined
    const { path } = this.#askLibrary(flavour, folder, `${specifier}/package.json`)
    const answer = path && this.#ask(flavour, dirname(path), './index')
    return answer && 'path' in answer ? answer : undefined
  }

  /**
   * A package with `module` and `main` must run once, however it is asked for. An app takes `module` if `require()`
   * could not tell the two apart. Otherwise `main` takes over once anything requires it.
   */
  #chooseTwin(answer: Found, flavour: Flavour, folder: string, specifier: string): Found {
    const { platform, mainFields, cjsInterop = 'esbuild' } = this.#settings
    if (platform !== 'browser' || mainFields || answer.namespace !== 'file') return answer
    if (!this.packages.scopeOf(dirname(answer.path))?.isDual) return answer
    const other = this.#ask(flavour === 'import' ? 'require' : 'import', folder, specifier)
    if (!('namespace' in other) || other.path === answer.path) return answer
    if (flavour === 'import') return { ...answer, mainTwin: other.path }
    return cjsInterop !== 'esbuild' && hasNamedExportsOnly(answer.path) ? other : answer
  }

  /** Applies the `browser` field, of which the library misses the keys without an extension or `/index`. */
  #ask(flavour: Flavour, folder: string, specifier: string): Found | NotFound {
    const answer = this.#askForFile(flavour, folder, specifier)
    if (this.#settings.platform !== 'browser' || ('path' in answer && answer.namespace !== 'file')) return answer
    const swapped =
      (isBareSpecifier(specifier) ? this.packages.browserSwapOf(folder, specifier) : undefined) ??
      this.packages.browserSwapOfFile('path' in answer ? answer.path : resolve(folder, specifier))
    if (!swapped) return answer
    return swapped.swap ? this.#askForFile(flavour, swapped.folder, swapped.swap) : found(DISABLED_NAMESPACE, specifier)
  }

  #askForFile(flavour: Flavour, folder: string, specifier: string): Found | NotFound {
    // The library would read `?` and `#` as a query and a fragment. Only `#` can be escaped.
    if (specifier.includes('?')) {
      const path = resolve(folder, specifier)
      return existsSync(path) ? found('file', path) : { reason: 'not-found' }
    }
    const { path, error = '' } = this.#askLibrary(flavour, folder, specifier)
    if (path) {
      const onDisk = this.#spellings?.onDisk(path, folder) ?? path
      return onDisk === path ? found('file', path) : { ...found('file', onDisk), isMiscased: true }
    }
    return error.startsWith('Path is ignored') ? found(DISABLED_NAMESPACE, specifier) : { reason: error }
  }

  #askLibrary(flavour: Flavour, folder: string, specifier: string): Oxc.ResolveResult {
    const inPackage = isInPackage(`${folder}/`) || isBareSpecifier(specifier)
    const plugAndPlay = (this.#plugAndPlay ??= { table: PlugAndPlay.find(this.root, this.#onConfigRead) }).table
    if (!plugAndPlay && !mayBeArchived(folder) && !specifier.includes('.zip/')) {
      const result = this.#factory(flavour, inPackage).sync(folder, specifier.replace(/(?!^)#/g, '\0#'))
      if (!result.error?.startsWith('JSONError')) return result
    }
    return resolveLeniently(folder, specifier, { ...libraryOptions(this.#settings, flavour, inPackage), plugAndPlay })
  }

  #factory(flavour: Flavour, inPackage: boolean): Oxc.ResolverFactory {
    const key = `${flavour} ${inPackage}`
    let factory = this.#factories.get(key)
    if (!factory) {
      const options = libraryOptions(this.#settings, flavour, inPackage)
      const [sibling] = this.#factories.values()
      this.#factories.set(key, (factory = sibling?.cloneWithOptions(options) ?? new (oxc().ResolverFactory)(options)))
    }
    return factory
  }
}

const found = (namespace: string, path: string): Found => ({ external: false, namespace, path, suffix: '' })

const external = (path: string, isFile = false): External => ({ external: true, path, isFile, sideEffects: true })
