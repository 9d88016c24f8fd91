import type { Statement } from '../../records/outline.ts'
import { indexAt } from '../../analyze/statements.ts'
import { replace, type Edit } from '../../text/edits.ts'
import type { ScriptUnit } from '../graph/unit.ts'
import { hasImportMeta } from '../graph/units.ts'
import { importByRequire, lowersImportCalls, renderCall, requireName } from './calls.ts'
import { type ChunkContext } from './context.ts'
import { commentRemovals, legalCommentMode } from './legal.ts'
import { splice, type ModuleText, type Piece } from './piece.ts'
import { spliceEdits, type SpliceJob } from './splice.ts'
import { isSameSpelling, spellMentions } from './spellings.ts'

export const hoistsNames = (unit: ScriptUnit, { layout }: ChunkContext): boolean =>
  layout.wrapped.has(unit) && unit.module.record.script.format === 'esm'

/** Node takes any `exports.a =` in a CommonJS file for an export of it, so the inner ones get another name. */
export function hidesExports(unit: ScriptUnit, { program, layout }: ChunkContext): boolean {
  const { kind, outline } = unit
  if (program.format !== 'cjs' || outline.exportsUses.length === 0 || outline.hasDirectEval) return false
  if (kind === 'cjs') return layout.wrapped.has(unit)
  return !outline.globalNames.includes('exports') && !outline.names.some(({ name }) => name === 'exports')
}

export function renderModule(unit: ScriptUnit, context: ChunkContext): ModuleText {
  const { scope, binder, lastTexts } = context
  const last = lastTexts.get(unit.module.record)
  const spellings = last?.scope === scope ? last.job.spellings : spellMentions(unit, context)
  const keepsNames =
    context.program.settings.keepNames &&
    binder.variables.declaredIn(unit).some((variable, index) => variable && spellings[index])
  const job: SpliceJob = {
    liveStatements: scope.statementsOf(unit),
    spellings,
    edits: chunkEdits(unit, context).concat(context.marks.get(unit) ?? []),
    hoistsNames: hoistsNames(unit, context),
    nameHelper: keepsNames ? context.scope.helper('__name') : undefined,
  }
  const text = last && isSameJob(last.job, job) ? last.text : spliceModule(unit, job, context)
  lastTexts.set(unit.module.record, { scope, job, text })
  return text
}

function spliceModule(
  { module, outline }: ScriptUnit,
  job: SpliceJob,
  { program: { settings } }: ChunkContext,
): ModuleText {
  const { script } = module.record
  const hasComments = outline.legalComments.length + outline.mapComments.length > 0
  const withComments = hasComments
    ? { ...job, edits: [...job.edits, ...commentRemovals(script.code, outline, settings)] }
    : job

  const cut = (keeps: ((statement: Statement) => boolean) | undefined): Piece =>
    splice(module, spliceEdits(script, outline, withComments, keeps))
  // A legal comment outlives the statement that it stood before.
  const orphans = (legalCommentMode(settings) === 'inline' ? outline.legalComments : [])
    .filter(({ start }) => !job.liveStatements[indexAt(outline.statements, start)])
    .map(({ start, end }) => `${script.code.slice(start, end)}\n`)
  if (!job.hoistsNames) return { functions: [], body: [...orphans, cut(undefined)] }
  return {
    functions: [...orphans, cut(({ form }) => form === 'function')],
    body: [cut(({ form }) => form !== 'function')],
  }
}

/** Whether more than its mentions may be spelled with the chunk's names. */
export function dependsOnChunk({ outline, module }: ScriptUnit): boolean {
  const { importCalls, requireUses, importMetas } = module.record.script
  const { importKeywords, exportsUses, topLevelThis, urlUses } = outline
  const lists = [importCalls, requireUses, importMetas, importKeywords, exportsUses, topLevelThis, urlUses]
  return lists.some(list => list.length > 0)
}

function chunkEdits(unit: ScriptUnit, context: ChunkContext): Edit[] {
  const { outline, module } = unit
  const liveStatements = context.live.of(unit).statements
  const { script } = module.record
  const edits: Edit[] = []
  if (!dependsOnChunk(unit)) return edits
  const isLive = ({ start }: { start: number }): boolean => liveStatements[indexAt(outline.statements, start)] === 1
  unit.facts.importCalls.forEach((calls, statement) => {
    for (const call of liveStatements[statement] ? calls : []) {
      const edit = renderCall(unit, call, context)
      if (edit) edits.push(edit)
    }
  })
  for (const use of script.requireUses.filter(isLive)) {
    edits.push(replace(use, `${use.role === 'shorthand' ? 'require: ' : ''}${requireName(context)}`))
  }
  for (const keyword of lowersImportCalls(context) ? outline.importKeywords.filter(isLive) : []) {
    const isBundled = edits.some(edit => edit.start === keyword.start)
    if (!isBundled) edits.push(replace(keyword, importByRequire(unit, context)))
  }
  for (const use of hidesExports(unit, context) ? outline.exportsUses : []) {
    edits.push(replace(use, `${use.role === 'shorthand' ? 'exports: ' : ''}${context.scope.spareName('exports')}`))
  }
  for (const meta of hasImportMeta(context.program) ? [] : script.importMetas.filter(isLive)) {
    edits.push(replace(meta, context.scope.helper('__importMeta')))
  }
  for (const use of unit.kind === 'esm' ? outline.topLevelThis : []) edits.push(replace(use, 'undefined'))
  for (const use of outline.urlUses.filter(isLive)) edits.push(replace(use, urlExpression(unit, context)))
  return edits
}

function urlExpression({ module }: ScriptUnit, context: ChunkContext): string {
  const { namer, links, program } = context
  const target = context.outputBehind(module)
  if (!target) return '""'
  const url = JSON.stringify(links.url(target, 'file-loader') + (module.record.asset ? module.key.suffix : ''))
  // A page may be anywhere, so a relative URL must start from the script.
  const startsFromScript = program.format === 'esm' && namer.hasRelativeUrls && (namer.isApp || !module.record.asset)
  if (startsFromScript) return `new URL(${url}, import.meta.url).href`
  // Until its hash is in, the minifier must not compute with the URL.
  return target.placeholder ? `/* @__PURE__ */ ${context.scope.helper('__second')}(0, ${url})` : url
}

function isSameJob(a: SpliceJob, b: SpliceJob): boolean {
  return (
    a.hoistsNames === b.hoistsNames &&
    a.nameHelper === b.nameHelper &&
    a.edits.length === b.edits.length &&
    (a.liveStatements === b.liveStatements || Buffer.compare(a.liveStatements, b.liveStatements) === 0) &&
    (a.spellings === b.spellings || a.spellings.every((one, index) => isSameSpelling(one, b.spellings[index]))) &&
    a.edits.every(({ start, text }, index) => start === b.edits[index].start && text === b.edits[index].text)
  )
}
