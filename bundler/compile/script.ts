import { analyze, syntaxFinding, type Finding } from '../analyze/analyze.ts'
import type { Report } from '../host/host.ts'
import { locate } from '../messages/locate.ts'
import { problem, type Location } from '../messages/message.ts'
import type { Settings } from '../options/settings.ts'
import type { DeferredMap } from '../scan/record.ts'
import { decodeText } from '../text/decode.ts'
import { applyEdits } from '../text/edits.ts'
import { mapEdits, type SourceMap } from '../text/source-map.ts'
import type { CompileInput, RecordBody } from './input.ts'
import { locateInScript } from './locate.ts'
import { needsTranspiling, transpile, type ScriptLoader } from './transpile.ts'

export async function compileScript(
  input: CompileInput,
  loader: ScriptLoader,
  settings: Settings,
  report: Report,
): Promise<RecordBody | undefined> {
  const { id, compilerOptions, moduleType } = input
  const source = decodeText(input.contents)
  const scriptMaps: (SourceMap | DeferredMap)[] = []
  const tell = (finding: Finding, location: Location): void =>
    void report[`${finding.kind}s`].push(problem(finding.id, finding.text, location, ...finding.notes))

  let code = source
  if (needsTranspiling(id, loader, settings)) {
    const result = await transpile(
      { id, source, loader, compilerOptions, sourcemap: Boolean(settings.sourcemap) },
      settings,
    )
    for (const finding of result.errors.filter(error => error.severity === 'Error').map(syntaxFinding)) {
      tell(finding, locate({ name: id, text: source }, finding))
    }
    code = result.code
    scriptMaps.push(result.map ?? { compilerOptions })
  }
  if (report.errors.length > 0) return undefined

  const transformed = await input.transformCompiled(code, loader, report)
  code = decodeText(transformed.contents)
  scriptMaps.push(...transformed.maps)

  const options = { settings, moduleType, hasJsx: settings.jsx === 'preserve' }
  let analysis = analyze(code, options)
  if (analysis.definesAddNames) {
    scriptMaps.push(mapEdits(code, analysis.script.defineEdits, id))
    analysis = analyze(applyEdits(code, analysis.script.defineEdits), { ...options, skipDefines: true })
  }
  const body = { source, imports: analysis.imports, script: analysis.script, scriptMaps }
  for (const finding of analysis.findings)
    tell(finding, locateInScript({ id, record: { ...body, loader } }, finding, settings))
  return body
}
