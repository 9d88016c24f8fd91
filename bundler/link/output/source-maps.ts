import { dirname, isAbsolute, relative, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { inputMapOf } from '../../compile/input-map.ts'
import { scriptMapOf } from '../../compile/script-map.ts'
import type { Settings } from '../../options/settings.ts'
import { withForwardSlashes } from '../../paths.ts'
import type { LoadedModule } from '../../records/module.ts'
import type { ModuleRecord } from '../../records/record.ts'
import { countLines } from '../../text/lines.ts'
import { decodeMap, encodeMap, mapParts, partsOf, type SourceMap } from '../../text/source-map.ts'
import type { Piece, Spliced } from '../render/piece.ts'
import { Mappings } from '../../text/mappings.ts'
import { appendMap, Numbering, retrace, type DecodedMap } from '../../text/retrace.ts'

interface PieceMap {
  readonly lineCount: number
  readonly map: DecodedMap | undefined
}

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
    return joinPieces(pieces, piece => {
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

function joinPieces(pieces: readonly Piece[], mapOf: (piece: Spliced) => PieceMap): SourceMap {
  const modules = new Map<LoadedModule, number>()
  const names = new Numbering()
  const mappings = new Mappings()
  let line = 0
  for (const piece of pieces) {
    const { map, lineCount } =
      typeof piece === 'string' ? { map: undefined, lineCount: countLines(piece) - 1 } : mapOf(piece)
    if (map && typeof piece !== 'string') {
      const source = modules.get(piece.module) ?? modules.set(piece.module, modules.size).size - 1
      appendMap(mappings, map, { line, lineCount, source, sourceLine: 0, names })
    }
    line += lineCount
  }
  mappings.reach(line)
  const sources = [...modules.keys()]
  return encodeMap({
    sources: sources.map(module => module.id),
    sourcesContent: sources.map(module => module.record.source),
    names: names.texts,
    mappings,
  })
}

function mapPiece({ module, edits, text }: Spliced, settings: Settings): PieceMap {
  const lineCount = countLines(text) - 1
  const toSource = scriptMapOf(module, settings)
  if (text === '' || (!toSource && module.record.isValue)) return { lineCount, map: undefined }
  const { code } = module.record.script
  const toScript = mapParts(code, partsOf(code, edits), module.id)
  return { lineCount, map: toSource ? retrace(toScript, () => decodeMap(toSource)) : toScript }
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
  const owners = map.sources.map(id => modules.get(id ?? ''))
  const named = { ...map, sources: owners.map((module, index) => (module ? nameOf(module) : map.sources[index])) }
  if (!owners.some(module => module && keptInputMapOf(module))) return named
  const earlierMapOf = (index: number): DecodedMap | undefined => {
    const module = owners[index]
    const inputMap = module && keptInputMapOf(module)
    if (!module || !inputMap) return undefined
    const sources = inputMap.sources.map(source =>
      source ? spell(originOf(source, inputMap, module, settings)) : nameOf(module),
    )
    return decodeMap({ ...inputMap, sources })
  }
  return encodeMap(retrace(decodeMap(named), earlierMapOf))
}

/** A source of an input map as an absolute path, or as the URL that it is. */
function originOf(source: string, { sourceRoot }: SourceMap, { id, key }: LoadedModule, { root }: Settings): string {
  const path =
    sourceRoot && !isAbsolute(source) && !URL.canParse(source) ? `${sourceRoot.replace(/\/$/, '')}/${source}` : source
  if (path.startsWith('file://')) return fileURLToPath(path)
  if (isAbsolute(path) || URL.canParse(path) || key.namespace !== 'file') return path
  return resolve(path === id ? root : dirname(key.path), path)
}
