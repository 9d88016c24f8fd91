import type { Outline, SingleCall } from '../../analyze/outline.ts'
import { indexAt } from '../../analyze/statements.ts'
import type { LoadedModule } from '../../scan/module.ts'
import { applyEdits, insert, orderEdits, type Edit, type Span } from '../../text/edits.ts'

/** Whole lines of a chunk: the linker's own, or what edits have made of a module's script. */
export type Piece = string | Spliced

/** A span of a script, with edits that count from its start. */
export interface Passage extends Span {
  readonly edits: readonly Edit[]
}

export interface Spliced {
  readonly text: string
  readonly module: LoadedModule
  /** What the text is made of, in order. */
  readonly passages: readonly Passage[]
}

export const textOf = (piece: Piece): string => (typeof piece === 'string' ? piece : piece.text)

/** Applies the edits, and moves the function of each of `calls` to where it is called. */
export function splice(module: LoadedModule, edits: readonly Edit[], calls: readonly SingleCall[] = []): Spliced {
  const { code, outline } = module.record.script
  const passages =
    outline && calls.length > 0 ? rearrange(outline, orderEdits(edits), calls) : [{ start: 0, end: code.length, edits }]
  const text = passages.map(passage => applyEdits(code.slice(passage.start, passage.end), passage.edits)).join('')
  return { text: text === '' || text.endsWith('\n') ? text : `${text}\n`, module, passages }
}

function rearrange({ statements }: Outline, edits: readonly Edit[], calls: readonly SingleCall[]): Passage[] {
  const inner = new Map(calls.map(({ statement }): [number, Edit[]] => [statement, []]))
  const outer: Edit[] = calls.map(({ statement }) => ({
    start: statements[statement].codeStart,
    end: statements[statement].end,
    text: '',
  }))
  for (const edit of edits) {
    const index = indexAt(statements, edit.start)
    ;((edit.start > statements[index].codeStart && inner.get(index)) || outer).push(edit)
  }
  const pending = orderEdits(outer).reverse()
  const passages: Passage[] = []
  const add = (start: number, end: number, own: readonly Edit[]): void =>
    void passages.push({
      start,
      end,
      edits: own.map(edit => ({ start: edit.start - start, end: edit.end - start, text: edit.text })),
    })
  let at = 0
  const copyTo = (end: number): void => {
    const own = pending.splice(pending.findLastIndex(edit => edit.end > end) + 1)
    add(
      at,
      end,
      own.reverse().filter(edit => edit.start >= at),
    )
  }
  for (const { statement, callee, isLeading } of calls.toSorted((a, b) => a.callee.start - b.callee.start)) {
    const { codeStart, end } = statements[statement]
    copyTo(callee.start)
    add(codeStart, end, [insert(codeStart, isLeading ? ';(' : '('), ...(inner.get(statement) ?? []), insert(end, ')')])
    at = callee.end
  }
  copyTo(statements[statements.length - 1].end)
  return passages
}
