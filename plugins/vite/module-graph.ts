// The dev server's module graph as Vite shows it. A node is made when it is asked for.
import { withForwardSlashes } from '../../bundler/public.ts'
import { lacking, type ViteHost } from './host.ts'
import { isStyleId, withoutQuery } from './ids.ts'
import type { ViteConfig } from './project.ts'

/** With several environments, it shows a module of any as one node. */
export function moduleGraphOf(host: ViteHost, environments: readonly string[]): ViteConfig {
  const { build, ids } = host
  const nodes = new Map<string, ViteConfig>()
  const graphs = () => environments.flatMap(name => build.graph(name) ?? [])
  const infosOf = (id: string): ViteConfig[] => environments.flatMap(name => host.infoOf(id, name) ?? [])
  const nodesOf = (list: readonly string[]): Set<ViteConfig> => new Set(list.map(nodeOf))
  const allIds = (): string[] => graphs().flatMap(graph => Array.from(graph.getModuleIds(), id => ids.fromFull(id)))

  function nodeOf(id: string): ViteConfig {
    const related = (...lists: string[]): Set<ViteConfig> =>
      nodesOf(infosOf(id).flatMap(info => lists.flatMap(name => info[name] ?? [])))
    const node = nodes.get(id) ?? {
      id,
      url: ids.urlOf(id),
      file: withoutQuery(id),
      type: 'js',
      environment: environments[0],
      lastHMRTimestamp: 0,
      lastInvalidationTimestamp: 0,
      acceptedHmrDeps: new Set(),
      get info() {
        return infosOf(id)[0]
      },
      get meta() {
        return host.notesOf(id, environments[0]).meta
      },
      get importers() {
        return related('importers', 'dynamicImporters')
      },
      get importedModules() {
        return related('importedIds', 'dynamicallyImportedIds')
      },
      get isSelfAccepting() {
        return isStyleId(id) || /import\.meta\.hot\??\.accept(Exports)?\((?!\s*["'[])/.test(infosOf(id)[0]?.code ?? '')
      },
      get transformResult() {
        const code = infosOf(id)[0]?.code
        return typeof code === 'string' ? { code, map: null } : null
      },
    }
    nodes.set(id, node)
    return node
  }

  const getModuleById = (id: string): ViteConfig | undefined =>
    graphs().some(graph => graph.getModuleInfo(ids.toFull(id))) ? nodeOf(id) : undefined
  const byUrl = (url: string): ViteConfig | undefined => ids.candidatesFor(url).map(getModuleById).find(Boolean)
  function getModulesByFile(file: string): Set<ViteConfig> | undefined {
    const found = graphs().flatMap(graph => graph.idsOfFile(file).map(id => ids.fromFull(id)))
    const own = [...found, ...[...(host.loaded.get(withForwardSlashes(file)) ?? [])].filter(getModuleById)]
    return own.length > 0 ? nodesOf(own) : undefined
  }
  function invalidateModule(node: ViteConfig | undefined): void {
    if (node?.id) host.invalidated?.add(ids.toFull(node.id))
    for (const graph of node?.id ? graphs() : []) graph.invalidate(ids.toFull(node?.id))
  }
  /** Most plugins only look one key up, which must not cost a walk of the graph. */
  const mapBy = (get: (key: string) => unknown, keyOf: (id: string) => string): unknown => {
    const whole = (): Map<string, unknown> => new Map(allIds().map(id => [keyOf(id), get(keyOf(id))]))
    return new Proxy(new Map(), {
      get(_, name) {
        if (name === 'get' || name === 'has') return name === 'get' ? get : (key: string) => get(key) !== undefined
        const map = whole()
        const member: unknown = Reflect.get(map, name)
        return typeof member === 'function' ? member.bind(map) : member
      },
    })
  }

  return {
    ...lacking('moduleGraph', 'updateModuleInfo updateModuleTransformResult getModuleByEtag'),
    getModuleById,
    getModulesByFile,
    getModuleByUrl: async (url: string) => byUrl(url),
    ensureEntryFromUrl: async (url: string) => byUrl(url) ?? nodeOf(ids.candidatesFor(url)[0]),
    resolveUrl: async (url: string) => [url, (byUrl(url) ?? { id: ids.candidatesFor(url)[0] }).id, null],
    createFileOnlyEntry: nodeOf,
    invalidateModule,
    invalidateAll: () => nodesOf(allIds()).forEach(invalidateModule),
    onFileChange: (file: string) => getModulesByFile(file)?.forEach(invalidateModule),
    onFileDelete: (file: string) => getModulesByFile(file)?.forEach(invalidateModule),
    idToModuleMap: mapBy(getModuleById, id => id),
    urlToModuleMap: mapBy(byUrl, id => ids.urlOf(id)),
    fileToModulesMap: mapBy(getModulesByFile, withoutQuery),
  }
}
