// `watchChange`, `handleHotUpdate` and `hotUpdate`.
import { readFile } from 'node:fs/promises'
import { normalize } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import { projectPath } from '../../bundler/public.ts'
import { callHook, nothingTold, type Told } from './context.ts'
import type { ViteHost } from './host.ts'
import { rankOf } from './modules.ts'
import type { ViteConfig, VitePlugin } from './project.ts'
import type { FileEvent, FileEvents } from './watcher.ts'

/** A plugin that invalidates modules by hand may compile them with a watcher of its own, which hears of a save later. */
const OWN_WATCHER_MS = 60

const hookOf = (plugin: VitePlugin): string => (plugin.hotUpdate ? 'hotUpdate' : 'handleHotUpdate')

/** Vite's hooks choose the modules of an update before those are compiled again, and devsrv's after. */
export function setUpHotHooks(host: ViteHost, watcher: FileEvents): void {
  const { build, ids } = host
  const all = [...host.environments.values()].flatMap((environment): VitePlugin[] => environment.plugins)
  const hasHooks = all.some(plugin => plugin.hotUpdate || plugin.handleHotUpdate || plugin.watchChange)
  if (hasHooks) watcher.start()
  const events = new Map<string, FileEvent[]>()
  build.onChange(paths => {
    const found = watcher.take(paths)
    for (const name of hasHooks ? host.environments.keys() : [])
      if (build.graph(name)) events.set(name, [...(events.get(name) ?? []), ...found])
  })
  if (!hasHooks) return

  /** By environment and file: the modules that the hooks want run again, where that is not simply the file's. */
  const choices = new Map<string, readonly string[]>()
  build.onBeforeUpdate(async () => {
    const told = nothingTold()
    for (const event of events.get(build.environment)?.splice(0) ?? []) {
      const key = `${build.environment} ${normalize(event.file)}`
      const invalidated = (host.invalidated = new Set<string>())
      const chosen = await choose(host, event, told).finally(() => (host.invalidated = undefined))
      if (invalidated.size > 0) await delay(OWN_WATCHER_MS)
      const fullIds = chosen?.flatMap(node => (node?.id ? ids.toFull(node.id) : []))
      // An update that an error held back has yet to reach the pages.
      if (fullIds) choices.set(key, [...(choices.get(key) ?? []), ...fullIds])
      else choices.delete(key)
      for (const id of fullIds ?? []) if (!id.startsWith(event.file)) build.graph()?.invalidate(id)
    }
    return told
  })
  build.onHotUpdate({ filter: /(?:)/ }, ({ path, modules }) => {
    const key = `${build.environment} ${path}`
    const chosen = choices.get(key)
    choices.delete(key)
    if (!chosen) return undefined
    // A module that only watches the file, as Tailwind's sheet does, is not among those that the hooks were shown.
    const own = projectPath(ids.root, path)
    const watchers = modules.filter(id => id !== own && !id.startsWith(`${own}?`))
    return { modules: [...chosen, ...(chosen.length > 0 || watchers.length < modules.length ? watchers : [])] }
  })
}

async function choose(host: ViteHost, { type, file }: FileEvent, told: Told): Promise<ViteConfig[] | undefined> {
  const { environment, server, build } = host
  const plugins: VitePlugin[] = environment.plugins
  const isFirst = environment === host.environments.values().next().value
  for (const plugin of isFirst ? plugins : [])
    await callHook(host, plugin, 'watchChange', [file, { event: type }], told)

  const own: ViteConfig[] = [...(environment.moduleGraph.getModulesByFile(normalize(file)) ?? [])]
  // A hook may ask for the new code of these.
  if (plugins.some(plugin => plugin.hotUpdate)) for (const { id } of own) build.graph()?.invalidate(host.ids.toFull(id))
  const context = { type, file, timestamp: Date.now(), modules: own, server, read: () => readSaved(file) }
  // The older hook is called once, for changes alone.
  const callers = plugins.filter(plugin => plugin.hotUpdate || (plugin.handleHotUpdate && isFirst && type === 'update'))
  let isChosen = false
  for (const plugin of callers.sort((a, b) => rankOf(a, hookOf(a)) - rankOf(b, hookOf(b)))) {
    const answer = await callHook(host, plugin, hookOf(plugin), [{ ...context }], told)
    if (!Array.isArray(answer)) continue
    context.modules = answer
    isChosen = true
  }
  return isChosen ? context.modules : undefined
}

/** Editors truncate before they write, so an empty read is tried once more. */
async function readSaved(file: string): Promise<string> {
  return (await readFile(file, 'utf8')) || (await delay(20).then(() => readFile(file, 'utf8')))
}
