import type { Script } from '../records/script.ts'
import { locateInScript } from '../compile/locate.ts'
import { problem, type Message } from '../messages/message.ts'
import { didYouMean } from '../messages/suggest.ts'
import type { Settings } from '../options/settings.ts'
import { isLoaded, type LoadedModule } from '../records/module.ts'
import { usedBindings } from '../scan/plan.ts'

const ownNamesByScript = new WeakMap<Script, ReadonlySet<string>>()

export function ownExportNames(script: Script): ReadonlySet<string> {
  let names = ownNamesByScript.get(script)
  if (!names)
    ownNamesByScript.set(
      script,
      (names = new Set([...script.localExports, ...script.reexports].map(({ name }) => name))),
    )
  return names
}

/** An import of a name that does not exist fails a build, so it must not pass for `undefined` here. */
export function findMissingExports(module: LoadedModule, settings: Settings): Message[] {
  const { script, loader } = module.record
  // In TypeScript, a name that is only passed on may be a type.
  const wanted = [...usedBindings(module), ...(loader.startsWith('ts') ? [] : script.reexports)]
  return wanted.flatMap(({ importIndex, imported, start, end }) => {
    const target = module.targets[importIndex]
    if (imported === null || !isLoaded(target) || mayExport(target, imported)) return []
    const location = locateInScript(module, { start, end }, settings)
    const suggestions = didYouMean(imported, ownExportNames(target.record.script))
    return problem('missing-export', `"${target.id}" has no export named "${imported}"`, location, ...suggestions)
  })
}

function mayExport(module: LoadedModule, name: string): boolean {
  const sources = new Set([module])
  for (const { record, targets } of sources) {
    if (record.script.format !== 'esm' || ownExportNames(record.script).has(name)) return true
    for (const index of name === 'default' ? [] : record.script.starExports) {
      const target = targets[index]
      if (!isLoaded(target)) return true
      sources.add(target)
    }
  }
  return false
}
