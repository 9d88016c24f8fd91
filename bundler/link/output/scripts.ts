import type { PluginHost } from '../../host/host.ts'
import type { Problems } from '../../messages/message.ts'
import type { LoadedModule } from '../../records/module.ts'
import { composeMaps, mapEdits, parseMap, type SourceMap } from '../../text/source-map.ts'
import type { Finished } from '../minify/minify.ts'
import type { RenderedScript } from '../render/chunks.ts'
import { textOf } from '../render/piece.ts'
import { complete, type Finishing } from './complete.ts'
import { infoOf } from './describe.ts'
import type { InputShare, Written } from './output.ts'
import { tagRemovals, untagged } from '../minify/top-names.ts'

/** A script as one text, ready for the minifier. */
export interface JoinedScript extends RenderedScript {
  readonly code: string
  /** Of what plugins made of the pieces, first step first. */
  readonly maps: readonly SourceMap[]
}

/** Joins a script's pieces, and lets the `onChunk` hooks change the result. */
export async function joinScript(
  script: RenderedScript,
  host: PluginHost,
  { namer, settings }: Finishing,
  problems: Problems,
): Promise<JoinedScript> {
  const linked = script.slices?.parts.map(({ code }) => code) ?? script.pieces.map(textOf)
  // Slices are long, so they are not copied into one text until something reads that.
  const joined = script.slices ? linked.reduce((all, text) => all + text) : linked.join('')
  const shown = script.isTagged && host.onChunk.length > 0 ? untagged(joined) : joined
  let code = shown
  const maps: SourceMap[] = []
  for (const hook of host.onChunk) {
    const chunk = infoOf({ ...script, inputs: () => sharesOf(script, 1) }, namer.outdir, new Map())
    const result = await host.call(hook, { code, chunk }, problems)
    code = result?.code ?? code
    if (result?.map) maps.push(parseMap(result.map))
  }
  if (code === shown) return { ...script, code: joined, maps: [] }
  if (script.isTagged && settings.sourcemap) maps.unshift(mapEdits(joined, tagRemovals(joined), 'chunk'))
  return { ...script, code, maps, slices: undefined }
}

export async function writeScript(
  script: JoinedScript,
  pending: Promise<Finished>,
  finishing: Finishing,
): Promise<Written> {
  const { pieces, maps, hashbang, postscript, legalComments, file, references, imports, exports, sheets } = script
  // The map is made while the minifier works on another thread.
  const linkedMap = finishing.settings.sourcemap ? finishing.mapper.mapPieces(pieces) : undefined
  const finished = await pending
  const later = [...maps, ...(finished.map ? [finished.map] : [])].reverse()
  const whole = linkedMap && (later.length > 0 ? composeMaps([...later, linkedMap]) : linkedMap)
  const map = whole && script.isTagged ? { ...whole, names: whole.names.map(untagged) } : whole
  const inputs: Written['inputs'] = () =>
    sharesOf(script, finished.code.length / (script.isTagged ? untagged(script.code) : script.code).length)
  return complete(
    { file, references, imports, exports, sheets, cssBundle: script.cssBundle, inputs },
    { code: finished.code + postscript, map, hashbang, legalComments },
    finishing,
  )
}

function sharesOf({ modules, pieces, isTagged }: RenderedScript, scale: number): Map<LoadedModule, InputShare> {
  const shares = new Map(modules.map(module => [module, { linked: 0, finished: 0 }]))
  for (const piece of pieces) {
    if (typeof piece === 'string' || piece.text === '') continue
    const linked =
      (shares.get(piece.module)?.linked ?? 0) + Buffer.byteLength(isTagged ? untagged(piece.text) : piece.text)
    shares.set(piece.module, { linked, finished: Math.round(linked * scale) })
  }
  return shares
}
