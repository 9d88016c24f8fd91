import type { PluginHost } from '../host/host.ts'
import { noProblems, type Message, type Problems } from '../messages/message.ts'
import type { Settings } from '../options/settings.ts'
import type { ModuleGraph } from '../records/module.ts'
import { Agenda } from './agenda.ts'
import { linkProgram, type LinkedProgram } from './link-program.ts'
import { LinkMemory } from './memory.ts'
import { nameProperties } from './minify/properties.ts'
import { emitFiles } from './output/files.ts'
import { findHashes, PLACEHOLDER } from './output/hash.ts'
import { describeBuild } from './output/metafile.ts'
import { OutputNamer } from './output/namer.ts'
import { writePage } from './output/pages.ts'
import { joinScript, writeScript, type JoinedScript } from './output/scripts.ts'
import { writeSheet } from './output/styles.ts'
import type { LinkResult } from './result.ts'
import { askManualChunks } from './split/manual.ts'
import { withNeutralPlaceholders } from './output/neutral.ts'

export { LinkMemory }

export interface LinkJob {
  readonly graph: ModuleGraph
  readonly settings: Settings
  readonly host: PluginHost
  readonly memory: LinkMemory
  /** Whether a hook has made the graph out of date, so that the rest of the work would be wasted. */
  isOvertaken(): boolean
}

/** Turns a module graph into the files of a build. Unset if there are errors, or the job was overtaken. */
export async function link(job: LinkJob, problems: Problems): Promise<LinkResult | undefined> {
  const found = noProblems()
  const result = await make(job, found)
  // A module that several programs hold has told its problems to each.
  for (const error of distinct(found.errors)) problems.errors.push(error)
  for (const warning of distinct(found.warnings)) problems.warnings.push(warning)
  return found.errors.length > 0 ? undefined : result
}

async function make(job: LinkJob, problems: Problems): Promise<LinkResult | undefined> {
  const { graph, settings, host, memory } = job
  const namer = new OutputNamer(graph.entries, settings)
  const finishing = { settings, namer, mapper: memory.mapper }
  const agenda = new Agenda(graph.entries, namer, settings)
  const chunkNames = await askManualChunks(graph, settings, host, problems)
  const programs: LinkedProgram[] = []
  for (const entries of agenda.programs)
    programs.push(linkProgram(entries, { graph, settings, namer, agenda, memory, chunkNames }, problems))

  for (const module of settings.keepAssets ? graph.modules : []) if (module.record.asset) namer.assetOf(module)

  const scripts: JoinedScript[] = []
  for (const script of problems.errors.length > 0 ? [] : programs.flatMap(program => program.scripts))
    scripts.push(await joinScript(script, host, finishing, problems))
  if (problems.errors.length > 0 || job.isOvertaken()) return undefined

  const propertyNames = nameProperties(graph.modules, settings)
  const neutral = scripts.map(script => withNeutralPlaceholders(script, script.references))
  const minified = memory.minifier
    .finishAll(neutral, { propertyNames, placeholder: PLACEHOLDER })
    .map(async (pending, index) => neutral[index].restore(await pending))
  const writing = Promise.all(scripts.map((script, index) => writeScript(script, minified[index], finishing)))
  const sheets = [...agenda.sheets, ...programs.flatMap(program => program.sheets)]
  const written = [...sheets.map(sheet => writeSheet(sheet, finishing, problems)), ...(await writing), ...namer.assets]

  const hashes = findHashes(written, namer.outdir)
  const context = { host, namer, hashes, scripts: new Map(scripts.map(script => [script.file, script])) }
  for (const page of agenda.pages) written.push(await writePage(page, context, problems))
  const files = emitFiles(written, hashes, finishing, problems)
  return {
    files,
    metafile: settings.metafile ? describeBuild(graph, files, hashes, settings) : undefined,
    mangleCache: settings.mangleCache && propertyNames,
  }
}

function distinct(messages: readonly Message[]): Iterable<Message> {
  return new Map(messages.map(message => [JSON.stringify([message.text, message.location]), message])).values()
}
