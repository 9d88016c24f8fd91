import { hash } from 'node:crypto'
import { isAbsolute } from 'node:path'
import { DiskCache } from '../cache/cache.ts'
import { compile, isScript } from '../compile/compile.ts'
import type { Compiled, CompileInput, Transpiled } from '../compile/input.ts'
import { extend } from '../extend.ts'
import type { PluginHost } from '../host/host.ts'
import type { Settings } from '../options/settings.ts'
import { isInPackage, projectPath } from '../paths.ts'
import type { Transformed } from '../records/contents.ts'
import { emptyReport, joinReports, isEmptyReport, type Report } from '../records/report.ts'
import { decodeText } from '../text/decode.ts'
import { Pacer } from './pacer.ts'
import { pack, unpack } from './packing.ts'
import { Threads } from './threads.ts'
import type { CompilerOptions } from '../options/tsconfig.ts'
import type { ForeseenPaths } from './thread.ts'

/** Other loaders do little but copy. */
const WORTH_CACHING = /^([jt]sx?|json|(\w+-)?css)$/

/** Runs the hooks of the `compiled` stage. */
export type LateTransform = (code: string, report: Report) => Promise<Transformed>

interface Step extends Compiled {
  readonly paths?: ForeseenPaths | undefined
}

export interface Compilation extends Step {
  /** The same input would give the same again. */
  readonly isRepeatable: boolean
}

/** Loading the CSS compiler on another thread pays only after this many sheets. */
const LEAST_SHEETS_FOR_THREADS = 8

/** Takes a module through the pure steps, from the disk cache or on any thread, and calls the hooks between them. */
export class Compiler {
  readonly cache: DiskCache | undefined
  /** Under `start` there are none: the browser needs the other cores, and their memory would not all come back. */
  readonly threads: Threads | undefined
  readonly #settings: Settings
  /** What a function of the user's gives cannot be known from its text, nor can another thread call it. */
  readonly #areSheetsOpaque: boolean
  readonly #pacer: Pacer
  readonly #optionHashes = new WeakMap<CompilerOptions, string>()
  #sheetCount = 0

  constructor(settings: Settings, host: PluginHost) {
    this.#settings = settings
    const hooks = host.onTransform.filter(({ options }) => options.stage === 'compiled')
    const hookFacts = hooks.map(({ plugin, options }) => [plugin, options])
    this.#areSheetsOpaque = Object.values(settings.cssModules ?? {}).some(value => typeof value === 'function')
    this.cache = settings.cache ? new DiskCache(settings, hookFacts) : undefined
    const cssModules = this.#areSheetsOpaque ? undefined : settings.cssModules
    this.threads = settings.linker === 'static' ? new Threads({ ...settings, cssModules }) : undefined
    this.#pacer = new Pacer(this.threads?.most ?? 0)
  }

  /** With the settings and the hooks of the `compiled` stage, it identifies all that goes into a record. */
  keyOf(input: CompileInput): string {
    const { id, loader, moduleType, compilerOptions, references, maps, resolveDir, isFromDisk, injected } = input
    const { root } = this.#settings
    const folder = isAbsolute(resolveDir) ? `/${resolveDir === root ? '' : projectPath(root, resolveDir)}` : resolveDir
    const rare = references || maps.length + injected.length > 0 ? JSON.stringify([references, maps, injected]) : ''
    let facts = `${id}\0${loader}\0${moduleType}\0${folder}\0${isFromDisk}\0${this.#hashOf(compilerOptions)}\0${rare}`
    for (const { source, flags } of input.pausesAt) facts += `\0${source}/${flags}`
    return hash('sha1', hash('sha1', input.contents) + facts, 'base64')
  }

  /** Those that only the resolver reads are left out, for they hold the project's place. */
  #hashOf(options: CompilerOptions): string {
    let digest = this.#optionHashes.get(options)
    if (digest === undefined) {
      digest = hash('sha1', JSON.stringify({ ...options, baseUrl: undefined, paths: undefined }), 'base64')
      this.#optionHashes.set(options, digest)
    }
    return digest
  }

  async compile(input: CompileInput, key: string, transform: LateTransform): Promise<Compilation> {
    const first = await this.#step(input, key)
    if (!first.paused) return extend(first, { isRepeatable: watchesNothing(first.problems) })

    const hooks = emptyReport()
    const transformed = await transform(first.paused.code, hooks)
    if (hooks.errors.length > 0)
      return { record: undefined, problems: joinReports(first.problems, hooks), isRepeatable: false }
    const code = decodeText(transformed.contents)
    const resumed = { ...first.paused, code, maps: [...first.paused.maps, ...transformed.maps] }
    const laterKey = hash('sha1', key + hash('sha1', code) + JSON.stringify(transformed.maps), 'base64')
    const { record, problems: last, paths } = await this.#step(input, laterKey, resumed)
    const problems = joinReports(first.problems, hooks, last)
    const isRepeatable = transformed.isRepeatable && !hooks.hasAdditions && watchesNothing(problems)
    // Next time the hooks need not run at all.
    if (isRepeatable && isEmptyReport(problems)) this.#keep(input.id, key, input, { record, problems })
    return { record, problems, paths, isRepeatable }
  }

  #step(input: CompileInput, key: string, resumed?: Transpiled): Promise<Step> {
    // Packages have the longest chains of imports, and each link would otherwise wait for a whole level of the app.
    return this.#pacer.run(
      () => this.#recall(input, key) ?? this.#compileAndKeep(input, key, resumed),
      isInPackage(input.id),
    )
  }

  #recall(input: CompileInput, key: string): Compiled | undefined {
    const packed = this.#isPortable(input) ? this.cache?.get(key) : undefined
    return packed === undefined ? undefined : unpack(packed, input, emptyReport())
  }

  async #compileAndKeep(input: CompileInput, key: string, resumed: Transpiled | undefined): Promise<Step> {
    const offer = this.#suitsThreads(input) ? this.threads?.offer({ input, resumed }) : undefined
    const answer = offer && (await offer)
    const compiled = answer
      ? unpack(answer.packed, input, answer.problems ?? emptyReport())
      : await compile(input, this.#settings, resumed)
    // A record with messages, or one that depends on other files, is made anew each time.
    if (isEmptyReport(compiled.problems))
      this.#keep(resumed ? `${input.id}\0` : input.id, key, input, answer?.packed ?? compiled)
    return answer?.paths ? extend(compiled, { paths: answer.paths }) : compiled
  }

  #suitsThreads(input: CompileInput): boolean {
    if (isScript(input.loader)) return true
    return input.loader !== 'json' && this.#isPortable(input) && ++this.#sheetCount > LEAST_SHEETS_FOR_THREADS
  }

  #isPortable({ loader = 'default' }: CompileInput): boolean {
    return WORTH_CACHING.test(loader) && !(this.#areSheetsOpaque && loader.endsWith('css'))
  }

  #keep(owner: string, key: string, input: CompileInput, value: Compiled | string): void {
    if (this.#isPortable(input))
      this.cache?.set(owner, key, () => (typeof value === 'string' ? value : pack(value)), input.contents.length)
  }
}

const watchesNothing = ({ watchFiles, watchDirs }: Report): boolean => watchFiles.length + watchDirs.length === 0
