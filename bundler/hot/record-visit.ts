import { isLoaded, isModule, type LoadedModule } from '../records/module.ts'
import type { Plan } from '../scan/plan.ts'
import { History } from './history.ts'
import { layoutOf, type JoinedPack } from './packs.ts'
import { pathOf, Responder, type ResponderSources } from './responder.ts'
import type { Urls } from './urls.ts'
import type { Requests, Visit } from './visit.ts'
import { RUNTIME_PATH } from '../../client-runtime/protocol.ts'
import { isInPackage } from '../paths.ts'

/** Stands for the id of the session that will serve the visit. */
export const ANY_SESSION = '00000000-0000-0000-0000-000000000000'

export const LOAD_PATH = `${RUNTIME_PATH}load.js`

/** A page numbers its requests, to which the answers are the same. */
export const searchOf = (query: URLSearchParams): string =>
  String(new URLSearchParams([...query].filter(([name]) => name !== 'request')))

export const textKey = (path: string, query: URLSearchParams): string =>
  path.startsWith(RUNTIME_PATH) ? `${path}?${searchOf(query)}` : path

export function pageAt(path: string, { rounds }: ResponderSources): LoadedModule | undefined {
  const module = rounds.graph.entries.find(entry => pathOf(entry) === path)?.module
  return isLoaded(module) && module.record.loader === 'html' ? module : undefined
}

/** Asks for pages as a browser would at the start of a session. Unset if they could not be served from a record. */
export async function recordVisit({ pages, loads }: Requests, sources: ResponderSources): Promise<Visit | undefined> {
  const { rounds, urls, host } = sources
  const shipped = new Set<Plan>()
  const packs = new Set<JoinedPack>()
  const responder = new Responder({
    ...sources,
    history: new History(),
    version: () => ({ session: ANY_SESSION, update: 0 }),
    async ship(...request) {
      const shipment = await sources.ship(...request)
      shipment.plans.forEach(plan => shipped.add(plan))
      for (const url of shipment.packUrls)
        packs.add(sources.packs.find(url.slice(urls.ofPack('').length)) as JoinedPack)
      return shipment
    },
  })
  const texts: Record<string, string> = {}
  const ask = async (path: string, search = ''): Promise<void> => {
    const query = new URLSearchParams(search)
    texts[textKey(path, query)] = String((await responder.find(path, query))?.contents)
  }
  for (const path of pages) {
    const page = pageAt(path, sources)
    const linked = page && linkedUrls(page, urls)
    if (!linked) return undefined
    await ask(path)
    for (const [written, search] of linked.map(url => url.slice(urls.base.length).split('?')))
      await ask(decodeURIComponent(written), search)
  }
  const { modules, dependents, settings } = rounds.scanner
  for (const search of loads) if (modules.has(new URLSearchParams(search).get('id') ?? '')) await ask(LOAD_PATH, search)
  if (rounds.errors.length > 0) return undefined
  // A pack that also holds the modules of another request would come out shorter in the next session.
  if ([...packs].some(({ plans }) => !plans.every(plan => shipped.has(plan)))) return undefined
  return {
    pages,
    loads,
    texts,
    folders: [...dependents.nearbyFolders(settings.root)].filter(folder => !isInPackage(folder)),
    outputs: [
      ...rounds.graph.entries.flatMap(entry => [pathOf(entry), entry.module.id]),
      ...host.additions.files.keys(),
    ],
    layouts: [...packs].map(layoutOf),
    packs: new Map([...packs].map(({ name, contents }) => [name, contents])),
  }
}

/** Unset for a page with no module, which could not learn that it is out of date. */
function linkedUrls(page: LoadedModule, urls: Urls): string[] | undefined {
  const targetsAs = (as: string): LoadedModule[] =>
    page.targets.filter((target, at) => isModule(target) && page.record.imports[at].reference === as).filter(isLoaded)
  const scripts = targetsAs('module').map(module => urls.ofEntry(module, page, 0))
  return scripts.length > 0 ? [...scripts, ...targetsAs('style').map(sheet => urls.ofSheet(sheet))] : undefined
}
