import { realpathSync, statSync } from 'node:fs'
import { dirname, isAbsolute, join, resolve } from 'node:path'
import { locate } from '../messages/locate.ts'
import { noProblems, problem, type Problems } from '../messages/message.ts'
import type { Settings } from '../options/settings.ts'
import { COMPILER_OPTION_NAMES, type CompilerOptions } from '../options/tsconfig.ts'
import { isInPackage, isRelativeSpecifier, projectPath } from '../paths.ts'
import { asObject, asStrings, parseLooseJson, readText, type JsonObject } from './json-file.ts'
import { configHolding, fileListsOf, type FileLists } from './tsconfig-files.ts'

/** A tsconfig with what it extends merged in. `baseUrl` is absolute. */
export interface Tsconfig {
  readonly compilerOptions: CompilerOptions
  /** The folder of the file that set `paths`, which they start from when there is no `baseUrl`. */
  readonly pathsFolder?: string
  readonly path: string
  readonly lists: FileLists
  /** Those that it refers to, and theirs in turn. */
  readonly references?: readonly Tsconfig[]
}

export interface TsconfigAccess {
  onRead(path: string): void
  resolvePackage(specifier: string, folder: string): string | undefined
}

const NONE: Tsconfig = { compilerOptions: {}, path: '', lists: {} }

/** The options whose value is one of some words, in any letter case. */
const CHOICES = {
  target: /^es(3|5|6|20\d\d|next)$/i,
  jsx: /^(preserve|react(-native|-jsx|-jsxdev)?)$/i,
  importsNotUsedAsValues: /^(remove|preserve|error)$/i,
}

const KEYS = ['extends', 'references', 'include', 'exclude', 'files', 'compilerOptions', ...COMPILER_OPTION_NAMES]

export class Tsconfigs {
  problems: Problems = noProblems()
  readonly #byFolder = new Map<string, Tsconfig>()
  readonly #byFile = new Map<string, Tsconfig>()
  readonly #settings: Settings
  readonly #access: TsconfigAccess
  #fixed: Tsconfig | undefined

  constructor(settings: Settings, access: TsconfigAccess) {
    this.#settings = settings
    this.#access = access
  }

  /** The config that governs a file, or the files of a folder. Packages are compiled already and get none. */
  of(folder: string, file?: string): Tsconfig {
    if (isInPackage(`${folder}/`)) return NONE
    const nearest = (this.#fixed ??= this.#readFixed()) ?? this.#nearest(folder)
    if (!nearest.references?.length) return nearest
    const path = file && dirname(file) === folder ? file : join(folder, '_.ts')
    let config = this.#byFile.get(path)
    // A solution-style config has no files of its own, only references.
    if (!config) this.#byFile.set(path, (config = configHolding([nearest, ...nearest.references], path) ?? nearest))
    return config
  }

  forget(): void {
    this.#byFolder.clear()
    this.#byFile.clear()
    this.#fixed = undefined
    this.problems = noProblems()
  }

  #readFixed(): Tsconfig | undefined {
    const { tsconfig, tsconfigRaw, root } = this.#settings
    if (tsconfigRaw !== undefined) {
      const text = typeof tsconfigRaw === 'string' ? tsconfigRaw : JSON.stringify(tsconfigRaw)
      return this.#parse(join(root, '<tsconfig.json>'), text, undefined, [])
    }
    if (tsconfig === undefined) return undefined
    const config = this.#read(resolve(root, tsconfig))
    if (!config) this.problems.errors.push(problem('missing-tsconfig', `There is no tsconfig file at "${tsconfig}"`))
    return config ?? NONE
  }

  #nearest(folder: string): Tsconfig {
    let config = this.#byFolder.get(folder)
    if (!config) {
      config = this.#read(join(folder, 'tsconfig.json')) ?? this.#read(join(folder, 'jsconfig.json'))
      config ??= dirname(folder) === folder ? NONE : this.#nearest(dirname(folder))
      this.#byFolder.set(folder, config)
    }
    return config
  }

  #read(path: string, heir?: string, chain: readonly string[] = []): Tsconfig | undefined {
    const text = readText(path)
    if (text === undefined) return undefined
    this.#access.onRead(path)
    return this.#parse(path, text, heir, chain)
  }

  /** For a config that is extended, `heir` is the folder where that started: the value of `${configDir}`. */
  #parse(path: string, text: string, heir: string | undefined, chain: readonly string[]): Tsconfig {
    const name = projectPath(this.#settings.root, path)
    const json = parseLooseJson(name, text, this.problems.errors)
    const folder = dirname(path)
    const home = heir ?? folder
    const warn = (message: string, value: unknown): void => {
      const start = Math.max(0, text.indexOf(JSON.stringify(value)))
      const location = locate({ name, text }, { start, end: start + JSON.stringify(value).length })
      if (!isInPackage(path)) this.problems.warnings.push(problem('tsconfig.json', message, location))
    }
    for (const [message, value] of faultsIn(json)) warn(message, value)
    let inherited = NONE
    for (const specifier of isOnItsOwn(this.#settings) ? [] : asStrings(json.extends)) {
      const basePath = this.#findBase(specifier, folder)
      const lineage = heir === undefined ? [path] : [...chain, path]
      const isCycle = basePath !== undefined && lineage.includes(basePath)
      const base = basePath === undefined || isCycle ? undefined : this.#read(basePath, home, lineage)
      if (base) inherited = merge(inherited, base)
      else if (isCycle) warn(`"${specifier}" extends this file in turn`, specifier)
      else warn(`There is no tsconfig at "${specifier}" to extend`, specifier)
    }
    const references = (Array.isArray(json.references) && heir === undefined ? json.references : [])
      .flatMap(reference => asStrings(asObject(reference).path))
      .map(target => resolve(folder, target.endsWith('.json') ? target : join(target, 'tsconfig.json')))
      .filter(target => target !== path && !chain.includes(target))
      .flatMap(target => this.#read(target, undefined, [...chain, path]) ?? [])
      .flatMap(config => [config, ...(config.references ?? [])])
    return { ...merge(inherited, ownSettings(json, path, home)), references }
  }

  #findBase(specifier: string, folder: string): string | undefined {
    if (!isRelativeSpecifier(specifier) && !isAbsolute(specifier)) return this.#access.resolvePackage(specifier, folder)
    const path = resolve(folder, specifier)
    const found = [path, `${path}.json`].find(file => statSync(file, { throwIfNoEntry: false })?.isFile())
    return found && (this.#settings.preserveSymlinks ? found : realpathSync(found))
  }
}

/** A transform reads no file. */
const isOnItsOwn = ({ stdin, bundle, entryPoints, tsconfig }: Settings): boolean =>
  stdin !== undefined && !bundle && !tsconfig && entryPoints.length === 0

function* faultsIn(json: JsonObject): Iterable<[message: string, value: unknown]> {
  const options = asObject(json.compilerOptions)
  for (const [name, choices] of Object.entries(CHOICES)) {
    const value = options[name]
    if (typeof value === 'string' && !choices.test(value)) yield [`There is no ${name} "${value}"`, value]
  }
  for (const key of [...Object.keys(json), ...Object.keys(options)]) {
    const meant = KEYS.find(known => known.toLowerCase() === key.toLowerCase())
    if (meant && meant !== key) yield [`"${key}" has no effect: it is spelt "${meant}"`, key]
  }
}

function ownSettings(json: JsonObject, configPath: string, home: string): Tsconfig {
  const folder = dirname(configPath)
  const expand = (path: string): string => path.replace('${configDir}', () => home)
  const { baseUrl, paths, ...rest }: Record<string, unknown> = asObject(json.compilerOptions)
  for (const name in CHOICES) if (typeof rest[name] === 'string') rest[name] = rest[name].toLowerCase()
  const compilerOptions: CompilerOptions = rest
  if (typeof baseUrl === 'string') compilerOptions.baseUrl = resolve(folder, expand(baseUrl))
  if (paths) {
    compilerOptions.paths = Object.fromEntries(
      Object.entries(asObject(paths)).map(([key, to]) => [key, asStrings(to).map(expand)]),
    )
  }
  const lists = fileListsOf(json, folder, expand)
  return { compilerOptions, pathsFolder: paths ? folder : undefined, path: configPath, lists }
}

function merge(base: Tsconfig, own: Tsconfig): Tsconfig {
  return {
    compilerOptions: { ...base.compilerOptions, ...own.compilerOptions },
    pathsFolder: own.pathsFolder ?? base.pathsFolder,
    path: own.path,
    lists: { ...base.lists, ...own.lists },
  }
}

/** The absolute paths that `paths` and `baseUrl` offer for a bare specifier, best first. */
export function mappedPaths(
  { compilerOptions: { paths, baseUrl }, pathsFolder }: Tsconfig,
  specifier: string,
): string[] {
  let targets = paths && Object.hasOwn(paths, specifier) ? paths[specifier] : undefined
  let longestPrefix = targets ? Infinity : -1
  for (const pattern in paths) {
    const [prefix, suffix] = pattern.split('*')
    if (suffix === undefined || prefix.length <= longestPrefix || specifier.length < prefix.length + suffix.length)
      continue
    if (!specifier.startsWith(prefix) || !specifier.endsWith(suffix)) continue
    longestPrefix = prefix.length
    targets = paths[pattern].map(target =>
      target.replace('*', () => specifier.slice(prefix.length, specifier.length - suffix.length)),
    )
  }
  const mapped = (targets ?? [])
    .filter(target => !target.endsWith('.d.ts'))
    .map(target => resolve(baseUrl ?? pathsFolder ?? '', target))
  return baseUrl ? [...mapped, resolve(baseUrl, specifier)] : mapped
}
