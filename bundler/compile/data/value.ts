import { analyze } from '../../analyze/analyze.ts'
import type { Settings } from '../../options/settings.ts'
import type { Loader } from '../../options/types.ts'
import { URL_PLACEHOLDER, type ImportRecord } from '../../records/record.ts'
import type { Report } from '../../records/report.ts'
import type { ImportKind, Reference } from '../../records/requests.ts'
import { decodeText } from '../../text/decode.ts'
import type { CompileInput, RecordBody } from '../input.ts'
import { toDataUrl } from './data-url.ts'
import { jsonModule } from './json.ts'

const REFERENCE_KINDS: Record<Reference['as'], ImportKind> = {
  module: 'import-statement',
  worker: 'import-statement',
  style: 'import-rule',
  asset: 'url-token',
}

/** The loaders whose module is one value. */
export function compileValue(
  input: CompileInput,
  loader: Loader,
  settings: Settings,
  report: Report,
): RecordBody | undefined {
  const { contents } = input
  const bytes =
    typeof contents === 'string'
      ? Buffer.from(contents)
      : Buffer.from(contents.buffer, contents.byteOffset, contents.byteLength)
  const generated = (code: string, source = ''): RecordBody => {
    return { source, imports: [], isValue: true, script: analyze(code, { settings, skipDefines: true }).script }
  }
  const exporting = (value: string, source?: string): RecordBody => generated(`export default ${value};\n`, source)
  switch (loader) {
    case 'json': {
      const source = decodeText(input.contents)
      const code = jsonModule(input.id, source, { namedExports: input.key.with.type !== 'json' }, report.errors)
      return code === undefined ? undefined : generated(code, source)
    }
    case 'text':
      return exporting(JSON.stringify(decodeText(bytes)))
    case 'base64':
      return exporting(`"${bytes.toString('base64')}"`)
    case 'binary':
      return exporting(bytesExpression(bytes.toString('base64'), settings))
    case 'dataurl':
      return exporting(JSON.stringify(toDataUrl(bytes, input.key.path, settings.escapeDataUrls)))
    case 'file':
    case 'copy':
      return { ...exporting(URL_PLACEHOLDER), asset: bytes }
    case 'url':
    case 'html': {
      const body = loader === 'url' ? exporting(URL_PLACEHOLDER, decodeText(bytes)) : generated('', decodeText(bytes))
      return { ...body, imports: (input.references ?? []).map(importOf) }
    }
    default:
      return { ...generated(''), isValue: false }
  }
}

function importOf({ path, as, start = 0, end = start }: Reference): ImportRecord {
  return { specifier: path, kind: REFERENCE_KINDS[as], reference: as, start, end }
}

/** Few engines have `fromBase64` yet, and Node before 16 has no `atob`. */
function bytesExpression(base64: string, { platform, supported }: Settings): string {
  if (supported?.['from-base64']) return `/* @__PURE__ */ Uint8Array.fromBase64("${base64}")`
  return platform === 'node'
    ? `/* @__PURE__ */ new Uint8Array(/* @__PURE__ */ Buffer.from("${base64}", "base64"))`
    : `/* @__PURE__ */ Uint8Array.from(/* @__PURE__ */ atob("${base64}"), c => c.charCodeAt(0))`
}
