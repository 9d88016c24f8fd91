import type * as Mime from 'mime'
import { analyze } from '../analyze/analyze.ts'
import type { Report } from '../host/host.ts'
import type { ImportKind, Reference } from '../host/types.ts'
import { lazyLibrary } from '../lazy-library.ts'
import { problem } from '../messages/message.ts'
import type { Settings } from '../options/settings.ts'
import type { Loader } from '../options/types.ts'
import { URL_PLACEHOLDER, type ImportRecord } from '../scan/record.ts'
import { decodeText } from '../text/decode.ts'
import { isBindingName } from '../text/identifiers.ts'
import type { CompileInput, RecordBody } from './input.ts'

const mime = lazyLibrary<typeof Mime>('mime')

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
  const bytes = Buffer.from(input.contents)
  const generated = (code: string, source = ''): RecordBody => {
    return { source, imports: [], isValue: true, script: analyze(code, { settings, skipDefines: true }).script }
  }
  const exporting = (value: string, source?: string): RecordBody => generated(`export default ${value};\n`, source)
  switch (loader) {
    case 'json':
      try {
        const source = decodeText(bytes)
        return generated(jsonModule(JSON.parse(source)), source)
      } catch (error) {
        report.errors.push(problem('invalid-json', `${input.id} is not valid JSON: ${(error as Error).message}`))
        return undefined
      }
    case 'text':
      return exporting(JSON.stringify(decodeText(bytes)))
    case 'base64':
      return exporting(`"${bytes.toString('base64')}"`)
    case 'binary':
      return exporting(`/* @__PURE__ */ Uint8Array.from(atob("${bytes.toString('base64')}"), c => c.charCodeAt(0))`)
    case 'dataurl':
      return exporting(
        `"data:${mime().default.getType(input.key.path) ?? 'application/octet-stream'};base64,${bytes.toString('base64')}"`,
      )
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

/** Top-level keys are exports of their own, so that unused ones can be shaken out. */
function jsonModule(value: unknown): string {
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    return `export default ${JSON.stringify(value)};\n`
  const entries = Object.entries(value).map(([key, member]) => [key, JSON.stringify(member)])
  const declarations = entries
    .filter(([key]) => isBindingName(key))
    .map(([key, text]) => `export var ${key} = ${text};\n`)
  const members = entries.map(([key, text]) => (isBindingName(key) ? key : `${JSON.stringify(key)}: ${text}`))
  return `${declarations.join('')}export default { ${members.join(', ')} };\n`
}
