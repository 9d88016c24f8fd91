import { insert, replace, type Edit, type Span } from '../../text/edits.ts'
import { encodeMap, mapParts, type SourceMap } from '../../text/source-map.ts'
import { indexAt } from '../../analyze/statements.ts'

/** Each mark but `end` follows the function's name. A declaration has a `head`, and a constant has a `value`. */
type MarkKind = 'head' | 'value' | 'end' | 'call' | 'leading-call'

export const markOf = (kind: MarkKind, name: string): string => `/*@devsrv-${kind} ${name}*/`
const MARK = /\/\*@devsrv-([\w-]+) ([^*]+)\*\//y

/** A change to the text. One that has a `body` puts that function in its place. */
interface Change extends Edit {
  readonly body: Span | undefined
}

type Marks = Record<MarkKind, Span | undefined>

function findMarks(code: string): Map<string, Marks> {
  const marks = new Map<string, Marks>()
  // The rare character lets the search skip ahead.
  for (let at = code.indexOf('@devsrv-'); at >= 0; at = code.indexOf('@devsrv-', at + 1)) {
    MARK.lastIndex = at - '/*'.length
    const match = MARK.exec(code)
    if (!match) continue
    let kinds = marks.get(match[2])
    kinds ??= { head: undefined, value: undefined, end: undefined, call: undefined, 'leading-call': undefined }
    kinds[match[1] as MarkKind] = { start: match.index, end: match.index + match[0].length }
    marks.set(match[2], kinds)
  }
  return marks
}

/** None unless all its marks are there, and stand as the linker left them. */
function changesFor(
  name: string,
  { head, value, end, call, 'leading-call': leadingCall }: Marks,
  code: string,
): Change[] {
  const [site, start] = [call ?? leadingCall, head ?? value]
  if (!site || !start || !end || !code.endsWith(name, site.start) || !code.endsWith(name, start.start)) return []
  const target = { start: site.start - name.length, end: site.end }
  const lead = leadingCall ? ';(' : '('
  if (head) {
    const keyword = code.lastIndexOf('function', head.start - name.length - 'function'.length)
    const body = { start: head.end, end: end.end + '}'.length }
    return [
      // An annotation before it must not pass to the next function.
      { start: keyword, end: body.end, text: ';', body: undefined },
      { start: target.start, end: target.end, text: `${lead}function`, body },
    ]
  }
  EQUALS.lastIndex = start.end
  if (!EQUALS.test(code)) return []
  // The constant stays, with nothing in it, for the minifier to drop.
  const body = { start: EQUALS.lastIndex, end: end.start - Number(code[end.start - 1] === ';') }
  return [
    { start: start.end, end: body.end, text: '= 0', body: undefined },
    { start: target.start, end: target.end, text: lead, body },
  ]
}

const EQUALS = /\s*=/y

/** Moves each function that the linker has marked to its call. Unset if there is none. */
export function inlineFunctions(code: string, sourcemap: boolean): { code: string; map?: SourceMap } | undefined {
  const changes: Change[] = []
  findMarks(code).forEach((marks, name) => changes.push(...changesFor(name, marks, code)))
  if (changes.length === 0) return undefined
  const parts: (Span | Edit)[] = []
  addParts(
    { start: 0, end: code.length },
    changes.sort((a, b) => a.start - b.start),
    parts,
  )
  return {
    code: parts.map(part => ('text' in part ? part.text : code.slice(part.start, part.end))).join(''),
    map: sourcemap ? encodeMap(mapParts(code, parts, 'chunk')) : undefined,
  }
}

/** A function that moves may hold calls that others move to. */
function addParts({ start, end }: Span, changes: readonly Change[], parts: (Span | Edit)[]): void {
  let at = start
  for (let index = firstFrom(changes, start); index < changes.length && changes[index].start < end; index++) {
    const change = changes[index]
    if (change.start < at) continue
    parts.push({ start: at, end: change.start })
    parts.push(replace(change, change.text))
    at = change.end
    if (!change.body) continue
    addParts(change.body, changes, parts)
    parts.push(insert(change.end, ')'))
  }
  parts.push({ start: at, end })
}

function firstFrom(changes: readonly Change[], offset: number): number {
  const index = indexAt(changes, offset)
  return changes[index].start < offset ? index + 1 : index
}
