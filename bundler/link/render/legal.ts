import type { Outline } from '../../records/outline.ts'
import type { Settings } from '../../options/settings.ts'
import { isInPackage } from '../../paths.ts'
import type { LoadedModule } from '../../records/module.ts'
import type { Edit, Span } from '../../text/edits.ts'

export interface LegalComment {
  /** The id of the module that it came from. */
  readonly source: string
  readonly text: string
}

export const legalCommentMode = ({ legalComments, bundle }: Settings): NonNullable<Settings['legalComments']> =>
  legalComments ?? (bundle ? 'eof' : 'inline')

export function legalCommentsOf({ id, record: { script } }: LoadedModule, spans: readonly Span[]): LegalComment[] {
  return spans.map(({ start, end }) => ({ source: id, text: script.code.slice(start, end) }))
}

/** Takes out the comments that are not to stay where they are. A line break may be all that ends a statement. */
export function commentRemovals(code: string, { legalComments, mapComments }: Outline, settings: Settings): Edit[] {
  const spans = legalCommentMode(settings) === 'inline' ? mapComments : [...legalComments, ...mapComments]
  return spans.map(({ start, end }) => {
    const isOnOwnLines = start === 0 || code[start - 1] === '\n'
    if (isOnOwnLines) return { start, end, text: '' }
    return { start, end, text: code.slice(start, end).includes('\n') ? '\n' : ' ' }
  })
}

/** The project's own comments as they are, then each package's under the names of the files that carry them. */
export function listLegalComments(comments: readonly LegalComment[], place: 'eof' | 'file'): string {
  const own = new Set<string>()
  const bundled = new Map<string, Set<string>>()
  for (const { source, text } of comments) {
    const file = source.replace(/.*node_modules\//, '')
    if (isInPackage(source)) bundled.set(text, (bundled.get(text) ?? new Set()).add(file))
    else own.add(text)
  }
  const lines = [...own].map(text => `${text}\n`).join('')
  const entries = [...bundled]
    .map(([text, files]) => `\n${[...files].join(':\n')}:\n${text.replace(/^/gm, '  ')}\n`)
    .join('')
  if (!entries) return lines
  if (place === 'file') return `${lines}${lines && '\n'}Licenses of bundled packages:\n${entries}`
  return `${lines}/*! Licenses of bundled packages:\n${entries.replaceAll('/*', '(*').replaceAll('*/', '*)')}*/\n`
}
