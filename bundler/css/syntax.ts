import type { Span } from '../text/edits.ts'
import { NAME, OPAQUE } from './tokens.ts'

/**
 * A statement of a sheet, delimited as a browser would do it and not looked into. `junk` is a statement that is none
 * of the others, and `void` is one that cannot even be passed on, for it would swallow or close what surrounds it.
 */
export interface Node extends Span {
  readonly kind: 'rule' | 'at-rule' | 'declaration' | 'comment' | 'junk' | 'void'
  /** The property or at-keyword, in lower case. */
  readonly name: string
  /** The selector, the prelude or the value. */
  readonly head: Span
  readonly children?: readonly Node[]
}

export interface Syntax {
  readonly nodes: readonly Node[]
  /** What the text leaves open at its end, outermost first, each with the text that closes it. */
  readonly unclosed: readonly { readonly at: number; readonly closer: string }[]
}

/** Parsers that come after this one recurse, and a native one cannot survive the end of its stack. */
export const MAX_DEPTH = 128

export class TooDeep extends Error {
  readonly at: number

  constructor(at: number) {
    super(`Brackets are nested more than ${MAX_DEPTH} deep`)
    this.at = at
  }
}

const LANDMARK = new RegExp(
  String.raw`[{}()[\];]|\\[^]|${OPAQUE.comment}|${OPAQUE.string}|(${OPAQUE.brokenString})|${OPAQUE.url}`,
  'gi',
)
const GAP = /(?:[ \t\r\n\f]|<!--|-->)*/y
const AT_KEYWORD = new RegExp(`@(${NAME})`, 'iy')
const PROPERTY = new RegExp(String.raw`(${NAME})(?:\s|/\*(?:[^*]|\*(?!/))*\*/)*:`, 'iy')
const CLOSERS: Readonly<Record<string, string | undefined>> = { '{': '}', '(': ')', '[': ']' }

export function parseSheet(text: string): Syntax {
  const unclosed: Syntax['unclosed'][number][] = []
  let at = 0

  const matchHere = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at
    return pattern.exec(text)
  }

  /** Moves to the first of `stops` that stands in no bracket. Says whether what it passed is fit to keep. */
  function skipTo(stops: string, depth: number): boolean {
    const open: { at: number; closer: string }[] = []
    let isSound = true
    for (let match = matchHere(LANDMARK); match; match = LANDMARK.exec(text)) {
      const [found, brokenString] = match
      const closer = found.length === 1 ? CLOSERS[found] : missingCloser(found)
      if (open.length === 0 && stops.includes(found)) {
        at = match.index
        return isSound
      }
      if (brokenString && LANDMARK.lastIndex === text.length) open.push({ at: match.index, closer: found[0] })
      else if (brokenString) isSound = false
      else if (closer) open.push({ at: match.index, closer })
      else if (found === open.at(-1)?.closer) open.pop()
      else if (found === '}') isSound = false
      if (depth + open.length > MAX_DEPTH) throw new TooDeep(match.index)
    }
    at = text.length
    unclosed.unshift(...open)
    return isSound
  }

  function parseNode(depth: number): Node {
    const start = at
    if (text.startsWith('/*', at)) {
      const comment = matchHere(LANDMARK)?.[0] ?? ''
      at += comment.length
      if (missingCloser(comment)) unclosed.push({ at: start, closer: '*/' })
      return { kind: 'comment', name: '', start, end: at, head: { start, end: at } }
    }
    const keyword = matchHere(AT_KEYWORD)
    const property = depth > 0 ? matchHere(PROPERTY) : null
    const name = (keyword ?? property)?.[1].toLowerCase() ?? ''
    const topStops = keyword ? '{;' : '{'
    const isSound = skipTo(depth === 0 ? topStops : property && name.startsWith('--') ? ';}' : '{;}', depth)
    const head = { start: start + ((keyword ?? property)?.[0].length ?? 0), end: at }
    if (text[at] === '{') {
      const children = parseBlock(depth + 1)
      if (!isSound) return { kind: 'void', name, start, end: at, head }
      return keyword
        ? { kind: 'at-rule', name, start, end: at, head, children }
        : { kind: 'rule', name: '', start, end: at, head: { start, end: head.end }, children }
    }
    if (text[at] === ';') at++
    const kind = keyword ? 'at-rule' : property ? 'declaration' : depth > 0 ? 'junk' : 'void'
    return { kind: isSound ? kind : 'void', name, start, end: at, head }
  }

  function parseBlock(depth: number): Node[] {
    if (depth > MAX_DEPTH) throw new TooDeep(at)
    const opening = depth > 0 ? at++ : -1
    const nodes: Node[] = []
    for (;;) {
      at += matchHere(GAP)?.[0].length ?? 0
      if (at >= text.length || (depth > 0 && text[at] === '}')) break
      if (depth > 0 && text[at] === ';') at++
      else nodes.push(parseNode(depth))
    }
    if (at < text.length) at++
    else if (depth > 0) unclosed.unshift({ at: opening, closer: '}' })
    return nodes
  }

  return { nodes: parseBlock(0), unclosed }
}

function missingCloser(piece: string): string | undefined {
  if (piece.startsWith('/*')) return piece.length < 4 || !piece.endsWith('*/') ? '*/' : undefined
  return /^url\(/i.test(piece) && !piece.endsWith(')') ? ')' : undefined
}

/** Visits parents before their children. */
export function walk(nodes: readonly Node[], visit: (node: Node, parent?: Node) => void, parent?: Node): void {
  for (const node of nodes) {
    visit(node, parent)
    if (node.children) walk(node.children, visit, node)
  }
}

export const unprefixed = (name: string): string => name.replace(/^-[a-z]+-/, '')
export const isKeyframesName = (name: string): boolean => unprefixed(name) === 'keyframes'
export const isKeyframes = (node: Node): boolean => node.kind === 'at-rule' && isKeyframesName(node.name)

/** The edges of a node that has a block: all up to the opening brace, and the closing one. */
export const openingOf = (node: Node): Span => ({ start: node.start, end: node.head.end + 1 })
export const closingOf = (node: Node): Span => ({ start: node.end - 1, end: node.end })
