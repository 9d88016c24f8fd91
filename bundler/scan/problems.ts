import { locateImport } from '../compile/locate.ts'
import type { Message, Problems } from '../messages/message.ts'
import type { Settings } from '../options/settings.ts'
import { NODE_BUILTIN } from '../resolve/explain.ts'
import { isLoaded, type Module } from '../records/module.ts'
import { excused, surelyRuns } from './leniency.ts'

/** A module's problems. Those with no place of their own, such as a missing loader, point at an import of it. */
export function placedProblems(module: Module, settings: Settings): Problems {
  const { errors, warnings } = module.problems
  if (errors.length + warnings.length === 0) return module.problems
  const [importer] = [...module.importers].filter(isLoaded).sort(byId)
  const record = importer?.record.imports[importer.targets.indexOf(module)]
  const place = (message: Message): Message =>
    message.location || !record ? message : { ...message, location: locateImport(importer, record, settings) }
  const withChain = (message: Message): Message => {
    if (message.id !== NODE_BUILTIN || !importer) return message
    return {
      ...message,
      notes: [{ text: `It is reached by ${chainTo(module).join(' → ')}`, location: null }, ...message.notes],
    }
  }
  const ofNode = settings.lenientImports ? errors.filter(({ id }) => id === NODE_BUILTIN) : []
  const harmless = ofNode.length > 0 && !surelyRuns(module) ? ofNode : []
  return {
    errors: errors
      .filter(error => !harmless.includes(error))
      .map(place)
      .map(withChain),
    warnings: [...warnings, ...harmless.map(excused)].map(place),
  }
}

/** The ids along a shortest chain of imports from a module that nothing imports. */
function chainTo(module: Module): string[] {
  const towards = new Map<Module, Module | undefined>([[module, undefined]])
  let start: Module | undefined
  for (start of towards.keys()) {
    if (start.importers.size === 0) break
    for (const importer of [...start.importers].sort(byId)) if (!towards.has(importer)) towards.set(importer, start)
  }
  const chain: string[] = []
  for (let at = start; at; at = towards.get(at)) chain.push(at.id)
  return chain
}

const byId = (a: Module, b: Module): number => (a.id < b.id ? -1 : 1)
