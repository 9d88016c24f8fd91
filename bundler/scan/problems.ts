import { locateImport } from '../compile/locate.ts'
import type { Message, Problems } from '../messages/message.ts'
import type { Settings } from '../options/settings.ts'
import { isLoaded, type Module } from './module.ts'

/** A module's problems. Those with no place of their own, such as a missing loader, point at an import of it. */
export function placedProblems(module: Module, settings: Settings): Problems {
  const { errors, warnings } = module.problems
  if (errors.length + warnings.length === 0) return module.problems
  const [importer] = [...module.importers].filter(isLoaded).sort((a, b) => (a.id < b.id ? -1 : 1))
  const record = importer?.record.imports[importer.targets.indexOf(module)]
  const place = (message: Message): Message =>
    message.location || !record ? message : { ...message, location: locateImport(importer, record, settings) }
  return { errors: errors.map(place), warnings: warnings.map(place) }
}
