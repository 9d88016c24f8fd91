import { analyze, type Analysis, type AnalyzeOptions, type Finding } from '../analyze/analyze.ts'
import type { Report } from '../host/host.ts'
import type { Settings } from '../options/settings.ts'
import { isInPackage } from '../paths.ts'
import { decodeText } from '../text/decode.ts'
import { replace } from '../text/edits.ts'
import { Draft } from './draft.ts'
import { findEnums } from './enums.ts'
import { findMapComment } from './input-map.ts'
import type { CompileInput, RecordBody } from './input.ts'
import { lintClasses, lintScript } from './lint/lint.ts'
import { rewrite } from './rewrite/rewrite.ts'
import { sharedDefines } from './rewrite/shared-defines.ts'
import { provideHelpers } from './transpile/helpers.ts'
import { isTypeScript, type ScriptLoader } from './transpile/options.ts'
import { transpile } from './transpile/transpile.ts'

export async function compileScript(
  input: CompileInput,
  file: { source: string; loader: ScriptLoader },
  settings: Settings,
  report: Report,
): Promise<RecordBody | undefined> {
  const draft = new Draft({ id: input.id, ...file }, settings, report)
  checkClasses(draft)
  const properties = await transpile(draft, { ...draft.file, compilerOptions: input.compilerOptions })
  if (draft.hasFailed) return undefined
  draft.code = provideHelpers(withoutMapComment(draft.code), settings.bundle)

  const transformed = await input.transformCompiled(draft.code, file.loader, report)
  draft.code = decodeText(transformed.contents)
  draft.maps.push(...transformed.maps)

  const { analysis, enums } = analyzeAndLint(draft, input)
  if (draft.hasFailed) return undefined
  const { script, imports } = rewrite(draft, analysis, input, report) ? analyzeAgain(draft, input, analysis) : analysis
  return { source: file.source, imports, script, scriptMaps: draft.maps, enums, properties }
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

function analyzeOptions({ settings }: Draft, { moduleType }: CompileInput): AnalyzeOptions {
  return { settings: sharedDefines(settings).settings, moduleType, hasJsx: settings.jsx === 'preserve' }
}

/** Everything that needs the tree shares the one that the analysis builds. */
function analyzeAndLint(draft: Draft, input: CompileInput): { analysis: Analysis; enums: RecordBody['enums'] } {
  const { code, file, settings } = draft
  let lints: Finding[] = []
  let enums: RecordBody['enums']
  const analysis = analyze(code, {
    ...analyzeOptions(draft, input),
    inspect(program, usage) {
      lints = lintScript(file.id, { code, program, usage, moduleType: input.moduleType }, settings)
      if (isTypeScript(file.loader) && file.source.includes('enum')) enums = findEnums(program, file.source)
    },
  })
  const findings = analysis.findings.filter(finding => finding.kind === 'error' || !isInPackage(file.id))
  draft.report(findings.some(finding => finding.id === 'syntax-error') ? findings : [...findings, ...lints])
  return { analysis, enums }
}

/** The imports that were added make no ES module of a classic script, nor do they subject it to a module's syntax. */
function analyzeAgain(draft: Draft, input: CompileInput, before: Analysis): Analysis {
  const analysis = analyze(draft.code, { ...analyzeOptions(draft, input), skipDefines: true })
  draft.report(analysis.findings.filter(({ kind, id }) => kind === 'error' && id !== 'syntax-error'))
  const isNowEsm = analysis.script.format === 'esm' && analysis.script.importMetas.length === 0
  return isNowEsm ? { ...analysis, script: { ...analysis.script, format: before.script.format } } : analysis
}
