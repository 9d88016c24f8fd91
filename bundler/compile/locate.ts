import { locate, locateAt } from '../messages/locate.ts'
import type { Location } from '../messages/message.ts'
import type { Settings } from '../options/settings.ts'
import type { LoadedModule } from '../scan/module.ts'
import type { ImportRecord } from '../scan/record.ts'
import type { Span } from '../text/edits.ts'
import { lineAndColumn, lineStarts } from '../text/lines.ts'
import { originalPosition } from '../text/source-map.ts'
import { scriptMapOf, type CompiledModule } from './script-map.ts'

/** Where a span of a module's script stands in its source. */
export function locateInScript(module: CompiledModule, span: Span, settings: Settings): Location {
  const { script, source } = module.record
  const map = scriptMapOf(module, settings)
  const { line, column } = lineAndColumn(lineStarts(script.code), span.start)
  const original = map && originalPosition(map, line, column)
  if (!original) return locate({ name: module.id, text: script.code }, span)
  return locateAt({ name: module.id, text: source }, original.line, original.column, span.end - span.start)
}

export function locateImport(module: LoadedModule, record: ImportRecord, settings: Settings): Location {
  const isInSource = module.record.style !== undefined || record.reference !== undefined
  return isInSource
    ? locate({ name: module.id, text: module.record.source }, record)
    : locateInScript(module, record, settings)
}
