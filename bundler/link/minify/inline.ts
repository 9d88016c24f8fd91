import { INLINE_MARK } from '../../compile/inlining.ts'
import { insert, replace, type Edit, type Span } from '../../text/edits.ts'
import { mapParts, type SourceMap } from '../../text/source-map.ts'
import { indexAt } from '../../analyze/statements.ts'

const NAME_BEFORE = /(?<=([\p{ID_Continue}$]+))/uy

/** A change to the text. One that has a `body` puts that function in its place. */
interface Change extends Edit {
  readonly body?: Span
}

function findMarks(code: string): Iterable<Record<string, Span | undefined>> {
  const marks = new Map<string, Record<string, Span | undefined>>()
  for (const match of code.matchAll(INLINE_MARK)) {
    let kinds = marks.get(match[2])
    if (!kinds) marks.set(match[2], (kinds = { head: undefined, end: undefined, call: undefined }))
    kinds[match[1]] = { start: match.index, end: match.index + match[0].length }
  }
  return marks.values()
}

function startOfName(code: string, end: number): number {
  NAME_BEFORE.lastIndex = end
  return end - (NAME_BEFORE.exec(code)?.[1].length ?? 0)
}

/**
 * Moves each function that has one caller to that call. Its name, which is unique and so compresses badly, is then
 * not needed. Unset if there is no such function.
 */
export function inlineFunctions(code: string, sourcemap: boolean): { code: string; map?: SourceMap } | undefined {
  const changes: Change[] = []
  for (const { head, end, call, 'leading-call': leadingCall } of findMarks(code)) {
    const site = call ?? leadingCall
    if (!head || !end || !site) continue
    const keyword = code.lastIndexOf('function', startOfName(code, head.start) - 'function'.length)
    const body = { start: head.end, end: end.end + '}'.length }
    changes.push(
      { start: keyword, end: body.end, text: '' },
      { start: startOfName(code, site.start), end: site.end, text: `${leadingCall ? ';' : ''}(function`, body },
    )
  }
  if (changes.length === 0) return undefined
  const parts: (Span | Edit)[] = []
  addParts(
    { start: 0, end: code.length },
    changes.sort((a, b) => a.start - b.start),
    parts,
  )
  return {
    code: parts.map(part => ('text' in part ? part.text : code.slice(part.start, part.end))).join(''),
    map: sourcemap ? mapParts(code, parts, 'chunk') : undefined,
  }
}

/** A function that moves may hold calls that others move to. */
function addParts({ start, end }: Span, changes: readonly Change[], parts: (Span | Edit)[]): void {
  let at = start
  for (let index = firstFrom(changes, start); index < changes.length && changes[index].start < end; index++) {
    const change = changes[index]
    if (change.start < at) continue
    parts.push({ start: at, end: change.start })
    at = change.end
    if (!change.body) continue
    parts.push(replace(change, change.text))
    addParts(change.body, changes, parts)
    parts.push(insert(change.end, ')'))
  }
  parts.push({ start: at, end })
}

function firstFrom(changes: readonly Change[], offset: number): number {
  const index = indexAt(changes, offset)
  return changes[index].start < offset ? index + 1 : index
}
