import { matches } from '../host/host.ts'
import type { Problems } from '../messages/message.ts'
import type { Module } from '../records/module.ts'
import type { Scanner } from '../scan/scanner.ts'
import type { Changes } from './changes.ts'
import { projectPath } from '../paths.ts'

/** Lets the `onHotUpdate` hooks narrow or widen an update, in place. Gives the path of a file that asks for a reload. */
export async function consultPlugins(
  paths: Iterable<string>,
  changes: Changes,
  scanner: Scanner,
  problems: Problems,
): Promise<string | undefined> {
  const { host, dependents, modules, settings } = scanner
  const usersOf = (path: string): Module[] => [...(dependents.files.get(path) ?? [])]
  const lookUp = (name: string): Module[] =>
    [modules.get(name) ?? modules.get(projectPath(settings.root, name)) ?? usersOf(name)].flat()
  let reloadPath: string | undefined
  for (const path of host.onHotUpdate.length > 0 ? paths : []) {
    let affected = usersOf(path).filter(module => changes.scripts.has(module) || changes.sheets.has(module))
    for (const hook of host.onHotUpdate) {
      if (!matches(hook.options, { path, namespace: 'file' })) continue
      const result = await host.call(hook, { path, modules: affected.map(({ id }) => id) }, problems)
      if (result?.reload) reloadPath = path
      if (!result?.modules) continue
      const chosen = result.modules.flatMap(lookUp).filter(module => module.record)
      for (const module of affected) {
        if (chosen.includes(module)) continue
        // Pages get its new code all the same, for the next time that it runs.
        if (changes.scripts.delete(module) || changes.sheets.has(module)) changes.withheld.add(module)
        changes.sheets.delete(module)
      }
      for (const module of chosen) changes[module.record?.style ? 'sheets' : 'scripts'].add(module)
      affected = chosen
    }
  }
  return reloadPath
}
