import { hash } from 'node:crypto'
import { DiskCache } from '../cache/cache.ts'
import { compile, isScript } from '../compile/compile.ts'
import type { Compiled, CompileInput, Transpiled } from '../compile/input.ts'
import { extend } from '../extend.ts'
import type { PluginHost } from '../host/host.ts'
import type { Settings } from '../options/settings.ts'
import { isInPackage } from '../paths.ts'
import type { Transformed } from '../records/contents.ts'
import { emptyReport, joinReports, isEmptyReport, type Report } from '../records/report.ts'
import { decodeText } from '../text/decode.ts'
import { Pacer } from './pacer.ts'
import { withoutSource, withSource } from './packing.ts'
import { Threads } from './threads.ts'

/** Other loaders do little but copy. */
const WORTH_CACHING = /^([jt]sx?|json|(\w+-)?css)$/

/** Runs the hooks of the `compiled` stage. */
export type LateTransform = (code: string, report: Report) => Promise<Transformed>

export interface Compilation extends Compiled {
  /** The same input would give the same again. */
  readonly isRepeatable: boolean
}

/** Takes a module through the pure steps, from the disk cache or on any thread, and calls the hooks between them. */
export class Compiler {
  readonly cache: DiskCache | undefined
  /** Under `start` there are none: the browser needs the other cores. */
  readonly threads: Threads | undefined
  readonly #settings: Settings
  readonly #isWorthCaching: (loader: string) => boolean
  readonly #pacer = new Pacer()

  constructor(settings: Settings, host: PluginHost) {
    this.#settings = settings
    const hooks = host.onTransform.filter(({ options }) => options.stage === 'compiled')
    const hookFacts = hooks.map(({ plugin, options }) => [plugin, options])
    // What a function of the user's gives cannot be known from its text.
    const isOpaque = Object.values(settings.cssModules ?? {}).some(value => typeof value === 'function')
    this.#isWorthCaching = loader => WORTH_CACHING.test(loader) && !(isOpaque && loader.endsWith('css'))
    this.cache = settings.cache ? new DiskCache(settings, hookFacts) : undefined
    this.threads = settings.linker === 'static' ? new Threads(settings) : undefined
  }

  /** With the settings and the hooks of the `compiled` stage, it identifies all that goes into a record. */
  keyOf(input: CompileInput): string {
    const { id, loader, moduleType, compilerOptions, references, maps, resolveDir, isFromDisk, injected } = input
    const { root } = this.#settings
    const folder = resolveDir.startsWith(root) ? `\0${resolveDir.slice(root.length)}` : resolveDir
    const facts = [id, loader, moduleType, compilerOptions, references, maps, folder, isFromDisk, injected]
    return hash('sha1', hash('sha1', input.contents) + JSON.stringify(facts) + input.pausesAt.join(), 'base64')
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
    const { record, problems: last } = await this.#step(input, laterKey, resumed)
    const problems = joinReports(first.problems, hooks, last)
    const isRepeatable = transformed.isRepeatable && !hooks.hasAdditions && watchesNothing(problems)
    // Next time the hooks need not run at all.
    if (isRepeatable && isEmptyReport(problems)) this.#keep(input.id, key, input, { record, problems })
    return { record, problems, isRepeatable }
  }

  #step(input: CompileInput, key: string, resumed?: Transpiled): Promise<Compiled> {
    // Packages have the longest chains of imports, and each link would otherwise wait for a whole level of the app.
    return this.#pacer.run(() => this.#recallOrCompile(input, key, resumed), isInPackage(input.id))
  }

  async #recallOrCompile(input: CompileInput, key: string, resumed: Transpiled | undefined): Promise<Compiled> {
    const stored = this.#isWorthCaching(input.loader ?? '') && (this.cache?.get(key) as Stored | undefined)
    if (stored) return unpacked(extend(stored, { problems: emptyReport() }), input)
    const fromThread = isScript(input.loader) && (await this.threads?.offer(withText(input), resumed))
    const compiled = fromThread ? unpacked(fromThread, input) : await compile(input, this.#settings, resumed)
    // A record with messages, or one that depends on other files, is made anew each time.
    if (isEmptyReport(compiled.problems)) this.#keep(resumed ? `${input.id}\0` : input.id, key, input, compiled)
    return compiled
  }

  #keep(
    owner: string,
    key: string,
    { loader = 'default', contents }: CompileInput,
    { record, paused }: Compiled,
  ): void {
    const stored = (): Stored => ({ record: record && withoutSource(record), paused })
    if (this.#isWorthCaching(loader)) this.cache?.set(owner, key, stored, contents.length)
  }
}

type Stored = Omit<Compiled, 'problems'>

const watchesNothing = ({ watchFiles, watchDirs }: Report): boolean => watchFiles.length + watchDirs.length === 0

/** A clone of a small buffer would take along the whole pool that it is a part of. */
const withText = (input: CompileInput): CompileInput => extend(input, { contents: decodeText(input.contents) })

const unpacked = (compiled: Compiled, { contents }: CompileInput): Compiled =>
  compiled.record ? extend(compiled, { record: withSource(compiled.record, decodeText(contents)) }) : compiled
