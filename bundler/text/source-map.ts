import type * as Codec from '@jridgewell/sourcemap-codec'
import type * as Tracing from '@jridgewell/trace-mapping'
import { lazyLibrary } from '../lazy-library.ts'
import { orderEdits, type Edit, type Span } from './edits.ts'
import { lineAndColumn, lineStarts } from './lines.ts'
import { COLUMN, Mappings, NAME, NONE, ROW_LENGTH } from './mappings.ts'
import { appendMap, Numbering, retrace, type DecodedMap } from './retrace.ts'
import { isWordCode } from './identifiers.ts'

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

export function decodeMap({ sources, sourcesContent, names, mappings }: SourceMap): DecodedMap {
  // Some tools give their segments as arrays.
  const text = typeof mappings === 'string' ? mappings : codec().encode(mappings as Codec.SourceMapMappings)
  return { sources, sourcesContent, names: names ?? [], mappings: Mappings.decode(text) }
}

export const encodeMap = ({ sources, sourcesContent, names, mappings }: DecodedMap): SourceMap => ({
  version: 3,
  sources,
  sourcesContent,
  names,
  mappings: mappings.encode(),
})

/** The map from `applyEdits(code, edits)` back to `code`, with a segment for each word and mark. */
export const mapEdits = (code: string, edits: readonly Edit[], source: string): SourceMap =>
  encodeMap(mapParts(code, partsOf(code, edits), source))

export function partsOf(code: string, edits: readonly Edit[]): (Span | Edit)[] {
  const parts: (Span | Edit)[] = []
  let at = 0
  for (const edit of orderEdits(edits)) {
    parts.push({ start: at, end: edit.start }, edit)
    at = edit.end
  }
  parts.push({ start: at, end: code.length })
  return parts
}

const [LINE_FEED, RETURN] = [10, 13]

/** The same for a text that is joined from spans of `code` in any order, and from edits' texts. */
export function mapParts(code: string, parts: readonly (Span | Edit)[], source: string): DecodedMap {
  const mappings = new Mappings()
  const starts = lineStarts(code)
  let [line, column] = [0, 0]
  for (const part of parts) {
    const from = lineAndColumn(starts, part.start)
    const isCopy = !('text' in part)
    const text = 'text' in part ? part.text : code.slice(part.start, part.end)
    if (!isCopy && text) mappings.add(line, column, 0, from.line, from.column, NONE)
    let wasInWord = false
    for (let at = 0; at < text.length; at++, column++, from.column++) {
      const unit = text.charCodeAt(at)
      const isInWord = isWordCode(unit)
      if (unit === LINE_FEED || (unit | 1) === 0x2029 || (unit === RETURN && text[at + 1] !== '\n')) {
        line++
        from.line++
        column = from.column = -1
      } else if (isCopy && unit > 32 && !(isInWord && wasInWord))
        mappings.add(line, column, 0, from.line, from.column, NONE)
      wasInWord = isInWord
    }
  }
  return { sources: [source], sourcesContent: [code], names: [], mappings }
}

/** The map of `code` once some names in it are replaced. The edits are in order. Each place gains its old name. */
export function renameInMap(map: SourceMap, code: string, edits: readonly Edit[]): SourceMap {
  const decoded = decodeMap(map)
  const { mappings } = decoded
  const { cells } = mappings
  const names = new Numbering()
  for (const name of decoded.names) names.of(name)
  let next = 0
  lineStarts(code).forEach((lineStart, line, starts) => {
    while (next < edits.length && edits[next].start < lineStart) next++
    let shift = 0
    for (let row = mappings.startOf(line), end = mappings.startOf(line + 1); row < end; row += ROW_LENGTH) {
      // A segment may lie past the end of its line, where text was cut off.
      const at = Math.min(lineStart + cells[row + COLUMN], (starts[line + 1] ?? Infinity) - 1)
      for (; next < edits.length && edits[next].end <= at; next++)
        shift += edits[next].text.length - (edits[next].end - edits[next].start)
      if (edits[next]?.start === at) cells[row + NAME] = names.of(code.slice(at, edits[next].end))
      cells[row + COLUMN] += shift
    }
  })
  return encodeMap({ ...decoded, names: names.texts })
}

/** Joins the maps of a chain of steps, last step first. All but the first step must have one source. */
export function composeMaps(maps: readonly SourceMap[]): SourceMap {
  if (maps.length === 1) return maps[0]
  const first = maps[maps.length - 1]
  const { resolvedSources } = new (tracing().TraceMap)({ ...first, mappings: '' } as Tracing.EncodedSourceMap, '')
  if (maps.slice(0, -1).some(({ sources }) => sources.length > 1))
    throw new Error('A source map with several sources cannot follow another map')
  // The texts between the steps need no names of their own.
  const steps = maps.map((map, at) =>
    decodeMap({ ...map, sources: at === maps.length - 1 ? resolvedSources : ['step'] }),
  )
  return encodeMap(steps.reduce((later, earlier) => retrace(later, () => earlier)))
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
  const mappings = new Mappings()
  const names = new Numbering()
  let [line, sourceLine] = [0, 0]
  for (const { map, lines, sourceLines } of parts) {
    appendMap(mappings, decodeMap(map), { line, lineCount: lines, source: 0, sourceLine, names })
    line += lines
    sourceLine += sourceLines
  }
  return encodeMap({ sources: [source], names: names.texts, mappings })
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
