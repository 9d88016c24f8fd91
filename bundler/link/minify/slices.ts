// Compressing is most of minifying, and needs to know little of the code around. So each slice of a large chunk is
// compressed as a module of its own, and only the choice of short names sees the whole.
import { inlinesFunctions, type Settings } from '../../options/settings.ts'
import { countLines } from '../../text/lines.ts'
import { composeMaps, joinMaps, mapEdits } from '../../text/source-map.ts'
import { inlineFunctions } from './inline.ts'
import { compressModule, type Finished } from './minify.ts'

/** Whole lines and statements of a chunk. */
export interface Slice {
  readonly code: string
  /** The top-level names that it shares with other slices. Unset for one that stays as it is. */
  readonly boundary?: { readonly imports: readonly string[]; readonly exports: readonly string[] }
}

const END = 'import"devsrv:end"'

/** The slice as a module. What is added comes last, so that it moves nothing and can be cut off again. */
export function asModule({ code, boundary }: Slice): string {
  if (!boundary) return code
  const exports = boundary.exports.map((name, index) => `${name} as $$${index}`)
  return `${code}\n${END};import{${boundary.imports.join()}}from"devsrv:rest";export{${exports.join()}};`
}

/** Takes what `asModule` gave. Unset if the minifier has not left the end in its place. */
export async function compressSlice(
  module: string,
  settings: Settings,
  sourcemap: boolean,
): Promise<Finished | undefined> {
  const inlined = inlinesFunctions(settings) ? inlineFunctions(module, sourcemap) : undefined
  const compressed = await compressModule(inlined?.code ?? module, settings, sourcemap)
  const end = compressed?.code.lastIndexOf(END) ?? -1
  if (!compressed || end < 0 || !ADDED.test(compressed.code.slice(end + END.length))) return undefined
  const { code, map } = compressed
  return { code: code.slice(0, end), map: map && inlined?.map ? composeMaps([map, inlined.map]) : map }
}

const ADDED = /^;?(import(\{[^{}]*\}from)?"devsrv:rest";?)?(export\{[^{}]*\};?)?\s*$/

/** `compressed` has a result for each slice. */
export function joinSlices(slices: readonly Slice[], compressed: readonly Finished[], sourcemap: boolean): Finished {
  const code = compressed.map(slice => `${slice.code}\n`).join('')
  if (!sourcemap) return { code }
  const parts = compressed.map((slice, index) => ({
    map: slice.map ?? mapEdits(slice.code, [], 'chunk'),
    lines: countLines(slice.code),
    sourceLines: countLines(slices[index].code) - 1,
  }))
  return { code, map: joinMaps(parts, 'chunk') }
}
