import type { Comment } from 'oxc-parser'
import { spanOf, type Span } from '../text/edits.ts'

export interface Comments {
  readonly legalComments: Span[]
  readonly mapComments: Span[]
  /** The offsets at which a call that is marked `@__PURE__` may start. */
  readonly pureCalls: Set<number>
  /** The offsets at which something marked `@__NO_SIDE_EFFECTS__` starts. */
  readonly pureFunctions: Set<number>
}

const GAP = /(?:\s|\/\*[^]*?\*\/|\/\/.*)*/y

export function readComments(
  comments: readonly Omit<Comment, 'type'>[],
  code: string,
  ignoreAnnotations = false,
): Comments {
  const found: Comments = { legalComments: [], mapComments: [], pureCalls: new Set(), pureFunctions: new Set() }
  for (const comment of comments) {
    const { value } = comment
    if (code.startsWith('#!', comment.start)) continue
    if (/^!|@(license|preserve)\b/.test(value)) found.legalComments.push(spanOf(comment))
    else if (/^[#@] source(Mapping)?URL=/.test(value)) found.mapComments.push(spanOf(comment))
    const annotation = ignoreAnnotations ? null : /[@#]__(PURE|NO_SIDE_EFFECTS)__/.exec(value)
    if (!annotation) continue
    const starts = annotation[1] === 'PURE' ? found.pureCalls : found.pureFunctions
    // The tree has no parentheses, so what is marked may start inside them.
    for (let at = nextToken(code, comment.end); ; at = nextToken(code, at + 1)) {
      starts.add(at)
      if (code[at] !== '(') break
    }
  }
  return found
}

function nextToken(code: string, from: number): number {
  GAP.lastIndex = from
  GAP.test(code)
  return GAP.lastIndex
}
