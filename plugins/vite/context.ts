// The `this` of a hook, and what becomes of all that the hook tells through it.
import { readFileSync } from 'node:fs'
import * as fs from 'node:fs/promises'
import { dirname, isAbsolute, resolve } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import {
  lineAndColumn,
  lineStarts,
  locateAt,
  mapEdits,
  parseScript,
  projectPath,
  type Location,
  type PartialMessage,
  type Untyped,
} from '../../bundler/public.ts'
import { lacking, type ViteHost } from './host.ts'
import { withoutQuery } from './ids.ts'
import { handlerOf, type ViteConfig, type VitePlugin } from './project.ts'

export interface Told {
  readonly errors: PartialMessage[]
  readonly warnings: PartialMessage[]
  readonly watchFiles: string[]
}

export const nothingTold = (): Told => ({ errors: [], warnings: [], watchFiles: [] })

/** The module that a hook is called for. */
interface Subject {
  readonly id: string
  readonly code?: string
}

/** Calls a hook. What it throws, warns of or watches goes into `told`. */
export async function callHook(
  host: ViteHost,
  plugin: VitePlugin,
  name: string,
  args: readonly unknown[],
  told: Told,
  subject?: Subject,
): Promise<Untyped> {
  try {
    return plugin[name]
      ? await handlerOf(plugin[name]).apply(new Context(host, plugin, told, subject), [...args])
      : undefined
  } catch (error) {
    return void told.errors.push({
      ...messageOf(error, host, subject),
      id: 'plugin-threw',
      pluginName: plugin.name,
      detail: error,
    })
  }
}

function messageOf(log: Untyped, host: ViteHost, subject: Subject | undefined): PartialMessage {
  const [text, ...rest] = stripVTControlCharacters(String(log?.message ?? log))
    .trim()
    .split('\n')
  const location = locationOf(Object(log), host, subject)
  const id: string | undefined = log?.id ?? subject?.id
  const notes = [
    rest.join('\n').trim(),
    !location && log?.frame && stripVTControlCharacters(String(log.frame)),
    !location && id && `This is about ${projectPath(host.ids.root, id.replace('\0', ''))}.`,
  ]
  return { text, location, notes: notes.filter(Boolean).map(note => ({ text: note })) }
}

function locationOf({ loc, pos, id }: Untyped, host: ViteHost, subject: Subject | undefined): Location | null {
  const path = withoutQuery(String(loc?.file ?? id ?? subject?.id ?? ''))
  const line = loc?.line ?? loc?.start?.line
  try {
    const text =
      subject?.code !== undefined && withoutQuery(subject.id) === path && !loc?.file
        ? subject.code
        : readFileSync(path, 'utf8')
    const place = line
      ? { line: line - 1, column: loc.column ?? loc.start?.column ?? 0 }
      : typeof pos === 'number' && lineAndColumn(lineStarts(text), pos)
    return place ? locateAt({ name: projectPath(host.ids.root, path), text }, place.line, place.column, 0) : null
  } catch {
    return null
  }
}

/** Its functions need no `this`, for plugins hand them around. */
class Context {
  readonly #host: ViteHost
  readonly #plugin: VitePlugin
  readonly #told: Told
  readonly #subject: Subject | undefined
  readonly environment: ViteConfig
  readonly meta: ViteConfig
  readonly fs = fs

  constructor(host: ViteHost, plugin: VitePlugin, told: Told, subject: Subject | undefined) {
    this.#host = host
    this.#plugin = plugin
    this.#told = told
    this.#subject = subject
    this.environment = host.environment
    this.meta = host.environment.meta
  }

  debug = (): void => {}
  info = (log: Untyped): void => this.#host.config.logger.info(`[${this.#plugin.name}] ${textOf(log)}`)
  warn = (log: Untyped, position?: Untyped): void => {
    const message = messageOf(placed(typeof log === 'function' ? log() : log, position), this.#host, this.#subject)
    this.#told.warnings.push({ ...message, pluginName: this.#plugin.name })
  }
  error = (log: Untyped, position?: Untyped): never => {
    throw placed(log, position)
  }

  addWatchFile = (path: string): void => {
    if (path[0] !== '\0') this.#told.watchFiles.push(resolve(this.#host.ids.root, withoutQuery(path)))
  }
  getWatchFiles = (): string[] => [...this.#told.watchFiles]

  parse = (code: string, { lang, jsx }: Untyped = {}): unknown => {
    const { program, errors } = parseScript(code, { lang: lang ?? (jsx ? 'jsx' : 'js') })
    if (errors.length > 0) throw Object.assign(new SyntaxError(errors[0].message), { pos: errors[0].labels[0]?.start })
    return program
  }

  resolve = (source: string, importer?: string, options: Untyped = {}): Promise<ViteConfig | null> =>
    resolveAsVite(this.#host, source, importer, {
      ...options,
      plugin: options.skipSelf === false ? undefined : this.#plugin,
    })

  load = async ({ id }: { id: string }): Promise<ViteConfig | null> => {
    await this.#host.build.graph()?.load(this.#host.ids.toFull(id))
    return this.#host.infoOf(id)
  }
  getModuleInfo = (id: string): ViteConfig | null => this.#host.infoOf(id)
  getModuleIds = (): IterableIterator<string> =>
    Array.from(this.#host.build.graph()?.getModuleIds() ?? [], id => this.#host.ids.fromFull(id)).values()

  emitFile = (file: Untyped): string => this.#host.emitted.add(file)
  setAssetSource = (reference: string, source: string): void => this.#host.emitted.setSource(reference, source)
  getFileName = (reference: string): string => this.#host.emitted.pathOf(reference)

  /** It leads to the code that the hook was given, so a map that is built on it chains with the earlier ones. */
  getCombinedSourcemap = (): object => {
    const { id = '', code = '' } = this.#subject ?? {}
    const map = mapEdits(code, [], withoutQuery(id))
    return { ...map, toString: () => JSON.stringify(map) }
  }

  get cache(): object {
    return lacking('this.cache', 'get set has delete', this.#plugin.name)
  }
}

const textOf = (log: Untyped): string => (typeof log === 'function' ? textOf(log()) : (log?.message ?? log))

function placed(log: Untyped, position: Untyped): Error {
  const error = log instanceof Error ? log : Object.assign(new Error(textOf(log)), typeof log === 'object' && log)
  return position === undefined
    ? error
    : Object.assign(error, typeof position === 'number' ? { pos: position } : { loc: position })
}

/** Carries the `custom` option of `this.resolve()` to the plugins that are asked. */
export class CustomOptions {
  readonly custom: unknown

  constructor(custom: unknown) {
    this.custom = custom
  }
}

export async function resolveAsVite(
  { build, ids }: ViteHost,
  source: string,
  importer: string | undefined,
  { plugin, custom }: { plugin?: VitePlugin | undefined; custom?: unknown },
): Promise<ViteConfig | null> {
  const from = importer ? ids.keyOf(importer) : undefined
  const found = await build.resolve(source, {
    kind: 'import-statement',
    importer: from?.path,
    importerSuffix: from?.suffix || undefined,
    namespace: from?.namespace,
    resolveDir: from && isAbsolute(from.path) ? dirname(from.path) : ids.root,
    pluginName: plugin?.name,
    skipSelf: plugin !== undefined,
    pluginData: custom ? new CustomOptions(custom) : undefined,
  })
  const id = found.external ? found.path : found.path && ids.of(found)
  const rest = { meta: {}, attributes: {}, resolvedBy: 'devsrv', syntheticNamedExports: false }
  return id ? { ...rest, id, external: found.external, moduleSideEffects: found.sideEffects } : null
}
