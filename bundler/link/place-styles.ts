import type { LoadedModule } from '../records/module.ts'
import { postOrder } from '../records/traverse.ts'
import type { ScriptEntry } from './agenda.ts'
import type { Analysis } from './graph/order.ts'
import { isScript, type Unit } from './graph/unit.ts'
import type { OutputNamer } from './output/namer.ts'
import { namingOfLazy, namingOfModule } from './output/names.ts'
import type { Output } from './output/output.ts'
import type { Sheet } from './output/styles.ts'
import type { Arrangement, ProgramContext } from './render/context.ts'
import type { Chunk, Root, RootChunk } from './split/chunk.ts'

export interface PlacedStyles extends Pick<ProgramContext, 'styles' | 'cssBundles'> {
  readonly sheets: readonly Sheet[]
}

/**
 * A page links its entry's stylesheets, and lazy chunks bring their own. Any other entry is linked by hand, so it gets
 * one file beside it that holds those of its lazy chunks too. `cssSplitting` chooses one way for all.
 */
export function placeStyles(
  arrangement: Arrangement,
  entryOf: ReadonlyMap<Unit, ScriptEntry>,
  namer: OutputNamer,
): PlacedStyles {
  const { program, layout } = arrangement
  const { cssSplitting, splitting } = program.settings
  const placed = { sheets: [] as Sheet[], styles: new Map<Chunk, Output[]>(), cssBundles: new Map<Chunk, Output>() }
  if (!program.units.some(unit => isScript(unit) && unit.module.record.style)) return placed

  const hasPages = [...entryOf.values()].some(entry => entry.isOnPage)
  const isSplit = ({ root }: RootChunk): boolean => cssSplitting ?? entryOf.get(root.unit)?.isOnPage ?? hasPages
  const chunks = [...layout.rootChunks.values()]
  const split = chunks.filter(isSplit)
  const lists = split.map(({ root }) => stylesOf(root, !splitting, arrangement))
  const neighbours = new Set(lists.flat())
  const byFirst = new Map<LoadedModule, Output>()
  cutIntoRuns(lists).forEach((runs, index) => {
    const chunk = split[index]
    const files = runs.map(modules => {
      let file = byFirst.get(modules[0])
      if (file) return file
      const naming =
        runs.length === 1
          ? namingOfLazy(chunk.root.unit.module, namer.outbase)
          : namingOfModule(modules[0], namer.outbase)
      const page = runs.length === 1 ? entryOf.get(chunk.root.unit)?.file.page : undefined
      byFirst.set(modules[0], (file = namer.chunk({ ...naming, kind: 'style', modules, page })))
      placed.sheets.push({ file, modules, neighbours })
      return file
    })
    placed.styles.set(chunk, files)
  })

  for (const chunk of chunks.filter(other => !isSplit(other))) {
    const entry = entryOf.get(chunk.root.unit)
    const modules = stylesOf(chunk.root, true, arrangement)
    if (modules.length === 0 || (!entry && cssSplitting === false)) continue
    const file = entry
      ? namer.besideEntry(entry.naming)
      : namer.chunk({ ...namingOfLazy(chunk.root.unit.module, namer.outbase), kind: 'style', modules })
    placed.sheets.push({ file, modules })
    placed.cssBundles.set(chunk, file)
  }
  return placed
}

/** The stylesheets that a root's scripts import, in the order that the scripts run. */
function stylesOf(root: Root, withLazy: boolean, { order, live }: Analysis): LoadedModule[] {
  const atOnce = (unit: Unit): Unit[] => [...order.needsOf(unit), ...live.of(unit).required]
  const first = postOrder(root.starts, atOnce)
  const units = withLazy
    ? new Set([...first, ...postOrder(first, unit => [...atOnce(unit), ...live.of(unit).importedLazily])])
    : first.filter(unit => !root.loaded.has(unit))
  return [...units].flatMap(unit =>
    isScript(unit) && live.includes(unit) && unit.module.record.style ? unit.module : [],
  )
}

/**
 * Cuts each list into runs that are the same wherever they occur. One file for each run then gives every root its own
 * order, and no sheet is applied twice to a page, which would undo the overrides between.
 */
function cutIntoRuns(lists: readonly (readonly LoadedModule[])[]): LoadedModule[][][] {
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
