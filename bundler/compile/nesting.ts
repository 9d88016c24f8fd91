import { isWordCode } from '../text/identifiers.ts'

/** How deep syntax may nest. The native parser would overflow its stack, and so end the process, some way past it. */
export const MAX_DEPTH = 2000

export interface Nesting {
  /** Where the brackets go past the limit, if they do. */
  readonly tooDeepAt: number | undefined
  /** Chains of operators, `else if` or JSX may go past it. Only a parser can tell. */
  readonly isDoubtful: boolean
}

/** What may still be open within one pair of brackets. */
interface Level {
  /** The tokens since the last `,` or `;`, or the start of the statement. */
  phrase: number
  elses: number
  tags: number
  /** The sum of those in the levels around it. */
  readonly outside: number
  readonly isTemplate: boolean
}

const REGEXP = /(?<=(?:[(,=:[!&|?{;]|return)\s?)\/(?:[^/\\\n[]|\\.|\[(?:[^\]\\\n]|\\.){0,500}\]){1,500}\//y
const CONTINUES_STATEMENT = /(?:else|while|catch|finally|in|instanceof|as|satisfies)\b/y

const isWord = (code: number): boolean => code > 127 || isWordCode(code)

/**
 * Bounds the depth of a script's tree from above, without building it. Each level of a tree takes at least one token,
 * and the tokens of earlier statements and list items add nothing to the depth of later ones.
 */
export function measureNesting(text: string, hasJsx: boolean): Nesting {
  let longestSkipped = 0
  const levels: Level[] = []
  let level: Level = { phrase: 0, elses: 0, tags: 0, outside: 0, isTemplate: false }
  let isDoubtful = false
  let previous = ''
  for (let at = 0; at < text.length;) {
    const start = at++
    const code = text.charCodeAt(start)
    if (code <= 32) continue
    const mark = text[start]
    let opens = mark === '(' || mark === '[' || mark === '{'
    let isTemplate = mark === '`'
    if (isWord(code)) {
      while (at < text.length && isWord(text.charCodeAt(at))) at++
      if (previous === ';' || previous === '}') startStatement(level, text, start)
    } else if (mark === ')' || mark === ']' || mark === '}') {
      isTemplate = level.isTemplate
      level = levels.pop() ?? level
    } else if (mark === ',' || mark === ';') level.phrase = 0
    else if (mark === '"' || mark === "'") at = endOfString(text, start)
    else if (mark === '\\') at++
    else if (mark === '<') level.tags = Math.max(0, level.tags + (text[at] === '/' ? -1 : Number(text[at] !== ' ')))
    else if (mark === '/') {
      at = endOfSlashed(text, start)
      if (text[start + 1] === '/' || text[start + 1] === '*') continue
    }
    if (isTemplate) opens = text[(at = endOfTemplateText(text, at)) - 1] === '{'
    longestSkipped = Math.max(longestSkipped, at - start)
    previous = mark
    const depth = level.outside + ++level.phrase + level.elses + level.tags
    if (depth > MAX_DEPTH) isDoubtful = true
    if (!opens) continue
    if (levels.push(level) > MAX_DEPTH) return { tooDeepAt: start, isDoubtful }
    level = { phrase: 0, elses: 0, tags: 0, outside: depth, isTemplate }
  }
  // What was skipped as a string or a comment may have been the text of an element, or a regular expression.
  const mayHide = hasJsx || longestSkipped > MAX_DEPTH
  return { tooDeepAt: undefined, isDoubtful: isDoubtful || (mayHide && rawDepth(text, hasJsx) > MAX_DEPTH) }
}

/** How deep brackets and tags go if nothing is a string or a comment. */
function rawDepth(text: string, hasJsx: boolean): number {
  let [brackets, tags, deepest] = [0, 0, 0]
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code === 40 || code === 91 || code === 123) brackets++
    else if (code === 41 || code === 93 || code === 125) brackets = Math.max(0, brackets - 1)
    else if (hasJsx && code === 60 && text[at + 1] !== '/' && text[at + 1] !== ' ') tags++
    else if (code === 47 && (text[at - 1] === '<' || text[at + 1] === '>')) tags = Math.max(0, tags - 1)
    else continue
    deepest = Math.max(deepest, brackets + tags)
  }
  return deepest
}

function startStatement(level: Level, text: string, at: number): void {
  CONTINUES_STATEMENT.lastIndex = at
  if (!CONTINUES_STATEMENT.test(text)) level.phrase = level.elses = 0
  else if (text[at] === 'e') level.elses++
}

/** A quote that is not closed on its line is an apostrophe in JSX. */
function endOfString(text: string, start: number): number {
  for (let at = start + 1; at < text.length && text[at] !== '\n'; at += text[at] === '\\' ? 2 : 1) {
    if (text[at] === text[start]) return at + 1
  }
  return start + 1
}

function endOfTemplateText(text: string, from: number): number {
  for (let at = from; at < text.length; at += text[at] === '\\' ? 2 : 1) {
    if (text[at] === '`') return at + 1
    if (text[at] === '$' && text[at + 1] === '{') return at + 2
  }
  return text.length
}

/** The end of a comment, of what is most likely a regular expression, or else of the slash. */
function endOfSlashed(text: string, start: number): number {
  const closer = text[start + 1] === '/' ? '\n' : text[start + 1] === '*' ? '*/' : undefined
  if (closer) {
    const end = text.indexOf(closer, start + 2)
    return end < 0 ? text.length : end + closer.length
  }
  REGEXP.lastIndex = start
  return REGEXP.test(text) ? REGEXP.lastIndex : start + 1
}
