import type { PluginHost } from '../host/host.ts'
import { noProblems, type Message, type Problems } from '../messages/message.ts'
import { nameProperties } from './minify/properties.ts'
import type { Settings } from '../options/settings.ts'
import type { ModuleGraph } from '../records/module.ts'
import { linkProgram, type Build } from './link-program.ts'
import { describeBuild } from './output/describe.ts'
import { emitFiles } from './output/files.ts'
import { finishScripts } from './output/finish.ts'
import { applyHashes } from './output/hash.ts'
import { Outputs } from './output/outputs.ts'
import { writePage } from './output/pages.ts'
import { writeSheet } from './output/styles.ts'
import { Plan } from './plan.ts'
import type { RenderedScript } from './render/chunks.ts'
import type { LinkResult } from './result.ts'

const NOTHING: LinkResult = { files: [], metafile: undefined, mangleCache: undefined }

/** Turns a module graph into the files of a build. They depend on the graph and the settings alone. */
export async function link(
  graph: ModuleGraph,
  settings: Settings,
  host: PluginHost,
  problems: Problems,
): Promise<LinkResult> {
  const outputs = new Outputs(graph.entries, settings)
  const plan = new Plan(graph.entries, outputs, settings)
  const build: Build = { graph, settings, outputs, plan, problems: noProblems() }
  const result = await make(build, host)
  // A module that several programs hold has told its problems to each.
  for (const error of distinct(build.problems.errors)) problems.errors.push(error)
  for (const warning of distinct(build.problems.warnings)) problems.warnings.push(warning)
  return build.problems.errors.length > 0 ? NOTHING : result
}

async function make(build: Build, host: PluginHost): Promise<LinkResult> {
  const { graph, settings, outputs, plan, problems } = build
  const scripts: RenderedScript[] = []
  for (const entries of plan.programs) scripts.push(...linkProgram(entries, build))
  if (problems.errors.length > 0) return NOTHING
  const propertyNames = nameProperties(graph.modules, settings)
  const finishing = finishScripts(scripts, propertyNames, outputs, settings)
  for (const sheet of plan.sheets) writeSheet(sheet, outputs, settings, problems)
  await finishing
  applyHashes(outputs.all, outputs.outdir)
  for (const page of plan.pages) await writePage(page, outputs, host, problems)
  const files = emitFiles(outputs, settings, problems)
  return {
    files: files.map(({ path, contents }) => ({ path, contents })),
    metafile: settings.metafile ? describeBuild(graph, files, settings) : undefined,
    mangleCache: settings.mangleCache && propertyNames,
  }
}

function distinct(messages: readonly Message[]): Iterable<Message> {
  return new Map(messages.map(message => [JSON.stringify([message.text, message.location]), message])).values()
}
