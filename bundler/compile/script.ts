import { extend } from '../extend.ts'
import type { Settings } from '../options/settings.ts'
import { isInPackage } from '../paths.ts'
import type { Report } from '../records/report.ts'
import type { Finding } from '../syntax/finding.ts'
import type { ScriptLoader } from '../syntax/parse.ts'
import { decodeText } from '../text/decode.ts'
import { Draft } from './draft.ts'
import { findMapComment } from './input-map.ts'
import type { CompileInput, RecordBody } from './input.ts'
import { inspect, type Inspection, type InspectionJob } from './inspect.ts'
import { mend } from './mend.ts'
import { rewrite } from './rewrite/rewrite.ts'
import { inspectOnEitherThread } from './second-thread.ts'
import { checkSource } from './source-checks.ts'
import { provideHelpers } from './transpile/helpers.ts'
import { transpile } from './transpile/transpile.ts'

export async function compileScript(
  input: CompileInput,
  file: { source: string; loader: ScriptLoader },
  settings: Settings,
  report: Report,
): Promise<RecordBody | undefined> {
  const draft = new Draft({ id: input.id, ...file }, settings, report)
  const job = extend(draft.file, { compilerOptions: input.compilerOptions })
  const { lowersDecorators, defersClassLints } = checkSource(draft, job)
  const properties = await transpile(draft, job, lowersDecorators)
  if (draft.hasFailed) return undefined
  draft.code = provideHelpers(withoutMapComment(draft.code), settings.bundle)

  const transformed = await input.transformCompiled(draft.code, file.loader, report)
  draft.code = decodeText(transformed.contents)
  draft.maps.push(...transformed.maps)

  const firstJob = (): InspectionJob => jobFor(draft, input, { skipDefines: false, lintsClasses: defersClassLints })
  let inspection = await inspectOnEitherThread(firstJob(), settings)
  while (mend(draft, inspection.analysis.findings)) inspection = inspect(firstJob(), settings)
  const { findings } = inspection.analysis
  draft.report(findings.filter(finding => finding.kind === 'error' || !isInPackage(input.id)))
  if (!findings.some(isSyntaxError)) draft.report(inspection.lints)
  if (draft.hasFailed) return undefined
  if (rewrite(draft, inspection.analysis, input, report)) inspection = inspectAgain(draft, input, inspection)

  const { analysis, enums, marks } = inspection
  const script =
    marks.length > 0
      ? extend(analysis.script, { defineEdits: [...analysis.script.defineEdits, ...marks] })
      : analysis.script
  return { source: file.source, imports: analysis.imports, script, scriptMaps: draft.maps, enums, properties }
}

/** In a bundle the comment would claim the whole file. It comes last, so no position moves. */
function withoutMapComment(code: string): string {
  const comment = findMapComment(code)
  return comment ? code.slice(0, comment.start) : code
}

const isSyntaxError = ({ id }: Finding): boolean => id === 'syntax-error'

function jobFor(
  { code, file, maps }: Draft,
  { moduleType }: CompileInput,
  { skipDefines, lintsClasses }: Pick<InspectionJob, 'skipDefines' | 'lintsClasses'>,
): InspectionJob {
  // The compiler has checked what it wrote, and packages are published working.
  const isWellFormed = skipDefines || maps.length > 0 || isInPackage(file.id)
  return { code, file, moduleType, skipDefines, lintsClasses, isWellFormed }
}

/** The imports that were added make no ES module of a classic script, nor do they subject it to a module's syntax. */
function inspectAgain(draft: Draft, input: CompileInput, before: Inspection): Inspection {
  const after = inspect(jobFor(draft, input, { skipDefines: true, lintsClasses: false }), draft.settings)
  const { script, findings } = after.analysis
  draft.report(findings.filter(finding => finding.kind === 'error' && !isSyntaxError(finding)))
  const { format } = before.analysis.script
  if (script.format !== 'esm' || format === 'esm' || script.importMetas.length > 0) return after
  return { ...after, marks: [], analysis: { ...after.analysis, script: { ...script, format } } }
}
