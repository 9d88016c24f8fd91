// A scan keeps one core busy, and the browser needs about as long to compile the result. So a page that is asked for
// during the first scan is told of each pack as it fills, and the two work side by side.
import { setTimeout as delay } from 'node:timers/promises'
import type { PluginHost } from '../host/host.ts'
import { isLoaded, isModule, type LoadedModule, type Module } from '../records/module.ts'
import type { Plan } from '../scan/plan.ts'
import { postOrder } from '../records/traverse.ts'
import { shippedTargets } from './deliveries.ts'
import type { HotGraph } from './graph.ts'
import type { Packs } from './packs.ts'
import type { Urls } from './urls.ts'

/** How often it looks at what the scan has done. The scan's end is noticed at once. */
const INTERVAL_MS = 10

/** The page's own doctype then comes second, and browsers ignore it. */
const DOCTYPE = '<!doctype html>'
/** Links before these would change their meaning: an import map must come first, and a second head loses its attributes. */
const MUST_COME_FIRST = /importmap|<head\s+[^\s>]/i

interface Sources {
  readonly host: PluginHost
  readonly graph: HotGraph
  readonly packs: Packs
  readonly urls: Urls
}

export class HeadStart {
  readonly #from: Sources
  readonly #firstBuild: Promise<unknown>
  #isOver = false

  constructor(sources: Sources, firstBuild: Promise<unknown>) {
    this.#from = sources
    const end = (): boolean => (this.#isOver = true)
    this.#firstBuild = firstBuild.then(end, end)
  }

  /** HTML to send ahead of the page at `path`, until the scan ends. Unset if the page does not allow that. */
  async preludeFor(path: string): Promise<AsyncIterable<string> | undefined> {
    const { graph, host } = this.#from
    // Another plugin could make anything of the page.
    if (host.onHtml.some(({ plugin }) => !plugin.startsWith('devsrv:'))) return undefined
    while (!this.#isOver && graph.entries.length === 0) await this.#pause()
    const page = graph.entries.find(({ module, out }) => out === undefined && module.id === path)?.module
    if (!page) return undefined
    while (!this.#isOver && !graph.plans.has(page)) await this.#pause()
    const script = !this.#isOver && isLoaded(page) && firstScriptOf(page)
    return script ? this.#prelude(script) : undefined
  }

  /** It takes modules in the order of `prepareShipment`, so the packs are the same with or without it. */
  async *#prelude(script: Module): AsyncIterable<string> {
    const { graph, packs, urls } = this.#from
    const reached = new Set([...graph.injected, script])
    const told = new Set<string>()
    yield DOCTYPE
    for (const module of reached) {
      while (!this.#isOver && !this.#isReady(module)) {
        const names = packs.fullNames().filter(name => told.size < told.add(name).size)
        if (names.length > 0) yield names.map(name => linkTo(urls.ofPack(name))).join('')
        await this.#pause()
      }
      const plan = graph.plans.get(module)
      if (this.#isOver || !plan) return
      packs.place(script.id, plan)
      for (const target of shippedTargets(plan)) if (isModule(target)) reached.add(target)
    }
  }

  /** A stylesheet or a URL is written with what it refers to, which must be there too. */
  #isReady(module: Module): boolean {
    const { plans } = this.#from.graph
    const plan = plans.get(module)
    const dependencies = (other: Module): Plan['dependencies'] => plans.get(other)?.dependencies ?? []
    const needed = plan?.record.style || plan?.record.loader === 'url' ? postOrder([module], dependencies) : [module]
    return needed.every(other => plans.has(other) && other.problems.errors.length === 0)
  }

  #pause(): Promise<unknown> {
    return Promise.race([this.#firstBuild, delay(INTERVAL_MS)])
  }
}

function firstScriptOf({ record, targets }: LoadedModule): Module | undefined {
  const { loader, source, imports } = record
  const hasDoctype = source.trimStart().slice(0, DOCTYPE.length).toLowerCase() === DOCTYPE
  if (loader !== 'html' || !hasDoctype || MUST_COME_FIRST.test(source)) return undefined
  return targets.filter((_, index) => imports[index].reference === 'module').find(isModule)
}

const linkTo = (url: string): string =>
  `<link rel="modulepreload" href="${url.replace(/[&"]/g, mark => `&#${mark.charCodeAt(0)};`)}">`
