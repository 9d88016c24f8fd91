import { isAbsolute, posix } from 'node:path'
import { locate, locateAt } from '../messages/locate.ts'
import type { Location } from '../messages/message.ts'
import type { Settings } from '../options/settings.ts'
import type { LoadedModule } from '../records/module.ts'
import type { ImportRecord } from '../records/record.ts'
import type { Span } from '../text/edits.ts'
import { lineAndColumn, lineStarts } from '../text/lines.ts'
import { originalPosition, type SourceMap } from '../text/source-map.ts'
import { scriptMapOf, type CompiledModule } from './script-map.ts'

/** Where a span of a module's script stands in its source. */
export function locateInScript(
  module: CompiledModule & { readonly record: { readonly inputMap?: SourceMap } },
  span: Span,
  settings: Settings,
): Location {
  const { script, source, inputMap } = module.record
  const map = scriptMapOf(module, settings)
  const { line, column } = lineAndColumn(lineStarts(script.code), span.start)
  const original = map && originalPosition(map, line, column)
  const location = original
    ? locateAt({ name: module.id, text: source }, original.line, original.column, span.end - span.start)
    : locate({ name: module.id, text: script.code }, span)
  return inAuthorsText(location, inputMap)
}

/** What a plugin made of Sass or a component is no text that its author knows, so this goes back to theirs. */
export function inAuthorsText(location: Location, map: SourceMap | undefined): Location {
  const column = Buffer.from(location.lineText).subarray(0, location.column).toString().length
  const original = map && originalPosition(map, location.line - 1, column)
  const text = original && map.sourcesContent?.[map.sources.indexOf(original.source)]
  if (!original || !text) return location
  const name = isAbsolute(original.source) ? location.file : posix.join(posix.dirname(location.file), original.source)
  return locateAt({ name, text }, original.line, original.column, location.length)
}

export function locateImport(module: LoadedModule, record: ImportRecord, settings: Settings): Location {
  const { source, style, inputMap } = module.record
  if (!style && !record.reference) return locateInScript(module, record, settings)
  return inAuthorsText(locate({ name: module.id, text: source }, record), style && inputMap)
}
