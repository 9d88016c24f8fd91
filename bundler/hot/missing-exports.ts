import { locateInScript } from '../compile/locate.ts'
import { problem, type Message } from '../messages/message.ts'
import { didYouMean } from '../messages/suggest.ts'
import type { Settings } from '../options/settings.ts'
import { isLoaded, type LoadedModule } from '../records/module.ts'
import {
  defaultPassedOn,
  exporterOf,
  isPassedType,
  isTypeScript,
  ownExportNames,
  type KnownTypes,
} from '../scan/passed-types.ts'
import { usedBindings } from '../scan/plan.ts'

/** An import of a name that does not exist fails a build, so it must not pass for `undefined` here. */
export function findMissingExports(module: LoadedModule, settings: Settings, known: KnownTypes): Message[] {
  const asDefault = defaultPassedOn(module, settings)
  const used = usedBindings(module).filter(binding => binding !== asDefault)
  return [...used, ...(isTypeScript(module) ? [] : module.record.script.reexports)].flatMap((request, index) => {
    const { importIndex, imported, start, end } = request
    const target = module.targets[importIndex]
    if (imported === null || !isLoaded(target)) return []
    if (exporterOf(target, imported) && (index >= used.length || !isPassedType(target, imported, settings, known)))
      return []
    const location = locateInScript(module, { start, end }, settings)
    const others = [...ownExportNames(target.record.script)].filter(name => name !== imported)
    const text = `"${target.id}" has no export named "${imported}"`
    return problem('missing-export', text, location, ...didYouMean(imported, others))
  })
}
