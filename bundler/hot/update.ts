import type { UpdateMessage } from '../../client-runtime/protocol.ts'
import { isLoaded, type Module } from '../records/module.ts'
import type { Changes } from './changes.ts'
import type { HotGraph } from './graph.ts'
import type { PastUpdate } from './history.ts'
import { BARE_CLIENT } from './responder.ts'
import { importsAs, isScriptImport } from '../scan/plan.ts'
import type { Urls } from './urls.ts'
import type { Writer } from './writer.ts'

/** New modules beyond this much code are left out of a message: the pages that need them fetch them as packs. */
const MOST_ADDED_LENGTH = 200_000

export interface UpdateContext {
  readonly graph: HotGraph
  readonly writer: Writer
  readonly urls: Urls
  /** For each module that a worker has loaded, the modules that give that worker's URL. */
  readonly workersByModule: WeakMap<Module, ReadonlySet<Module>>
}

export function writeUpdate(
  update: number,
  changes: Changes,
  expectsReload: boolean,
  context: UpdateContext,
): PastUpdate {
  const { graph, writer, urls } = context
  const isImported = (module: Module, test: typeof isScriptImport): boolean => {
    for (const importer of module.importers) if (importsAs(importer, module, test)) return true
    return graph.isEntry(module)
  }
  const isScript = (module: Module): boolean =>
    isImported(module, record => isScriptImport(record) || record.reference === 'module')
  const plansOf = (modules: Iterable<Module>) =>
    [...modules].filter(isScript).flatMap(module => graph.plans.get(module) ?? [])

  const changed = plansOf(changes.scripts)
  const added = plansOf(changes.added).filter(plan => plan.record.loader !== 'html')
  const addedLength = added.reduce((sum, plan) => sum + plan.record.script.code.length, 0)
  const plans = [...changed, ...plansOf(changes.withheld), ...(addedLength > MOST_ADDED_LENGTH ? [] : added)]
  const sheets = [...changes.sheets].filter(isLoaded)
  const linked = sheets.filter(sheet => isImported(sheet, record => record.reference === 'style'))

  const message: UpdateMessage = {
    type: 'update',
    update,
    changed: changed.map(plan => plan.module.id),
    code: plans.length > 0 ? writer.pack(plans) : '',
    url: `${urls.runtime}updates/${update}.js`,
    styles: Object.fromEntries(sheets.filter(isScript).map(sheet => [sheet.id, writer.sheet(sheet)])),
    links: linked.flatMap(sheet => (graph.isEntry(sheet) ? [urls.ofSource(sheet.id)] : [urls.ofSheet(sheet)])),
    pruned: changes.pruned,
    reload: reloadIds(changes, context),
    expectsReload,
  }
  return { message, plans }
}

function reloadIds({ pages, scripts }: Changes, { workersByModule }: UpdateContext): string[] {
  // A page with no module of its own does not know its id, so it reloads for any page.
  const ids = new Set([...pages].flatMap(({ id }) => [id, BARE_CLIENT]))
  // A page knows only the workers that it started itself, and those may have started others.
  const affected = new Set(scripts)
  for (const module of affected) {
    for (const host of workersByModule.get(module) ?? []) {
      ids.add(host.id)
      affected.add(host)
    }
  }
  return [...ids]
}
