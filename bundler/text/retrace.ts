import { COLUMN, Mappings, NAME, NONE, SOURCE, SOURCE_COLUMN, SOURCE_LINE, ROW_LENGTH } from './mappings.ts'

/** A source map with its segments as a table. */
export interface DecodedMap {
  readonly sources: readonly (string | null)[]
  readonly sourcesContent?: readonly (string | null)[] | undefined
  readonly names: readonly string[]
  readonly mappings: Mappings
}

/** Numbers texts in the order that they are first asked for. */
export class Numbering {
  readonly texts: string[] = []
  readonly #numbers = new Map<string, number>()

  of(text: string): number {
    let number = this.#numbers.get(text)
    if (number === undefined) this.#numbers.set(text, (number = this.texts.push(text) - 1))
    return number
  }
}

/** One of the maps that take part, with the new numbers of its sources and names. */
interface Part {
  readonly map: DecodedMap
  readonly sources: number[]
  readonly names: number[]
}

/** Follows each segment through the map of its source, if `earlierMapOf` has one. A segment that leads nowhere is left out. */
export function retrace(map: DecodedMap, earlierMapOf: (source: number) => DecodedMap | undefined): DecodedMap {
  const partFor = (of: DecodedMap): Part => ({
    map: of,
    sources: of.sources.map(() => NONE),
    names: of.names.map(() => NONE),
  })
  const top = partFor(map)
  const parts = map.sources.map((_, index) => earlierMapOf(index)).map(earlier => (earlier ? partFor(earlier) : top))
  const [sources, names] = [new Numbering(), new Numbering()]
  const sourcesContent: (string | null)[] = []
  const sourceIn = (part: Part, index: number): number => {
    const source = part.sources[index] === NONE && part.map.sources[index]
    if (!source) return part.sources[index] ?? NONE
    const number = (part.sources[index] = sources.of(source))
    sourcesContent[number] = part.map.sourcesContent?.[index] ?? sourcesContent[number] ?? null
    return number
  }
  const nameIn = (part: Part, index: number): number => {
    if (index === NONE || !part.map.names[index]) return NONE
    return part.names[index] === NONE ? (part.names[index] = names.of(part.map.names[index])) : part.names[index]
  }

  const mappings = new Mappings()
  const { cells, lineCount } = map.mappings
  for (let line = 0; line < lineCount; line++) {
    for (let row = map.mappings.startOf(line), end = map.mappings.startOf(line + 1); row < end; row += ROW_LENGTH) {
      const part = cells[row + SOURCE] === NONE ? top : (parts[cells[row + SOURCE]] ?? top)
      const earlier = part.map.mappings
      const at = part === top ? row : earlier.find(cells[row + SOURCE_LINE], cells[row + SOURCE_COLUMN])
      if (at === NONE) continue
      const from = earlier.cells
      const source = from[at + SOURCE] === NONE ? NONE : sourceIn(part, from[at + SOURCE])
      const name =
        source === NONE
          ? NONE
          : from[at + NAME] === NONE
            ? nameIn(top, cells[row + NAME])
            : nameIn(part, from[at + NAME])
      if (!mappings.repeats(line, source, from[at + SOURCE_LINE], from[at + SOURCE_COLUMN], name))
        mappings.add(line, cells[row + COLUMN], source, from[at + SOURCE_LINE], from[at + SOURCE_COLUMN], name)
    }
  }
  return { sources: sources.texts, sourcesContent, names: names.texts, mappings }
}

/** Where the lines of a map go in a larger one, and what its one source and its names are there. */
export interface Placing {
  readonly line: number
  readonly lineCount: number
  readonly source: number
  readonly sourceLine: number
  readonly names: Numbering
}

export function appendMap(to: Mappings, { mappings, names }: DecodedMap, placing: Placing): void {
  const { cells } = mappings
  const numbers = names.map(name => placing.names.of(name))
  for (let line = 0; line < Math.min(placing.lineCount, mappings.lineCount); line++) {
    for (let row = mappings.startOf(line), end = mappings.startOf(line + 1); row < end; row += ROW_LENGTH) {
      const source = cells[row + SOURCE] === NONE ? NONE : placing.source
      const name = cells[row + NAME] === NONE ? NONE : (numbers[cells[row + NAME]] ?? NONE)
      const sourceLine = placing.sourceLine + cells[row + SOURCE_LINE]
      to.add(placing.line + line, cells[row + COLUMN], source, sourceLine, cells[row + SOURCE_COLUMN], name)
    }
  }
}
