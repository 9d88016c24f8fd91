import type { Problems } from '../messages/message.ts'
import type { Settings } from '../options/settings.ts'
import type { LoadedModule, ModuleGraph } from '../records/module.ts'
import type { Agenda, ScriptEntry } from './agenda.ts'
import { arrange } from './arrange.ts'
import type { Analysis } from './graph/order.ts'
import { isScript, type Unit } from './graph/unit.ts'
import type { LinkMemory } from './memory.ts'
import type { OutputNamer } from './output/namer.ts'
import { namingOfLazy } from './output/names.ts'
import type { Output } from './output/output.ts'
import type { Sheet } from './output/styles.ts'
import { placeStyles } from './place-styles.ts'
import { renderChunks, type RenderedScript } from './render/chunks.ts'
import { renderVerbatim, staysVerbatim } from './render/verbatim.ts'
import type { SplitRules } from './split/assign.ts'
import type { Chunk } from './split/chunk.ts'
import type { ChunkNames } from './split/manual.ts'
import { findMoves } from './render/moves.ts'

/** What all the programs of a build share. */
export interface Build {
  readonly graph: ModuleGraph
  readonly settings: Settings
  readonly namer: OutputNamer
  readonly agenda: Agenda
  readonly memory: LinkMemory
  readonly chunkNames: ChunkNames
}

export interface LinkedProgram {
  readonly scripts: readonly RenderedScript[]
  readonly sheets: readonly Sheet[]
}

/** Links entries and what they import into chunks. Gives none if there are errors. */
export function linkProgram(entries: readonly ScriptEntry[], build: Build, problems: Problems): LinkedProgram {
  const { graph, settings, namer, agenda, memory } = build
  if (staysVerbatim(entries[0].module, graph, settings))
    return { scripts: entries.map(({ module, file }) => renderVerbatim(module, file, settings)), sheets: [] }

  const modules = entries.map(entry => entry.module)
  const rulesFor = (analysis: Analysis): SplitRules => splitRules(entries, analysis, build)
  const job = { entries: modules, graph, settings, rulesFor }
  const arranged = arrange(job, memory.arranged.get(modules[0]), problems)
  memory.arranged.set(modules[0], arranged)
  if (!arranged) return { scripts: [], sheets: [] }

  const { arrangement } = arranged
  const entryOf = new Map<Unit, ScriptEntry>(arrangement.program.entries.map((unit, index) => [unit, entries[index]]))
  const fileFor = (chunk: Chunk): Output =>
    (chunk.root && entryOf.get(chunk.root.unit)?.file) ?? nameChunk(chunk, namer)
  const files = new Map(arrangement.layout.chunks.map(chunk => [chunk, fileFor(chunk)]))
  const { sheets, ...styles } = placeStyles(arrangement, entryOf, namer)
  const outputBehind = (module: LoadedModule): Output | undefined => agenda.outputBehind(module)
  return {
    scripts: renderChunks({
      ...arrangement,
      ...styles,
      namer,
      files,
      lastTexts: memory.texts,
      marks: findMoves(arrangement),
      outputBehind,
    }),
    sheets,
  }
}

function splitRules(entries: readonly ScriptEntry[], { program, live }: Analysis, { chunkNames }: Build): SplitRules {
  const imported = new Set(program.units.flatMap(unit => live.of(unit).importedLazily))
  const open = new Set(program.entries.filter((unit, index) => entries[index].isOnPage && !imported.has(unit)))
  // A worker is a program of its own, and shares no chunk with the page.
  const isShared = entries.some(({ file }) => file.isEntry)
  return { isOpen: root => open.has(root.unit), chunkNames: isShared ? chunkNames : new Map() }
}

function nameChunk({ root, name = 'chunk', units }: Chunk, namer: OutputNamer): Output {
  const source = root?.unit.module
  const naming = source ? namingOfLazy(source, namer.outbase) : { dir: '', name }
  return namer.chunk({ ...naming, kind: 'script', source, modules: units.filter(isScript).map(unit => unit.module) })
}
