/** Offsets in UTF-16 units; `end` is exclusive. */
export interface Span {
  readonly start: number
  readonly end: number
}

/** Replaces a span. An empty span inserts. */
export interface Edit extends Span {
  readonly text: string
}

export const spanOf = ({ start, end }: Span): Span => ({ start, end })
export const replace = ({ start, end }: Span, text: string): Edit => ({ start, end, text })
export const insert = (at: number, text: string): Edit => ({ start: at, end: at, text })

/**
 * Sorts edits by position and drops any that lies inside another. At one offset insertions come first, in the order
 * given; of two edits of one span the first wins.
 */
export function orderEdits(edits: readonly Edit[]): Edit[] {
  const sorted = edits.toSorted(byPosition)
  let reached = 0
  return sorted.filter(edit => {
    if (edit.start < reached) return false
    reached = edit.end
    return true
  })
}

const byPosition = (a: Edit, b: Edit): number =>
  a.start - b.start || Number(b.start === b.end) - Number(a.start === a.end) || b.end - a.end

export function applyEdits(code: string, edits: readonly Edit[]): string {
  let result = ''
  let at = 0
  orderEdits(edits).forEach(edit => {
    result += code.slice(at, edit.start) + edit.text
    at = edit.end
  })
  return result + code.slice(at)
}
