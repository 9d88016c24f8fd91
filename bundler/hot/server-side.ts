import { existsSync } from 'node:fs'
import { isAbsolute, resolve } from 'node:path'
import type { ServerDelivery, ServerModule, ServerUpdate } from '../../client-runtime/definition.ts'
import { failure } from '../messages/failure.ts'
import { noProblems } from '../messages/message.ts'
import type { EntryPoint } from '../options/settings.ts'
import { isLoaded, isModule, type Module } from '../records/module.ts'
import { postOrder } from '../records/traverse.ts'
import type { Plan } from '../scan/plan.ts'
import type { Scanner } from '../scan/scanner.ts'
import type { BuildSetUp } from '../scan/set-up.ts'
import type { OriginalPosition } from '../text/source-map.ts'
import type { Changes } from './changes.ts'
import { idOf } from './definition.ts'
import { shippedTargets } from './deliveries.ts'
import { NO_UPDATE, Rounds, type Published } from './rounds.ts'
import type { HotReport, ServerSession, ServerSessionOptions } from './types.ts'
import type { Urls } from './urls.ts'
import { Writer } from './writer.ts'

/** A runner gives each module its own place, and finds what is only known at run time. */
const ONLY_FOR_BUNDLES = new Set(['bundled-dirname', 'unsupported-dynamic-import', 'unsupported-require-call'])

/** Delivers a graph's modules to one runner in Node, and its changes as updates. */
export class ServerSide implements ServerSession {
  readonly scanner: Scanner
  readonly #setUp: BuildSetUp
  readonly #options: ServerSessionOptions
  readonly #rounds: Rounds
  readonly #writer: Writer
  /** What the runner has asked for by name. */
  readonly #entries = new Map<string, { readonly point: EntryPoint; readonly id: string }>()
  readonly #points: EntryPoint[] = []
  /** What the runner has, and with each all that it imports. */
  readonly #delivered = new Map<string, Plan>()
  readonly #written = new WeakMap<Plan, ServerModule>()

  constructor(setUp: BuildSetUp, urls: Urls, options: ServerSessionOptions) {
    this.#setUp = setUp
    this.#options = options
    this.#writer = new Writer(setUp.settings, urls)
    const { watch } = options
    const report = ({ problems: { errors, warnings }, ...rest }: HotReport): void =>
      options.report?.({
        ...rest,
        problems: { errors, warnings: warnings.filter(({ id }) => !ONLY_FOR_BUNDLES.has(id)) },
      })
    this.#rounds = new Rounds(setUp, { watch, report, publish: changes => this.#publish(changes) }, this.#points)
    this.scanner = this.#rounds.scanner
  }

  filesChanged(paths: Iterable<string>, more?: () => Promise<Iterable<string>>): Promise<void> {
    // An entry whose file has gone must not stand as an error that holds every update back.
    for (const [name, { point }] of this.#entries) {
      if (!isAbsolute(point.in) || existsSync(point.in)) continue
      this.#entries.delete(name)
      this.#points.splice(this.#points.indexOf(point), 1)
    }
    return this.#rounds.filesChanged(paths, more)
  }

  enter(specifier: string): Promise<ServerDelivery> {
    return this.#rounds.whenIdle(async () => {
      const id = this.#entries.get(specifier)?.id ?? (await this.#addEntry(specifier))
      return this.#ship(id, this.#rounds.graph.injected)
    })
  }

  fetch(id: string): Promise<ServerDelivery> {
    return this.#rounds.whenIdle(() => this.#ship(id, []))
  }

  forgetDelivered(): void {
    this.#delivered.clear()
  }

  trace(id: string, line: number, column: number): OriginalPosition | undefined {
    const plan = this.#delivered.get(id)
    return plan && this.#writer.trace([plan], line, column)
  }

  styles(): Promise<string> {
    const { graph } = this.#rounds
    const importsOf = (module: Module): Module[] => module.targets.filter(isModule).filter(each => graph.isActive(each))
    return this.#rounds.whenIdle(() =>
      postOrder(
        graph.entries.map(entry => entry.module),
        module => (module.record?.style ? [] : importsOf(module)),
      )
        .flatMap(module =>
          isLoaded(module) && module.record.style && this.#delivered.has(module.id) ? this.#writer.joined(module) : [],
        )
        .join('\n'),
    )
  }

  close(): Promise<void> {
    const { host, settings } = this.#setUp
    if (settings.environment === host.graphs.first) host.dispose()
    return this.#rounds.close()
  }

  async #addEntry(specifier: string): Promise<string> {
    const problems = noProblems()
    // Plugins expect to have been started before they resolve anything.
    if (this.#entries.size === 0) problems.errors.push(...(await this.#setUp.host.start()).errors)
    const module = await this.scanner.resolveEntry(specifier, problems)
    if (!module) throw failure(problems)
    const point = { in: specifier }
    this.#entries.set(specifier, { point, id: module.id })
    this.#points.push(point)
    await this.#rounds.run('request', () => this.#rounds.graph.loadEntries(), module.id)
    return module.id
  }

  async #ship(id: string, injected: readonly Module[]): Promise<ServerDelivery> {
    const rounds = this.#rounds
    const module = this.scanner.modules.get(id)
    const parts = module ? await rounds.activate(module) : []
    if (rounds.errors.length > 0) throw failure({ errors: [...rounds.errors] })
    if (!module) throw new Error(`"${id}" is no longer a part of the program`)
    return { id, ids: [...injected, ...parts].map(idOf), ...this.#missingFor([...injected, ...parts]) }
  }

  #missingFor(roots: Iterable<Module>, renewed?: ReadonlySet<Module>): Pick<ServerDelivery, 'modules' | 'externals'> {
    const modules: ServerModule[] = []
    const externals: Record<string, string> = {}
    const reached = new Set(roots)
    for (const module of reached) {
      const plan = this.#rounds.graph.plans.get(module)
      if (!plan || (this.#delivered.has(module.id) && !renewed?.has(module))) continue
      this.#delivered.set(module.id, plan)
      modules.push(this.#write(plan))
      for (const target of shippedTargets(plan)) {
        if (target.external) externals[idOf(target)] = target.path
        else reached.add(target)
      }
    }
    return { modules, externals }
  }

  #write(plan: Plan): ServerModule {
    let written = this.#written.get(plan)
    if (written) return written
    const { id, key } = plan.module
    const { root } = this.#setUp.settings
    const file = key.namespace === 'file' ? key.path : resolve(root, id.replace(/[^\w.-]/g, '_'))
    let code = this.#writer.pack([plan])
    if (this.#options.inlinesMaps) {
      const map = this.#writer.packMap([plan])
      const text = JSON.stringify({ ...map, sources: map.sources.map(source => resolve(root, source ?? '')) })
      code += `\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(text).toString('base64')}`
    }
    this.#written.set(plan, (written = { id, file, suffix: key.suffix, code }))
    return written
  }

  async #publish({ scripts, withheld, sheets, pruned }: Changes): Promise<Published> {
    const isDelivered = ({ id }: Module): boolean => this.#delivered.has(id)
    const renewed = new Set([...scripts, ...withheld].filter(isDelivered))
    const restyles = sheets.size > 0 || pruned.some(id => this.#delivered.get(id)?.record.style)
    const changed = [...scripts].filter(isDelivered).map(idOf)
    const gone = pruned.filter(id => this.#delivered.delete(id))
    if (renewed.size + gone.length === 0 && !restyles) return NO_UPDATE
    const update: ServerUpdate = { changed, pruned: gone, restyles, ...this.#missingFor(renewed, renewed) }
    await this.#options.update(update)
    return { ...NO_UPDATE, changed }
  }
}
