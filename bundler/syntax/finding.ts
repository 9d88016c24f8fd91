import type { MessageId } from '../messages/ids.ts'
import type { Span } from '../text/edits.ts'

/** A problem at a place in the analysed code. The caller traces the place back to the source. */
export interface Finding extends Span {
  readonly kind: 'error' | 'warning'
  readonly id: MessageId
  readonly text: string
  readonly notes: readonly string[]
}

export function warning(id: MessageId, { start, end }: Span, text: string, ...notes: string[]): Finding {
  return { kind: 'warning', id, text, notes, start, end }
}

export const error: typeof warning = (...parts) => ({ ...warning(...parts), kind: 'error' })
