import type { Plan } from '../scan/plan.ts'
import { noChanges, type Changes } from './changes.ts'
import { pathOf, type ResponderSources } from './responder.ts'
import type { Visit } from './visit.ts'

/** What a browser that was served `before` lacks of `now`. Where it cannot be told module by module, that is every page. */
export function changesBetween(before: Visit, now: Visit | undefined, sources: ResponderSources): Changes {
  const { rounds, packs, writer } = sources
  const changes = noChanges()
  if (!now || outlineOf(before) !== outlineOf(now)) {
    for (const entry of rounds.graph.entries) if (before.pages.includes(pathOf(entry))) changes.pages.add(entry.module)
    return changes
  }
  const served = [...before.packs]
  for (const [index, name] of [...now.packs.keys()].entries()) {
    if (name === served[index][0]) continue
    const code = String(served[index][1])
    const compare = (plan: Plan): void => {
      const definition = writer.definition(plan)
      if (code.includes(definition)) return
      if (plan.record.style) changes.sheets.add(plan.module)
      // A sheet's text is on the first line, and the names of its classes come after that.
      if (!plan.record.style || !code.includes(definition.slice(definition.indexOf('\n'))))
        changes.scripts.add(plan.module)
    }
    packs.find(name)?.plans.forEach(compare)
  }
  return changes
}

/** All but the contents of the packs. */
function outlineOf({ texts, packs, layouts }: Visit): string {
  const outline = JSON.stringify([texts, layouts.map(({ ids }) => ids)])
  return [...packs.keys()].reduce((text, name, index) => text.replaceAll(name, String(index)), outline)
}
