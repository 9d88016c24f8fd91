import { extend } from '../extend.ts'
import { isInPackage } from '../paths.ts'
import type { Report } from '../records/report.ts'
import type { Finding } from '../syntax/finding.ts'
import type { ScriptText } from './script-text.ts'
import { findMapComment } from './input-map.ts'
import type { CompileInput, RecordBody, Transpiled } from './input.ts'
import { inspect, type Inspection, type InspectionJob } from './inspect.ts'
import { mend } from './mend.ts'
import { rewrite } from './rewrite/rewrite.ts'
import { checkSource } from './source-checks.ts'
import { provideHelpers } from './transpile/helpers.ts'
import { transpile } from './transpile/transpile.ts'

export async function transpileScript(
  scriptText: ScriptText,
  { compilerOptions }: CompileInput,
): Promise<Transpiled | undefined> {
  const job = extend(scriptText.file, { compilerOptions })
  const { lowersDecorators, defersClassLints } = checkSource(scriptText, job)
  const properties = await transpile(scriptText, job, lowersDecorators)
  if (scriptText.hasFailed) return undefined
  const code = provideHelpers(withoutMapComment(scriptText.code), scriptText.settings.bundle)
  return { code, maps: [...scriptText.maps], properties, defersClassLints }
}

/** Takes a script that has not been worked on. */
export function analyzeScript(
  scriptText: ScriptText,
  { code, maps, properties, defersClassLints }: Transpiled,
  input: CompileInput,
  report: Report,
): RecordBody | undefined {
  const { settings, file } = scriptText
  scriptText.code = code
  scriptText.maps.push(...maps)
  const firstJob = (): InspectionJob =>
    jobFor(scriptText, input, { skipDefines: false, lintsClasses: defersClassLints })
  let inspection = inspect(firstJob(), settings)
  while (mend(scriptText, inspection.analysis.findings)) inspection = inspect(firstJob(), settings)
  const { findings } = inspection.analysis
  scriptText.report(findings.filter(finding => finding.kind === 'error' || !isInPackage(input.id)))
  if (!findings.some(isSyntaxError)) scriptText.report(inspection.lints)
  if (scriptText.hasFailed) return undefined
  if (rewrite(scriptText, inspection.analysis, input, report)) inspection = inspectAgain(scriptText, input, inspection)

  const { analysis, enums } = inspection
  const { script } = analysis
  return { source: file.source, imports: analysis.imports, script, scriptMaps: scriptText.maps, enums, properties }
}

/** In a bundle the comment would claim the whole file. It comes last, so no position moves. */
function withoutMapComment(code: string): string {
  const comment = findMapComment(code)
  return comment ? code.slice(0, comment.start) : code
}

const isSyntaxError = ({ id }: Finding): boolean => id === 'syntax-error'

function jobFor(
  { code, file, maps }: ScriptText,
  { moduleType }: CompileInput,
  { skipDefines, lintsClasses }: Pick<InspectionJob, 'skipDefines' | 'lintsClasses'>,
): InspectionJob {
  // The compiler has checked what it wrote, and packages are published working.
  const isWellFormed = skipDefines || maps.length > 0 || isInPackage(file.id)
  return { code, file, moduleType, skipDefines, lintsClasses, isWellFormed }
}

/** The imports that were added make no ES module of a classic script, nor do they subject it to a module's syntax. */
function inspectAgain(scriptText: ScriptText, input: CompileInput, before: Inspection): Inspection {
  const after = inspect(jobFor(scriptText, input, { skipDefines: true, lintsClasses: false }), scriptText.settings)
  const { script, findings } = after.analysis
  scriptText.report(findings.filter(finding => finding.kind === 'error' && !isSyntaxError(finding)))
  const { format } = before.analysis.script
  if (script.format !== 'esm' || format === 'esm' || script.importMetas.length > 0) return after
  return { ...after, analysis: { ...after.analysis, script: { ...script, format } } }
}
