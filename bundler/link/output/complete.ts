import { basename } from 'node:path'
import type { Settings } from '../../options/settings.ts'
import { countLines } from '../../text/lines.ts'
import type { SourceMap } from '../../text/source-map.ts'
import { legalCommentMode, listLegalComments, type LegalComment } from '../render/legal.ts'
import { Links } from './links.ts'
import type { OutputNamer } from './namer.ts'
import type { Language, Output, Written } from './output.ts'
import type { Mapper } from './source-maps.ts'

/** What the last steps of a build share. */
export interface Finishing {
  readonly settings: Settings
  readonly namer: OutputNamer
  readonly mapper: Mapper
}

/** The code of a script or a stylesheet, and what is to go around it. */
export interface Text {
  readonly code: string
  /** Its sources are module ids. */
  readonly map: SourceMap | undefined
  readonly hashbang?: string | undefined
  readonly legalComments: readonly LegalComment[]
}

export const languageOf = ({ kind }: Output): Language => (kind === 'style' ? 'css' : 'js')

/** Puts an output's text between the banner and the footer. */
export function complete(
  output: Omit<Written, 'contents'>,
  { code, map, hashbang, legalComments }: Text,
  { settings, namer, mapper }: Finishing,
): Written {
  const { file, inputs } = output
  const language = languageOf(file)
  const line = (content: string | undefined): string => (content ? `${content}\n` : '')
  const head = line(hashbang) + line(settings.banner?.[language])
  const mode = legalCommentMode(settings)
  const isLinked = mode === 'linked' && legalComments.length > 0
  let notice = ''
  if (mode === 'eof') notice = escapeClosingTag(listLegalComments(legalComments, 'eof'), language, settings)
  if (isLinked) notice = `/*! The licenses are in ${companionUrl(file, '.LEGAL.txt', namer)} */\n`
  const moved = map && { ...map, mappings: ';'.repeat(countLines(head) - 1) + map.mappings }
  return {
    ...output,
    contents: head + code + notice + line(settings.footer?.[language]),
    legalText: isLinked || mode === 'external' ? listLegalComments(legalComments, 'file') : undefined,
    map: moved && mapper.traceToOrigins(moved, file.path, inputs().keys()),
  }
}

/** The URL, in an output, of a file that is named after it. */
export const companionUrl = (file: Output, extension: string, namer: OutputNamer): string =>
  (namer.hasRelativeUrls
    ? encodeURIComponent(basename(file.path)).replaceAll('%24', '$')
    : new Links(file, namer).url(file)) + extension

function escapeClosingTag(text: string, language: Language, { supported, platform }: Settings): string {
  const tag = language === 'js' ? 'script' : 'style'
  return (supported?.[`inline-${tag}`] ?? platform === 'browser')
    ? text.replace(new RegExp(`</(?=${tag})`, 'gi'), '<\\/')
    : text
}
