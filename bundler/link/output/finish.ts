import { basename } from 'node:path'
import { finishScript, type Finished } from '../minify/finish.ts'
import type { PropertyNames } from '../minify/properties.ts'
import type { Settings } from '../../options/settings.ts'
import { countLines } from '../../text/lines.ts'
import { composeMaps, type SourceMap } from '../../text/source-map.ts'
import type { RenderedScript } from '../render/chunks.ts'
import { legalCommentMode, listLegalComments, type LegalComment } from '../render/legal.ts'
import { textOf } from '../render/piece.ts'
import { PLACEHOLDER } from './hash.ts'
import type { Language, Output } from './output.ts'
import type { Outputs } from './outputs.ts'
import { mapPieces, traceToOrigins } from './source-maps.ts'

/** The code of a script or a stylesheet, and what is to go around it. */
export interface Text {
  readonly language: Language
  readonly code: string
  /** Its sources are module ids. */
  readonly map: SourceMap | undefined
  readonly hashbang?: string | undefined
  readonly legalComments: readonly LegalComment[]
}

/** What the last build with these settings made of each chunk's code, so that a rebuild minifies only what changed. */
const lastFinished = new WeakMap<Settings, ReadonlyMap<string, Promise<Finished>>>()

export async function finishScripts(
  scripts: readonly RenderedScript[],
  propertyNames: PropertyNames | undefined,
  outputs: Outputs,
  settings: Settings,
): Promise<void> {
  const previous = settings.mangleProps ? undefined : lastFinished.get(settings)
  const current = new Map<string, Promise<Finished>>()
  const sourcemap = Boolean(settings.sourcemap)
  lastFinished.set(settings, current)
  const finishing = scripts.map(async ({ file, pieces, hashbang, postscript, legalComments }) => {
    const linked = pieces.map(textOf).join('')
    const pending =
      previous?.get(linked) ??
      finishScript(linked, settings, { format: settings.format, sourcemap, propertyNames, placeholder: PLACEHOLDER })
    if (settings.minifySyntax || settings.minifyIdentifiers || settings.minifyWhitespace) current.set(linked, pending)
    // The map is made while the minifier works on another thread.
    let map = sourcemap ? mapPieces(pieces, settings) : undefined
    const finished = await pending
    if (map && finished.map) map = composeMaps([finished.map, map])
    const scale = finished.code.length / linked.length
    for (const piece of pieces) {
      if (typeof piece === 'string' || piece.text === '') continue
      const bytes = settings.metafile ? Math.round(Buffer.byteLength(piece.text) * scale) : 0
      file.inputs.set(piece.module, (file.inputs.get(piece.module) ?? 0) + bytes)
    }
    complete(
      file,
      { language: 'js', code: finished.code + postscript, map, hashbang, legalComments },
      outputs,
      settings,
    )
  })
  await Promise.all(finishing)
}

/** Fills an output with its text, between the banner and the footer. */
export function complete(file: Output, text: Text, outputs: Outputs, settings: Settings): void {
  const { language, code, map, hashbang, legalComments } = text
  const line = (content: string | undefined): string => (content ? `${content}\n` : '')
  const head = line(hashbang) + line(settings.banner?.[language])
  const mode = legalCommentMode(settings)
  let notice = ''
  if (mode === 'eof') notice = escapeClosingTag(listLegalComments(legalComments, 'eof'), language, settings)
  else if (mode === 'external' || (mode === 'linked' && legalComments.length > 0))
    file.legalText = listLegalComments(legalComments, 'file')
  if (mode === 'linked' && legalComments.length > 0)
    notice = `/*! The licenses are in ${companionUrl(file, '.LEGAL.txt', outputs)} */\n`
  file.language = language
  file.contents = head + code + notice + line(settings.footer?.[language])
  if (map)
    file.map = traceToOrigins({ ...map, mappings: ';'.repeat(countLines(head) - 1) + map.mappings }, file, settings)
}

/** The URL, in an output, of a file that is named after it. */
export const companionUrl = (file: Output, extension: string, outputs: Outputs): string =>
  (outputs.hasRelativeUrls ? encodeURIComponent(basename(file.path)).replaceAll('%24', '$') : outputs.url(file, file)) +
  extension

function escapeClosingTag(text: string, language: Language, { supported, platform }: Settings): string {
  const tag = language === 'js' ? 'script' : 'style'
  return (supported?.[`inline-${tag}`] ?? platform === 'browser')
    ? text.replace(new RegExp(`</(?=${tag})`, 'gi'), '<\\/')
    : text
}
