import type { Problems } from '../messages/message.ts'
import type { Settings } from '../options/settings.ts'
import type { LoadedModule, ModuleGraph } from '../records/module.ts'
import { arrange } from './arrange.ts'
import type { Unit } from './graph/unit.ts'
import { namingOfLazy, namingOfModule } from './output/names.ts'
import type { Output } from './output/output.ts'
import type { Outputs } from './output/outputs.ts'
import { cutIntoRuns, stylesOf } from './output/styles.ts'
import type { Plan, ScriptEntry } from './plan.ts'
import { renderChunks, type RenderedScript } from './render/chunks.ts'
import { renderVerbatim, staysVerbatim } from './render/verbatim.ts'
import type { Chunk, Root } from './split/chunk.ts'

/** What all the programs of a build share. */
export interface Build {
  readonly graph: ModuleGraph
  readonly settings: Settings
  readonly outputs: Outputs
  readonly plan: Plan
  readonly problems: Problems
}

/** Links entries and what they import into chunks. Gives none if there are errors. */
export function linkProgram(entries: readonly ScriptEntry[], build: Build): RenderedScript[] {
  const { graph, settings, outputs, plan, problems } = build
  if (staysVerbatim(entries[0].module, graph, settings))
    return entries.map(({ module, file }) => renderVerbatim(module, file, settings))
  const arrangement = arrange(entries, graph, settings, problems)
  if (!arrangement) return []
  const { program, layout } = arrangement

  const entryOf = new Map<Unit, ScriptEntry>(program.entries.map((unit, index) => [unit, entries[index]]))

  const files = new Map(
    layout.chunks.map(chunk => [chunk, (chunk.root && entryOf.get(chunk.root.unit)?.file) ?? addChunk(chunk, outputs)]),
  )
  const lazyStyles = planStyles(layout.roots, entryOf, files, build)
  for (const { unit, imports } of layout.roots)
    entryOf.get(unit)?.preloads.push(...imports.map(chunk => files.get(chunk) as Output))
  const rootOf = new Map(layout.roots.map(root => [root.unit, root]))
  return renderChunks({
    ...arrangement,
    outputs,
    files,
    rootOf,
    lazyStyles,
    outputBehind: module => plan.outputBehind(module),
  })
}

function addChunk({ root }: Chunk, outputs: Outputs): Output {
  const file = outputs.addChunk(
    root ? namingOfLazy(root.unit.module, outputs.outbase) : { dir: '', name: 'chunk' },
    'js',
  )
  file.entryPoint = root?.unit.module
  return file
}

/**
 * A page links its entry's stylesheets, and lazy chunks bring their own. Any other entry is linked by hand, so it gets
 * one file beside it that holds those of its lazy chunks too.
 */
function planStyles(
  roots: readonly Root[],
  entryOf: ReadonlyMap<Unit, ScriptEntry>,
  files: ReadonlyMap<Chunk, Output>,
  { outputs, plan, settings, graph }: Build,
): Map<Root, Output[]> {
  const styles = new Map<Root, Output[]>()
  if (!graph.modules.some(({ record }) => record.style)) return styles
  const hasPages = [...entryOf.values()].some(entry => entry.isOnPage)
  const onPages = roots.filter(({ unit }) => entryOf.get(unit)?.isOnPage ?? hasPages)
  const lists = onPages.map(root => stylesOf(root, !settings.splitting))
  const neighbours = new Set(lists.flat())
  const byFirst = new Map<LoadedModule, Output>()
  cutIntoRuns(lists).forEach((runs, index) => {
    const root = onPages[index]
    const sheets = runs.map(modules => {
      let file = byFirst.get(modules[0])
      if (file) return file
      const naming =
        runs.length === 1
          ? namingOfLazy(root.unit.module, outputs.outbase)
          : namingOfModule(modules[0], outputs.outbase)
      byFirst.set(modules[0], (file = outputs.addChunk(naming, 'css')))
      plan.sheets.push({ file, modules, neighbours })
      return file
    })
    styles.set(root, sheets)
    entryOf.get(root.unit)?.styles.push(...sheets)
  })
  for (const root of roots.filter(other => !styles.has(other))) {
    const entry = entryOf.get(root.unit)
    const modules = stylesOf(root, true)
    if (modules.length === 0) continue
    const file = entry
      ? outputs.addBesideEntry(entry.naming, outputs.extensionOf('css'))
      : outputs.addChunk(namingOfLazy(root.unit.module, outputs.outbase), 'css')
    plan.sheets.push({ file, modules })
    ;(files.get(root.chunk) as Output).cssBundle = file
  }
  return styles
}
