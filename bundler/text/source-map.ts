import type * as Remapping from '@jridgewell/remapping'
import type * as Codec from '@jridgewell/sourcemap-codec'
import type * as Tracing from '@jridgewell/trace-mapping'
import { lazyLibrary } from '../lazy-library.ts'
import { orderEdits, type Edit, type Span } from './edits.ts'
import { lineAndColumn, lineStarts } from './lines.ts'

const remapping = lazyLibrary<typeof Remapping.default>('@jridgewell/remapping')
const codec = lazyLibrary<typeof Codec>('@jridgewell/sourcemap-codec')
const tracing = lazyLibrary<typeof Tracing>('@jridgewell/trace-mapping')

export interface SourceMap {
  readonly version: number
  readonly sources: readonly (string | null)[]
  readonly sourcesContent?: readonly (string | null)[]
  readonly sourceRoot?: string
  readonly names: readonly string[]
  readonly mappings: string
}

export interface OriginalPosition {
  readonly source: string
  /** 0-based, like the column. */
  readonly line: number
  readonly column: number
}

const TOKEN = /(\r\n?|[\n\u2028\u2029])|[\w$]+|\S/g
const LINE_BREAK = /\r\n?|[\n\u2028\u2029]/

/** The map from `applyEdits(code, edits)` back to `code`, with a segment for each word and mark. */
export function mapEdits(code: string, edits: readonly Edit[], source: string): SourceMap {
  const parts: (Span | Edit)[] = []
  let at = 0
  for (const edit of orderEdits(edits)) {
    parts.push({ start: at, end: edit.start }, edit)
    at = edit.end
  }
  parts.push({ start: at, end: code.length })
  return mapParts(code, parts, source)
}

/** The same for a text that is joined from spans of `code` in any order, and from edits' texts. */
export function mapParts(code: string, parts: readonly (Span | Edit)[], source: string): SourceMap {
  const lines: Codec.SourceMapSegment[][] = [[]]
  const starts = lineStarts(code)
  const to = { line: 0, column: 0 }
  for (const part of parts) {
    const from = { ...lineAndColumn(starts, part.start) }
    const mark = (ahead: number): void =>
      void (lines[to.line] ??= []).push([to.column + ahead, 0, from.line, from.column + ahead])
    if ('text' in part) {
      if (part.text) mark(0)
      advance(to, part.text)
      continue
    }
    const text = code.slice(part.start, part.end)
    let lineStart = 0
    for (const token of text.matchAll(TOKEN)) {
      if (token[1] === undefined) mark(token.index - lineStart)
      else {
        lineStart = token.index + token[1].length
        from.line++
        to.line++
        from.column = to.column = 0
      }
    }
    to.column += text.length - lineStart
  }
  const mappings = codec().encode(Array.from(lines, line => line ?? []))
  return { version: 3, sources: [source], sourcesContent: [code], names: [], mappings }
}

function advance(position: { line: number; column: number }, text: string): void {
  const lines = text.split(LINE_BREAK)
  position.line += lines.length - 1
  position.column = (lines.length > 1 ? 0 : position.column) + lines[lines.length - 1].length
}

/** Joins the maps of a chain of steps, last step first. All but the first step must have one source. */
export function composeMaps(maps: readonly SourceMap[]): SourceMap {
  if (maps.length === 1) return maps[0]
  const { sources, sourcesContent, names, mappings } = remapping()(maps as Remapping.EncodedSourceMap[], () => null)
  return { version: 3, sources, sourcesContent, names, mappings: mappings as string }
}

/** Takes a 0-based line and column. */
export type Tracer = (line: number, column: number) => OriginalPosition | undefined

export function tracerOf(map: SourceMap): Tracer {
  const { TraceMap, originalPositionFor, LEAST_UPPER_BOUND } = tracing()
  const trace = new TraceMap(map as Tracing.EncodedSourceMap)
  return (line, column) => {
    let found = originalPositionFor(trace, { line: line + 1, column })
    if (found.line === null) found = originalPositionFor(trace, { line: line + 1, column, bias: LEAST_UPPER_BOUND })
    return found.line === null ? undefined : { source: found.source ?? '', line: found.line - 1, column: found.column }
  }
}

export function originalPosition(map: SourceMap, line: number, column: number): OriginalPosition | undefined {
  return tracerOf(map)(line, column)
}

/** One map for pieces of code that each start a line of their own, given in order. */
export function stackMaps(parts: readonly { readonly line: number; readonly map: SourceMap }[]): SourceMap {
  const sections = parts.map(({ line, map }) => ({ offset: { line, column: 0 }, map: map as Tracing.EncodedSourceMap }))
  const { AnyMap, encodedMap } = tracing()
  const { sources, sourcesContent, names, mappings } = encodedMap(new AnyMap({ version: 3, sections }))
  return { version: 3, sources, sourcesContent, names, mappings }
}

/** One map for the parts of a source that were each changed apart, and then joined. Each has its count of lines, after and before. */
export function joinMaps(
  parts: readonly { readonly map: SourceMap; readonly lines: number; readonly sourceLines: number }[],
  source: string,
): SourceMap {
  const all: Codec.SourceMapSegment[][] = []
  let top = 0
  for (const { map, lines, sourceLines } of parts) {
    const decoded = codec().decode(map.mappings)
    for (let line = 0; line < lines; line++) {
      const own = (decoded[line] ?? []).filter(segment => segment.length > 1 && Number(segment[2]) < sourceLines)
      all.push(own.map(segment => [segment[0], 0, top + Number(segment[2]), Number(segment[3])]))
    }
    top += sourceLines
  }
  return { version: 3, sources: [source], names: [], mappings: codec().encode(all) }
}

/** A map that a plugin gave, as an object or as JSON. */
export function parseMap(given: SourceMap | string): SourceMap {
  const { sources, sourcesContent, sourceRoot, names, mappings } =
    typeof given === 'string' ? (JSON.parse(given) as SourceMap) : given
  return {
    version: 3,
    sources: sources?.length > 0 ? sources : [''],
    sourcesContent,
    sourceRoot,
    names: names ?? [],
    mappings,
  }
}
