import type { PluginHost } from '../../host/host.ts'
import { problem, type Problems } from '../../messages/message.ts'
import type { Settings } from '../../options/settings.ts'
import { describeGraph, fullIdOf } from '../../records/module-info.ts'
import type { Module, ModuleGraph } from '../../records/module.ts'
import { postOrder } from '../../records/traverse.ts'
import { loadsOf, type Analysis } from '../graph/order.ts'
import { isScript, isUnit, type Unit } from '../graph/unit.ts'
import { isNativeImport } from '../graph/units.ts'
import type { Root } from './chunk.ts'

/** What `manualChunks` says of each module that it names. */
export type ChunkNames = ReadonlyMap<Module, string>

export async function askManualChunks(
  graph: ModuleGraph,
  { manualChunks, splitting, root }: Settings,
  host: PluginHost,
  problems: Problems,
): Promise<ChunkNames> {
  const names = new Map<Module, string>()
  if (!manualChunks || !splitting) return names
  const byId = new Map<string, Module>(graph.modules.map(module => [fullIdOf(module.key), module]))
  if (typeof manualChunks === 'function') {
    const entries = new Set(graph.entries.map(entry => entry.module))
    const info = describeGraph(
      () => graph.modules,
      id => byId.get(id),
      module => entries.has(module),
    )
    for (const [id, module] of byId) {
      try {
        const name = module.record?.loader === 'html' ? undefined : manualChunks(id, info)
        if (typeof name === 'string' && name) names.set(module, name)
      } catch (error) {
        const text = `"manualChunks" threw for "${module.id}": ${(error as Error).message}`
        problems.errors.push({ ...problem('manual-chunks', text), detail: error })
        break
      }
    }
    return names
  }
  for (const [name, specifiers] of Object.entries(manualChunks)) {
    for (const specifier of specifiers) {
      const found = await host.resolve(specifier, { kind: 'import-statement', resolveDir: root })
      const module = byId.get(fullIdOf(found))
      if (module) names.set(module, name)
      else if (found.errors.length > 0)
        problems.errors.push(
          problem(
            'manual-chunks',
            `"manualChunks" lists "${specifier}", which is not found`,
            null,
            found.errors[0].text,
          ),
        )
    }
  }
  return names
}

/** A named chunk takes its modules, and then whatever they need that no other has taken. */
export function nameUnits(names: ChunkNames, roots: readonly Root[], analysis: Analysis): Map<Unit, string> {
  const named = new Map<Unit, string>()
  if (names.size === 0) return named
  const nameOf = (unit: Unit): string | undefined =>
    isScript(unit) ? names.get(unit.module) : isUnit(unit.source) ? names.get(unit.source.module) : undefined
  for (const { reach, unit: start, isEntry } of roots) {
    for (const unit of reach) {
      const name = isEntry && unit === start ? undefined : nameOf(unit)
      if (name) named.set(unit, name)
    }
  }
  for (const [unit, name] of Array.from(named)) {
    const isFree = (other: Unit): boolean => !named.has(other) && !isNativeImport(other, analysis.program)
    for (const need of postOrder([unit], at => loadsOf(at, analysis).filter(isFree))) named.set(need, name)
  }
  return named
}
