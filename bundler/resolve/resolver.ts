import { existsSync } from 'node:fs'
import { dirname, isAbsolute, resolve } from 'node:path'
import type * as Oxc from 'oxc-resolver'
import type { ImportKind } from '../host/types.ts'
import { lazyLibrary } from '../lazy-library.ts'
import type { Settings } from '../options/settings.ts'
import { isInPackage } from '../paths.ts'
import type { External } from '../scan/module.ts'
import { Externals, isBareSpecifier } from './externals.ts'
import { Packages } from './packages.ts'
import { mappedPaths, Tsconfigs } from './tsconfig.ts'

const oxc = lazyLibrary<typeof Oxc>('oxc-resolver')

export interface Found {
  readonly external: false
  readonly namespace: string
  readonly path: string
  readonly suffix: string
  /** For the `module` entry of a package, its `main` entry, which takes over if anything requires the package. */
  readonly mainTwin?: string
}

export interface NotFound {
  readonly reason: string
}

export type Resolution = Found | External | NotFound

type Flavour = 'import' | 'require' | 'style' | 'tsconfig'

/** The namespace of a module that the `browser` field turns off. */
export const DISABLED_NAMESPACE = '(disabled)'
export const DATA_URL_NAMESPACE = 'dataurl'

const STYLE_KINDS: readonly ImportKind[] = ['import-rule', 'composes-from', 'url-token']
const TYPESCRIPT_TWINS = {
  '.js': ['.js', '.ts', '.tsx'],
  '.jsx': ['.jsx', '.ts', '.tsx'],
  '.mjs': ['.mjs', '.mts'],
  '.cjs': ['.cjs', '.cts'],
}

/** Resolution without plugins. Answers are kept until `forget()`. */
export class Resolver {
  readonly packages: Packages
  readonly tsconfigs: Tsconfigs
  readonly #settings: Settings
  readonly #externals: Externals
  readonly #factories = new Map<string, Oxc.ResolverFactory>()
  readonly #answers = new Map<string, Resolution>()

  /** `onConfigRead` hears of each `package.json` and tsconfig that an answer depends on. */
  constructor(settings: Settings, onConfigRead: (path: string) => void) {
    this.#settings = settings
    this.#externals = new Externals(settings)
    this.packages = new Packages(onConfigRead)
    this.tsconfigs = new Tsconfigs(settings, {
      onRead: onConfigRead,
      resolvePackage: (specifier, folder) => this.#factory('tsconfig', false).sync(folder, specifier).path,
    })
  }

  resolve(specifier: string, folder: string, kind: ImportKind): Resolution {
    const key = `${kind}\0${folder}\0${specifier}`
    let answer = this.#answers.get(key)
    if (!answer) this.#answers.set(key, (answer = this.#resolveAfresh(specifier, folder, kind)))
    return answer
  }

  /** Call when files have appeared or gone. */
  forgetFiles(): void {
    this.#answers.clear()
    for (const factory of this.#factories.values()) factory.clearCache()
  }

  /** Call when a `package.json` or tsconfig may have changed too. */
  forget(): void {
    this.forgetFiles()
    this.packages.forget()
    this.tsconfigs.forget()
  }

  #resolveAfresh(written: string, from: string, kind: ImportKind): Resolution {
    const aliased = this.#applyAlias(written)
    const [specifier, folder] = aliased === undefined ? [written, from] : [aliased, this.#settings.root]
    const isEntry = kind === 'entry-point'
    if (!isEntry && this.#externals.hasSpecifier(specifier, kind)) {
      return { external: true, path: specifier, isFile: false, sideEffects: !this.#externals.isBuiltin(specifier) }
    }
    if (specifier.startsWith('data:')) {
      const isCode = /^data:(text\/(javascript|css)|application\/json)[;,]/.test(specifier)
      return isCode
        ? found(DATA_URL_NAMESPACE, specifier)
        : { external: true, path: specifier, isFile: false, sideEffects: true }
    }
    if (!folder && !isAbsolute(specifier)) return { reason: 'no-folder' }
    if (!isEntry && !isBareSpecifier(specifier) && this.#externals.hasFile(resolve(folder, specifier))) {
      return { external: true, path: resolve(folder, specifier), isFile: true, sideEffects: true }
    }

    let answer = this.#findFile(specifier, folder || this.#settings.root, kind)
    const suffixAt = specifier.slice(1).search(/[?#]/) + 1
    if ('reason' in answer && suffixAt > 0) {
      answer = this.#findFile(specifier.slice(0, suffixAt), folder || this.#settings.root, kind)
      if ('namespace' in answer) answer = { ...answer, suffix: specifier.slice(suffixAt) }
    }
    const isExternalFile = !isEntry && 'namespace' in answer && this.#externals.hasFile(answer.path)
    return isExternalFile && 'path' in answer
      ? { external: true, path: answer.path, isFile: true, sideEffects: true }
      : answer
  }

  #applyAlias(specifier: string): string | undefined {
    const { alias = {} } = this.#settings
    const names = Object.keys(alias).filter(name => specifier === name || specifier.startsWith(`${name}/`))
    const longest = names.sort((a, b) => b.length - a.length).at(0)
    return longest === undefined ? undefined : alias[longest] + specifier.slice(longest.length)
  }

  #findFile(specifier: string, folder: string, kind: ImportKind): Resolution {
    const isStyle = STYLE_KINDS.includes(kind)
    const flavour = isStyle ? 'style' : kind.startsWith('require') ? 'require' : 'import'
    if (!isBareSpecifier(specifier)) return this.#ask(flavour, folder, specifier)

    // In CSS and in entry points, `a/b` is first of all a relative path.
    const candidates = isStyle || kind === 'entry-point' ? [`./${specifier}`] : []
    for (const candidate of [...candidates, ...mappedPaths(this.tsconfigs.of(folder), specifier)]) {
      const answer = this.#ask(flavour, folder, candidate)
      if (!('reason' in answer)) return answer
    }
    if (this.#settings.packages === 'external' && kind !== 'entry-point' && specifier[0] !== '#') {
      return { external: true, path: specifier, isFile: false, sideEffects: true }
    }
    const answer = this.#ask(flavour, folder, specifier)
    return flavour === 'import' && 'namespace' in answer ? this.#withMainTwin(answer, folder, specifier) : answer
  }

  #withMainTwin(answer: Found, folder: string, specifier: string): Found {
    const { platform, mainFields } = this.#settings
    if (platform !== 'browser' || mainFields || answer.namespace !== 'file') return answer
    if (!this.packages.scopeOf(dirname(answer.path))?.isDual) return answer
    const required = this.#ask('require', folder, specifier)
    return 'namespace' in required && required.path !== answer.path ? { ...answer, mainTwin: required.path } : answer
  }

  #ask(flavour: Flavour, folder: string, specifier: string): Found | NotFound {
    // The library would read `?` and `#` as a query and a fragment. Only `#` can be escaped.
    if (specifier.includes('?')) {
      const path = resolve(folder, specifier)
      return existsSync(path) ? found('file', path) : { reason: 'not-found' }
    }
    const request = specifier.replace(/(?!^)#/g, '\0#')
    const { path, error = '' } = this.#factory(flavour, isInPackage(`${folder}/`) || isBareSpecifier(specifier)).sync(
      folder,
      request,
    )
    if (path) return found('file', path)
    if (!error.startsWith('Path is ignored')) return { reason: error }
    return found(DISABLED_NAMESPACE, specifier)
  }

  #factory(flavour: Flavour, inPackage: boolean): Oxc.ResolverFactory {
    const key = `${flavour} ${inPackage}`
    let factory = this.#factories.get(key)
    if (!factory) {
      const options = factoryOptions(this.#settings, flavour, inPackage)
      const [sibling] = this.#factories.values()
      this.#factories.set(key, (factory = sibling?.cloneWithOptions(options) ?? new (oxc().ResolverFactory)(options)))
    }
    return factory
  }
}

const found = (namespace: string, path: string): Found => ({ external: false, namespace, path, suffix: '' })

function factoryOptions(settings: Settings, flavour: Flavour, inPackage: boolean): Oxc.NapiResolveOptions {
  const { platform, resolveExtensions, loader } = settings
  const common = {
    symlinks: !settings.preserveSymlinks,
    nodePath: false,
    modules: ['node_modules', ...(settings.nodePaths ?? []).map(path => resolve(settings.root, path))],
  }
  if (flavour === 'tsconfig') {
    return {
      ...common,
      extensions: ['.json'],
      mainFiles: ['tsconfig'],
      mainFields: ['tsconfig'],
      conditionNames: ['require', 'node'],
    }
  }
  const browserFields = flavour === 'require' ? ['browser', 'main', 'module'] : ['browser', 'module', 'main']
  const mainFields = settings.mainFields ?? { browser: browserFields, node: ['main', 'module'], neutral: [] }[platform]
  const conditions = [
    ...(settings.conditions ?? (platform === 'neutral' ? [] : ['module'])),
    ...(platform === 'neutral' ? [] : [platform]),
  ]
  if (flavour === 'style') {
    const extensions = resolveExtensions.filter(extension => (loader[extension] ?? 'css').endsWith('css'))
    return {
      ...common,
      extensions,
      mainFields: ['style', ...mainFields],
      conditionNames: ['style', 'import', ...conditions],
    }
  }
  // A package that ships its TypeScript beside its JavaScript means the JavaScript.
  const rank = (extension: string): number =>
    loader[extension]?.startsWith('ts') ? 1 : loader[extension]?.match(/^jsx?$/) ? 0 : 2
  return {
    ...common,
    extensions: inPackage ? resolveExtensions.toSorted((a, b) => rank(a) - rank(b)) : resolveExtensions,
    extensionAlias: TYPESCRIPT_TWINS,
    mainFields,
    aliasFields: platform === 'browser' ? ['browser'] : [],
    conditionNames: [flavour, ...conditions],
  }
}
