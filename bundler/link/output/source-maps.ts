import { dirname, isAbsolute, relative, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import type * as Remapping from '@jridgewell/remapping'
import type * as Codec from '@jridgewell/sourcemap-codec'
import { inputMapOf } from '../../compile/input-map.ts'
import { scriptMapOf } from '../../compile/script-map.ts'
import { lazyLibrary } from '../../lazy-library.ts'
import type { Settings } from '../../options/settings.ts'
import { withForwardSlashes } from '../../paths.ts'
import type { LoadedModule } from '../../records/module.ts'
import type { ModuleRecord } from '../../records/record.ts'
import { countLines } from '../../text/lines.ts'
import { composeMaps, mapEdits, type SourceMap } from '../../text/source-map.ts'
import type { Piece, Spliced } from '../render/piece.ts'

const codec = lazyLibrary<typeof Codec>('@jridgewell/sourcemap-codec')
const remapping = lazyLibrary<typeof Remapping.default>('@jridgewell/remapping')

interface PieceMap {
  readonly lineCount: number
  readonly lines: Codec.SourceMapMappings
  readonly names: readonly string[]
}

const numberOf = <Key>(numbers: Map<Key, number>, key: Key): number =>
  numbers.get(key) ?? numbers.set(key, numbers.size).size - 1

/** Makes the maps of outputs, and keeps each module's part for the next build. */
export class Mapper {
  readonly #settings: Settings
  readonly #inputMaps = new WeakMap<ModuleRecord, SourceMap | undefined>()
  readonly #pieceMaps = new WeakMap<Spliced, PieceMap>()

  constructor(settings: Settings) {
    this.#settings = settings
  }

  /** The map from a chunk's pieces to each module's `source`. Its sources are module ids. */
  mapPieces(pieces: readonly Piece[]): SourceMap {
    return joinMaps(pieces, piece => {
      let map = this.#pieceMaps.get(piece)
      if (!map) this.#pieceMaps.set(piece, (map = mapPiece(piece, this.#settings)))
      return map
    })
  }

  /** Follows a map whose sources are module ids back to the authors' files, and names those as seen from `path`. */
  traceToOrigins(map: SourceMap, path: string, inputs: Iterable<LoadedModule>): SourceMap {
    const modules = new Map(Array.from(inputs, module => [module.id, module]))
    return trace(map, dirname(path), modules, this.#inputMapOf, this.#settings)
  }

  readonly #inputMapOf = (module: LoadedModule): SourceMap | undefined => {
    if (!this.#inputMaps.has(module.record)) this.#inputMaps.set(module.record, inputMapOf(module))
    return this.#inputMaps.get(module.record)
  }
}

function joinMaps(pieces: readonly Piece[], mapOf: (piece: Spliced) => PieceMap): SourceMap {
  const modules = new Map<LoadedModule, number>()
  const names = new Map<string, number>()

  const lines: Codec.SourceMapSegment[][] = []
  for (const piece of pieces) {
    const map = typeof piece === 'string' ? { lineCount: countLines(piece) - 1, lines: [], names: [] } : mapOf(piece)
    const source = typeof piece !== 'string' && map.lines.length > 0 ? numberOf(modules, piece.module) : 0
    for (let line = 0; line < map.lineCount; line++) {
      lines.push(
        (map.lines[line] ?? []).map((segment): Codec.SourceMapSegment => {
          if (segment.length === 1) return segment
          const [column, , fromLine, fromColumn, name] = segment
          return name === undefined
            ? [column, source, fromLine, fromColumn]
            : [column, source, fromLine, fromColumn, numberOf(names, map.names[name])]
        }),
      )
    }
  }
  const sources = [...modules.keys()]
  return {
    version: 3,
    sources: sources.map(module => module.id),
    sourcesContent: sources.map(module => module.record.source),
    names: [...names.keys()],
    mappings: codec().encode([...lines, []]),
  }
}

function mapPiece({ module, edits, text }: Spliced, settings: Settings): PieceMap {
  const toSource = scriptMapOf(module, settings)
  const isMapped = text !== '' && (toSource !== undefined || !module.record.isValue)
  const map = isMapped
    ? composeMaps([mapEdits(module.record.script.code, edits, module.id), ...(toSource ? [toSource] : [])])
    : undefined
  return {
    lineCount: countLines(text) - 1,
    lines: map ? codec().decode(map.mappings) : [],
    names: map?.names ?? [],
  }
}

function trace(
  map: SourceMap,
  folder: string,
  modules: ReadonlyMap<string, LoadedModule>,
  keptInputMapOf: (module: LoadedModule) => SourceMap | undefined,
  settings: Settings,
): SourceMap {
  const spell = (source: string): string =>
    isAbsolute(source) ? withForwardSlashes(relative(folder, source)).replace(/[%#?]/g, encodeURIComponent) : source
  const nameOf = ({ id, key }: LoadedModule): string => (key.namespace === 'file' ? spell(key.path) + key.suffix : id)
  if (![...modules.values()].some(keptInputMapOf)) {
    return {
      ...map,
      sources: map.sources.map(id => (id !== null && modules.has(id) ? nameOf(modules.get(id) as LoadedModule) : id)),
    }
  }
  // Numbers stand in for the names, which the library would otherwise resolve as URLs.
  const numbers = new Map<string, number>()
  const standIn = (name: string): string => String(numberOf(numbers, name))
  const numbered = { ...map, sources: map.sources.map((_, index) => String(index)) }
  const traced = remapping()(numbered as Remapping.EncodedSourceMap, (number, context) => {
    const module = context.depth === 1 ? modules.get(map.sources[Number(number)] ?? '') : undefined
    const inputMap = module && keptInputMapOf(module)
    if (module && !inputMap) context.source = standIn(nameOf(module))
    if (!module || !inputMap) return null
    const sources = inputMap.sources.map(source =>
      standIn(source ? spell(originOf(source, inputMap, module, settings)) : nameOf(module)),
    )
    return { ...inputMap, sourceRoot: undefined, sources } as Remapping.EncodedSourceMap
  })
  const { sourcesContent, mappings } = traced
  const names = [...numbers.keys()]
  return {
    version: 3,
    sources: traced.sources.map(number => names[Number(number)]),
    sourcesContent,
    names: traced.names,
    mappings: mappings as string,
  }
}

/** A source of an input map as an absolute path, or as the URL that it is. */
function originOf(source: string, { sourceRoot }: SourceMap, { id, key }: LoadedModule, { root }: Settings): string {
  const path =
    sourceRoot && !isAbsolute(source) && !URL.canParse(source) ? `${sourceRoot.replace(/\/$/, '')}/${source}` : source
  if (path.startsWith('file://')) return fileURLToPath(path)
  if (isAbsolute(path) || URL.canParse(path) || key.namespace !== 'file') return path
  return resolve(path === id ? root : dirname(key.path), path)
}
