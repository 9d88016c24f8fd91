// Compressing is most of minifying, and needs to know little of the code around. So each slice of a large chunk is
// minified as a module of its own, and only the choice of top-level names sees the whole.
import { inlinesFunctions, type Settings } from '../../options/settings.ts'
import { countLines } from '../../text/lines.ts'
import { composeMaps, joinMaps, mapEdits } from '../../text/source-map.ts'
import { inlineFunctions } from './inline.ts'
import { minifyModule, type Finished } from './minify.ts'
import { nameTopLevel, shortWordsIn, type NamedSlice } from './top-names.ts'

/** Whole lines and statements of a chunk. */
export interface Slice {
  readonly code: string
  /** The top-level names that it shares with other slices. Unset for the chunk's imports, and its exports. */
  readonly boundary?: { readonly imports: readonly string[]; readonly exports: readonly string[] }
}

export interface Slices {
  /** Their texts make up the chunk's. */
  readonly parts: readonly Slice[]
  /** The short names that they leave undeclared. Set if their top-level names are tagged. */
  readonly globals: readonly string[] | undefined
}

const END = 'import"devsrv:end"'

/** The slice as a module. What is added comes last, so that it moves nothing and can be cut off again. */
export function asModule({ code, boundary }: Slice): string {
  if (!boundary) return code
  const exports = boundary.exports.map((name, index) => `${name} as $$${index}`)
  return `${code}\n${END};import{${boundary.imports.join()}}from"devsrv:rest";export{${exports.join()}};`
}

/** Takes what `asModule` gave. Unset if the minifier has not left the end in its place. */
export async function minifySlice(
  { boundary }: Slice,
  module: string,
  given: Settings,
  { isTagged, sourcemap }: { isTagged: boolean; sourcemap: boolean },
): Promise<NamedSlice | undefined> {
  // Without tags, all names are left to a last pass over the whole chunk.
  const settings = { ...given, minifyIdentifiers: isTagged, minifySyntax: boundary !== undefined }
  const minified = await (boundary ? compress : minifyModule)(module, settings, sourcemap)
  return (
    minified && {
      code: minified.code,
      map: minified.map,
      shortWords: isTagged ? shortWordsIn(minified.code) : undefined,
    }
  )
}

async function compress(module: string, settings: Settings, sourcemap: boolean): Promise<Finished | undefined> {
  const inlined = inlinesFunctions(settings) ? inlineFunctions(module, sourcemap) : undefined
  const compressed = await minifyModule(inlined?.code ?? module, settings, sourcemap)
  const end = compressed?.code.lastIndexOf(END) ?? -1
  if (!compressed || end < 0 || !ADDED.test(compressed.code.slice(end + END.length))) return undefined
  const { code, map } = compressed
  return { code: code.slice(0, end), map: map && inlined?.map ? composeMaps([map, inlined.map]) : map }
}

const ADDED = /^;?(import(\{[^{}]*\}from)?"devsrv:rest";?)?(export\{[^{}]*\};?)?\s*$/

export interface JoinedSlices extends Finished {
  /** Nothing is left for the minifier to do. */
  readonly hasShortNames: boolean
}

/** `minified` has a result for each slice. */
export function joinSlices(
  { parts, globals }: Slices,
  minified: readonly NamedSlice[],
  sourcemap: boolean,
): JoinedSlices {
  const placed = (slice: Finished, index: number) => ({
    map: slice.map ?? mapEdits(slice.code, [], 'chunk'),
    lines: countLines(slice.code),
    sourceLines: countLines(parts[index].code) - 1,
  })
  const map = sourcemap ? joinMaps(minified.map(placed), 'chunk') : undefined
  const named = globals && nameTopLevel(minified, globals, map)
  if (named) return { ...named, hasShortNames: true }
  return { code: minified.map(slice => `${slice.code}\n`).join(''), map, hasShortNames: false }
}
