import type { Finding } from '../analyze/analyze.ts'
import { extend } from '../extend.ts'
import type { Report } from '../host/host.ts'
import type { Settings } from '../options/settings.ts'
import { isInPackage } from '../paths.ts'
import { decodeText } from '../text/decode.ts'
import { replace } from '../text/edits.ts'
import { Draft } from './draft.ts'
import { findMapComment } from './input-map.ts'
import type { CompileInput, RecordBody } from './input.ts'
import { inspect, type Inspection, type InspectionJob } from './inspect.ts'
import { lintClasses } from './lint/lint.ts'
import { mend } from './mend.ts'
import { rewrite } from './rewrite/rewrite.ts'
import { inspectOnEitherThread } from './second-thread.ts'
import { provideHelpers } from './transpile/helpers.ts'
import type { ScriptLoader } from './transpile/options.ts'
import { transpile } from './transpile/transpile.ts'

export async function compileScript(
  input: CompileInput,
  file: { source: string; loader: ScriptLoader },
  settings: Settings,
  report: Report,
): Promise<RecordBody | undefined> {
  const draft = new Draft({ id: input.id, ...file }, settings, report)
  checkClasses(draft)
  const properties = await transpile(draft, extend(draft.file, { compilerOptions: input.compilerOptions }))
  if (draft.hasFailed) return undefined
  draft.code = provideHelpers(withoutMapComment(draft.code), settings.bundle)

  const transformed = await input.transformCompiled(draft.code, file.loader, report)
  draft.code = decodeText(transformed.contents)
  draft.maps.push(...transformed.maps)

  let inspection = await inspectOnEitherThread(jobFor(draft, input), settings)
  while (mend(draft, inspection.analysis.findings)) inspection = inspect(jobFor(draft, input), settings)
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

/** A class that uses its own name too early must throw, even once lowering has moved that use. */
function checkClasses(draft: Draft): void {
  const findings = lintClasses(draft.file, draft.settings)
  draft.report(findings)
  const throwing = '(() => { throw new ReferenceError("A class cannot be used in its own keys") })()'
  draft.edit(findings.filter(({ id }) => id === 'class-name-will-throw').map(use => replace(use, throwing)))
}

/** In a bundle the comment would claim the whole file. It comes last, so no position moves. */
function withoutMapComment(code: string): string {
  const comment = findMapComment(code)
  return comment ? code.slice(0, comment.start) : code
}

const isSyntaxError = ({ id }: Finding): boolean => id === 'syntax-error'

function jobFor({ code, file, maps }: Draft, { moduleType }: CompileInput, skipDefines = false): InspectionJob {
  // The compiler has checked what it wrote, and packages are published working.
  return { code, file, moduleType, skipDefines, isWellFormed: skipDefines || maps.length > 0 || isInPackage(file.id) }
}

/** The imports that were added make no ES module of a classic script, nor do they subject it to a module's syntax. */
function inspectAgain(draft: Draft, input: CompileInput, before: Inspection): Inspection {
  const after = inspect(jobFor(draft, input, true), draft.settings)
  const { script, findings } = after.analysis
  draft.report(findings.filter(finding => finding.kind === 'error' && !isSyntaxError(finding)))
  const { format } = before.analysis.script
  if (script.format !== 'esm' || format === 'esm' || script.importMetas.length > 0) return after
  return { ...after, marks: [], analysis: { ...after.analysis, script: { ...script, format } } }
}
