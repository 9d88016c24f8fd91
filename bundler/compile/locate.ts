import { posix } from 'node:path'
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

/** A sheet that was made from Sass or the like is no text that its author knows, so this goes back to theirs. */
function locateInStyle({ id, record: { source, inputMap } }: LoadedModule, request: ImportRecord): Location {
  const { line, column } = lineAndColumn(lineStarts(source), request.start)
  const original = inputMap && originalPosition(inputMap, line, column)
  const text = original && inputMap.sourcesContent?.[inputMap.sources.indexOf(original.source)]
  if (!original || !text) return locate({ name: id, text: source }, request)
  return locateAt({ name: posix.join(posix.dirname(id), original.source), text }, original.line, original.column, 0)
}

export function locateImport(module: LoadedModule, record: ImportRecord, settings: Settings): Location {
  if (module.record.style) return locateInStyle(module, record)
  return record.reference
    ? locate({ name: module.id, text: module.record.source }, record)
    : locateInScript(module, record, settings)
}
