import { analyze } from '../analyze/analyze.ts'
import type { CompileInput, RecordBody } from '../compile/input.ts'
import type { Report } from '../host/host.ts'
import type { Settings } from '../options/settings.ts'
import { decodeText } from '../text/decode.ts'

export function compileStyle(
  input: CompileInput,
  _loader: 'css' | 'global-css' | 'local-css',
  settings: Settings,
  _report: Report,
): RecordBody | undefined {
  const source = decodeText(input.contents)
  const { script } = analyze('export default {};\n', { settings, skipDefines: true })
  return { source, imports: [], script, isValue: true, style: { code: source } }
}
