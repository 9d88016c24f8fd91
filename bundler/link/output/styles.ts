import { joinStyles } from '../../sheets/join.ts'
import type { Problems } from '../../messages/message.ts'
import type { Settings } from '../../options/settings.ts'
import type { LoadedModule } from '../../records/module.ts'
import { postOrder } from '../../records/traverse.ts'
import { isScript, type Unit } from '../graph/unit.ts'
import type { Root } from '../split/chunk.ts'
import { complete } from './finish.ts'
import type { Output } from './output.ts'
import type { Outputs } from './outputs.ts'

export interface Sheet {
  readonly file: Output
  /** In cascade order. */
  readonly modules: readonly LoadedModule[]
  /** The stylesheets that scripts bring to the same page, in this file or another. */
  readonly neighbours?: ReadonlySet<LoadedModule>
}

export function writeSheet(
  { file, modules, neighbours }: Sheet,
  outputs: Outputs,
  settings: Settings,
  problems: Problems,
): void {
  const { code, map, bytes, legalComments } = joinStyles(
    modules,
    {
      settings,
      sourcemap: Boolean(settings.sourcemap),
      urlOf: asset => outputs.url(file, outputs.assetOf(asset), 'url-token'),
      urlOfExternalFile: path => outputs.relativePath(file, path),
      isElsewhere: composed => Boolean(neighbours?.has(composed)) && !modules.includes(composed),
    },
    problems,
  )
  for (const [module, count] of bytes) {
    file.inputs.set(module, count)
    module.record.imports.forEach(({ specifier, kind }, index) => {
      if (module.targets[index]?.external !== false) file.imports.push({ target: specifier, kind })
    })
  }
  const comments = legalComments.map(text => ({
    text,
    source: [...bytes.keys()].find(({ record }) => record.style?.legalComments.includes(text))?.id ?? '',
  }))
  complete(file, { language: 'css', code, map, legalComments: comments }, outputs, settings)
}

/** The stylesheets that a root's scripts import, in the order that the scripts run. */
export function stylesOf(root: Root, withLazy: boolean): LoadedModule[] {
  const atOnce = (unit: Unit): Unit[] => [...unit.needs, ...unit.required]
  const order = postOrder(root.starts, atOnce)
  const all = withLazy ? postOrder(order, unit => [...atOnce(unit), ...unit.importedLazily]) : order
  const units = withLazy ? [...new Set([...order, ...all])] : order.filter(unit => !root.loaded.has(unit))
  return units
    .filter(isScript)
    .filter(unit => unit.isIncluded && unit.module.record.style)
    .map(unit => unit.module)
}

/**
 * Cuts each list into runs that are the same wherever they occur. One file for each run then gives every root its own
 * order, and no sheet is applied twice to a page, which would undo the overrides between.
 */
export function cutIntoRuns(lists: readonly (readonly LoadedModule[])[]): LoadedModule[][][] {
  const after = new Map<LoadedModule, LoadedModule | undefined>()
  const before = new Map<LoadedModule, LoadedModule | undefined>()
  const note = (neighbours: typeof after, module: LoadedModule, neighbour: LoadedModule | undefined): void =>
    void neighbours.set(module, !neighbours.has(module) || neighbours.get(module) === neighbour ? neighbour : undefined)
  for (const list of lists) {
    list.forEach((module, index) => {
      note(after, module, list[index + 1])
      note(before, module, list[index - 1])
    })
  }
  return lists.map(list => {
    const runs: LoadedModule[][] = []
    list.forEach((module, index) => {
      const previous = list[index - 1]
      if (previous && after.get(previous) === module && before.get(module) === previous)
        runs[runs.length - 1].push(module)
      else runs.push([module])
    })
    return runs
  })
}
