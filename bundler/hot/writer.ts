import { isAbsolute, posix } from 'node:path'
import { inputMapOf } from '../compile/input-map.ts'
import { scriptMapOf } from '../compile/script-map.ts'
import { joinStyles, type JoinedStyles } from '../sheets/join.ts'
import { noProblems } from '../messages/message.ts'
import type { Settings } from '../options/settings.ts'
import { isInPackage } from '../paths.ts'
import { isLoaded, type LoadedModule } from '../records/module.ts'
import { countLines } from '../text/lines.ts'
import { composeMaps, mapEdits, stackMaps, tracerOf } from '../text/source-map.ts'
import type { OriginalPosition, SourceMap, Tracer } from '../text/source-map.ts'
import { DEFINE, editsFor, HEAD_LINES, writeDefinition } from './definition.ts'
import type { Plan } from '../scan/plan.ts'
import type { Urls } from './urls.ts'

const MOST_TRACERS = 16

/** Writes plans as code, and makes the source maps of that code when someone asks for them. */
export class Writer {
  readonly #settings: Settings
  readonly #urls: Urls
  readonly #startsByPack = new WeakMap<readonly Plan[], number[]>()
  /** The one that was used longest ago comes first. */
  readonly #tracers = new Map<Plan, Tracer>()

  constructor(settings: Settings, urls: Urls) {
    this.#settings = settings
    this.#urls = urls
  }

  /** A function that defines the modules. Maps expect one line before the definitions: its own, or the caller's. */
  pack(plans: readonly Plan[], lineBreak = '\n'): string {
    return `(${DEFINE}=>{${lineBreak}${plans.map(plan => this.definition(plan)).join('')}})`
  }

  definition(plan: Plan): string {
    const { record, module } = plan
    const isSheet = record.style && isLoaded(module) && this.#settings.environment === 'client'
    return writeDefinition(plan, this.#urls, isSheet ? this.sheet(module) : undefined)
  }

  /** Its sources are module ids. */
  packMap(plans: readonly Plan[]): SourceMap {
    const starts = this.#firstLines(plans)
    return stackMaps(plans.map((plan, at) => ({ line: starts[at], map: this.#moduleMap(plan) })))
  }

  /** Where a position in a pack comes from. A stack has many, so it maps only the module that holds it, and once. */
  trace(plans: readonly Plan[], line: number, column: number): OriginalPosition | undefined {
    const starts = this.#firstLines(plans)
    const at = starts.findLastIndex(start => start <= line)
    if (at < 0) return undefined
    const tracer = this.#tracers.get(plans[at]) ?? tracerOf(this.#moduleMap(plans[at]))
    this.#tracers.delete(plans[at])
    this.#tracers.set(plans[at], tracer)
    for (const [plan] of this.#tracers) if (this.#tracers.size > MOST_TRACERS) this.#tracers.delete(plan)
    return tracer(line - starts[at], column)
  }

  /** A sheet with all that it imports. */
  joined(module: LoadedModule): string {
    return this.#join(module, false).code
  }

  sheet(module: LoadedModule): string {
    return `${this.joined(module)}\n/*# sourceMappingURL=${this.#urls.ofSheet(module)}.map */\n`
  }

  sheetMap(module: LoadedModule): SourceMap | undefined {
    return this.#join(module, true).map
  }

  /** The map as a browser wants it: sources are URLs, and the debugger may step over packages. */
  serialise(map: SourceMap): string {
    const sources = map.sources.map(id => this.#urls.ofSource(id ?? ''))
    return JSON.stringify({
      ...map,
      sources,
      ignoreList: sources.flatMap((source, at) => (isInPackage(source) ? at : [])),
    })
  }

  /** The line of the pack on which each module's code starts. */
  #firstLines(plans: readonly Plan[]): number[] {
    let starts = this.#startsByPack.get(plans)
    let line = 1
    starts ??= plans.map(plan => {
      const start = line + HEAD_LINES
      line += countLines(writeDefinition(plan, this.#urls, undefined)) - 1
      return start
    })
    this.#startsByPack.set(plans, starts)
    return starts
  }

  #join(module: LoadedModule, sourcemap: boolean): JoinedStyles {
    return joinStyles(
      [module],
      { settings: this.#settings, sourcemap, urlOf: asset => this.#urls.ofAsset(asset) },
      noProblems(),
    )
  }

  #moduleMap(plan: Plan): SourceMap {
    const { record, module } = plan
    const own = mapEdits(record.script.code, editsFor(plan, this.#urls), module.id)
    if (!/^[jt]sx?$/.test(record.loader)) return own
    const steps = [
      own,
      scriptMapOf({ id: module.id, record }, this.#settings),
      fromRoot(inputMapOf({ ...module, record }), module.id),
    ]
    return composeMaps(steps.filter(step => step !== undefined))
  }
}

/** An earlier map names files from the module's folder, and a pack's map names them as ids do. */
function fromRoot(map: SourceMap | undefined, id: string): SourceMap | undefined {
  const isRelative = (source: string): boolean => source !== id && !isAbsolute(source) && !URL.canParse(source)
  const move = (source: string | null): string | null =>
    source && isRelative(source) ? posix.join(posix.dirname(id), source) : source
  return map && { ...map, sources: map.sources.map(move) }
}
