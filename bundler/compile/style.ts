import { analyze } from '../analyze/analyze.ts'
import type { CompileInput, RecordBody } from './input.ts'
import { noProblems, type Problems } from '../messages/message.ts'
import type { Settings } from '../options/settings.ts'
import type { Loader } from '../options/types.ts'
import type { LoadedModule } from '../records/module.ts'
import type { ImportRecord, ModuleRecord } from '../records/record.ts'
import { decodeText } from '../text/decode.ts'
import type { SourceMap } from '../text/source-map.ts'
import { checkSyntax } from '../css/check.ts'
import { isInPackage } from '../paths.ts'
import { SheetText } from '../css/sheet-text.ts'
import { layerOutline, takeHeader } from '../css/header.ts'
import { exportsScript, sharingOf } from '../css/modules/exports.ts'
import { localize } from '../css/modules/localize.ts'
import { Scope } from '../css/modules/scope.ts'
import { checkNesting } from '../css/nesting.ts'
import { printSheet } from '../css/print.ts'
import { repair } from '../css/repair.ts'
import { Requests, takeUrls } from '../css/requests.ts'
import type { Style } from '../records/style.ts'
import { TooDeep } from '../css/syntax.ts'

interface SheetSource {
  readonly id: string
  readonly source: string
  readonly loader: Loader
}

interface CompiledSheet {
  readonly style: Style
  readonly imports: readonly ImportRecord[]
  readonly script: string
  readonly map: SourceMap | undefined
}

export function compileStyle(
  input: CompileInput,
  loader: 'css' | 'global-css' | 'local-css',
  settings: Settings,
  problems: Problems,
): RecordBody | undefined {
  const source = decodeText(input.contents)
  const compiled = compileSheet({ id: input.id, source, loader }, settings, problems, false)
  if (!compiled) return undefined
  const { script } = analyze(compiled.script, { settings, skipDefines: true })
  return { source, imports: compiled.imports, script, isValue: true, style: compiled.style }
}

const maps = new WeakMap<ModuleRecord, SourceMap | undefined>()

/** From `style.code` to the record's source. Most sheets are never asked for it, so it is made by compiling again. */
export function styleMapOf({ id, record }: LoadedModule, settings: Settings): SourceMap | undefined {
  if (!maps.has(record)) maps.set(record, compileSheet({ id, ...record }, settings, noProblems(), true)?.map)
  return maps.get(record)
}

function compileSheet(
  { id, source, loader }: SheetSource,
  settings: Settings,
  problems: Problems,
  sourcemap: boolean,
): CompiledSheet | undefined {
  const sheet = new SheetText(id, source, problems)
  try {
    repair(sheet)
    const requests = new Requests(sheet)
    const scope = loader === 'css' ? undefined : new Scope({ id, source, settings }, requests)
    if (scope) localize(sheet, scope, loader === 'local-css')
    const { edits, ...header } = takeHeader(sheet, requests, settings)
    sheet.apply([...edits, ...takeUrls(sheet, requests)])
    if (!checkNesting(sheet, settings)) return undefined
    if (!sourcemap && !isInPackage(id)) checkSyntax(sheet)
    const { code, map } = printSheet(sheet, settings, sourcemap)
    const layers = layerOutline(sheet.text, sheet.nodes)
    return {
      style: { ...header, code, layers, sharing: scope && sharingOf(scope) },
      imports: requests.records,
      script: scope ? exportsScript(scope, requests.records) : 'export default {};\n',
      map,
    }
  } catch (error) {
    if (!(error instanceof TooDeep)) throw error
    sheet.fail('css-nesting-limit', error.message, { start: error.at, end: error.at + 1 })
    return undefined
  }
}
