import { propagate, type UpdateGraph } from '../../client-runtime/boundaries.ts'
import type { Shape } from '../../client-runtime/definition.ts'
import type { Module } from '../records/module.ts'
import { idOf, shapeOf } from './definition.ts'
import type { HotGraph } from './graph.ts'
import { ownExportNames } from '../scan/passed-types.ts'
import { embeds, importsAs, isScriptImport, runsFirst, type Plan } from '../scan/plan.ts'

/** How the graph differs from what pages have. */
export interface Changes {
  /** Modules to run again. */
  readonly scripts: Set<Module>
  /** Stylesheets whose joined text is new. */
  readonly sheets: Set<Module>
  readonly pages: Set<Module>
  /** Modules that no page has yet. */
  readonly added: Set<Module>
  /** Changed, but a plugin has said not to run them again. */
  readonly withheld: Set<Module>
  readonly pruned: string[]
}

export const noChanges = (): Changes => ({
  scripts: new Set(),
  sheets: new Set(),
  pages: new Set(),
  added: new Set(),
  withheld: new Set(),
  pruned: [],
})

export interface Forecast {
  readonly paths: string[][]
  readonly reloadChain: string[] | undefined
}

/** Remembers what pages have of each module. It goes by id, so a file that goes and comes back is no change. */
export class ChangeTracker {
  readonly #shipped = new Map<string, Plan>()
  readonly #touched = new Set<string>()
  /** Delivered to a page while an error held updates back, so pages may have either version. */
  readonly #deliveredEarly = new Map<string, Set<Plan>>()

  touch(id: string): void {
    this.#touched.add(id)
  }

  noteDelivery(plans: readonly Plan[]): void {
    for (const plan of this.#touched.size > 0 ? plans : []) {
      const { id } = plan.module
      if (this.#touched.has(id)) this.#deliveredEarly.set(id, (this.#deliveredEarly.get(id) ?? new Set()).add(plan))
    }
  }

  take(planOf: (id: string) => Plan | undefined): Changes {
    const changes = noChanges()
    const differing = new Set<Module>()
    for (const id of this.#touched) {
      const plan = planOf(id)
      const inPages = [this.#shipped.get(id) ?? [], ...(this.#deliveredEarly.get(id) ?? [])].flat()
      if (!plan) {
        this.#shipped.delete(id)
        if (inPages.length > 0) changes.pruned.push(id)
        continue
      }
      this.#shipped.set(id, plan)
      if (inPages.length === 0) changes.added.add(plan.module)
      if (inPages.some(before => !isSame(before, plan))) differing.add(plan.module)
      if (plan.record.style && inPages.some(before => !hasSameScript(before, plan))) changes.scripts.add(plan.module)
    }
    this.#touched.clear()
    this.#deliveredEarly.clear()

    for (const module of differing) {
      changes[module.record?.style ? 'sheets' : module.record?.loader === 'html' ? 'pages' : 'scripts'].add(module)
      for (const importer of module.record?.style || module.record?.isValue ? module.importers : []) {
        if (importsAs(importer, module, embeds)) differing.add(importer)
      }
    }
    return changes
  }
}

const targetIds = ({ targets }: Plan): string => targets.map(target => target && idOf(target)).join('\n')
const importIds = ({ imports }: Plan): string => [...imports.keys()].map(idOf).join('\n')

function hasSameScript(a: Plan, b: Plan): boolean {
  return a.record.script.code === b.record.script.code && importIds(a) === importIds(b)
}

function isSame(a: Plan, b: Plan): boolean {
  const [before, after] = [a.record, b.record]
  const hasSameAsset =
    before.asset && after.asset ? Buffer.compare(before.asset, after.asset) === 0 : before.asset === after.asset
  const hasSameText = before.source === after.source && before.script.format === after.script.format
  return hasSameAsset && hasSameText && hasSameScript(a, b) && targetIds(a) === targetIds(b)
}

/** What pages will do with an update, going by the `accept` calls in the code. */
export function forecast(graph: HotGraph, scripts: Iterable<Module>): Forecast {
  const hasEntryImport = (importer: Module, module: Module): boolean =>
    importsAs(importer, module, record => isScriptImport(record) || record.reference === 'module')
  const shapes = new Map<Module, Shape>()
  const view: UpdateGraph<Module> = {
    importersOf: module => [...module.importers].filter(importer => hasEntryImport(importer, module)),
    isEntry: module => graph.isEntry(module),
    acceptsItself: module => module.record?.script.acceptsItself ?? false,
    accepts: (importer, module) => importsAs(importer, module, record => record.weak === true),
    shapeOf: module => {
      const plan = graph.plans.get(module)
      if (plan && !shapes.has(module)) shapes.set(module, shapeOf(plan))
      return shapes.get(module)
    },
    exportsOf: ({ record }) => (record ? [...ownExportNames(record.script)] : []),
    loads: (importer, module) => importsAs(importer, module, record => !runsFirst(record) && !record.weak),
  }
  const ids = (modules: readonly Module[]): string[] => modules.map(({ id }) => id)
  const paths: string[][] = []
  const passedOn = new Set<Module>()
  const declined = new Map<Module, string[]>()
  for (let starts = [...scripts]; starts.length + declined.size > 0; starts = []) {
    const { boundaries, deadEnd, chainTo } = propagate(view, starts, declined)
    declined.clear()
    for (const { owner, accepted } of boundaries) {
      paths.push(ids(owner === accepted ? chainTo(owner) : [...chainTo(accepted), owner]))
      const names = owner === accepted ? owner.record?.script.acceptedExports : undefined
      const others = names ? view.exportsOf(owner).filter(name => !names.includes(name)) : []
      if (others.length > 0 && passedOn.size < passedOn.add(owner).size) declined.set(owner, others)
    }
    if (deadEnd) return { paths, reloadChain: ids(chainTo(deadEnd)) }
  }
  return { paths, reloadChain: undefined }
}
