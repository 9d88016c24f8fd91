// The minifier shortens the inner names of each slice by itself. The top-level names are chosen here, for the whole
// chunk, with no parse: the linker has put a tag before each, which nothing else in the text has.
import type { Edit } from '../../text/edits.ts'
import { isBindingName } from '../../text/identifiers.ts'
import { renameInMap, type SourceMap } from '../../text/source-map.ts'
import type { Finished } from './minify.ts'

/** A chunk with a module that holds this is not tagged. */
export const TAG = '$_q7_'

/** The minifier may have escaped what is not ASCII. */
const TAGGED = /(\$_q7_(?:[\w$\u0080-\uffff]|\\u\{\w+\}|\\u)+)/

export const untagged = (text: string): string => text.replaceAll(TAG, '')

/** Those that turn a tagged text into what it would have been without. */
export function tagRemovals(code: string): Edit[] {
  const edits: Edit[] = []
  for (let at = code.indexOf(TAG); at >= 0; at = code.indexOf(TAG, at + 1))
    edits.push({ start: at, end: at + TAG.length, text: '' })
  return edits
}

/** The minifier's order, whose first letters are the commonest in code. */
const FIRSTS = 'etnriaoscludfpmhg_vybxSCwTEDOkAjMNPFILRzBVHUWGKqJYXZQ$'
const OTHERS = `${FIRSTS}1024368579`
/** Nearly every slice has inner variables of these names, so they are neither looked for nor given out. */
const INNER_COUNT = 10
const SHORT_WORD = new RegExp(
  String.raw`(?<![\w$]|[^.]\.)(?!(?:[${FIRSTS.slice(0, INNER_COUNT)}]|var|let|new|for|if|in)(?![\w$]))[A-Za-z_$][\w$]{0,2}(?![\w$])`,
  'g',
)
/** Names are longer than any short word from here on. Such a chunk is left to the minifier. */
const MOST_NAMES = 100_000
/** These are used most, and choose first. The rest go in order, which compresses best. */
const FAVOURITE_COUNT = 25

/** A minified slice, with all the short words in it: its inner variables are among them. */
export interface NamedSlice extends Finished {
  readonly shortWords?: readonly string[] | undefined
}

export const shortWordsIn = (code: string): string[] => [...new Set(code.match(SHORT_WORD))]

interface Part {
  /** Text and tagged names in turn. */
  readonly texts: string[]
  readonly words: ReadonlySet<string>
  /** No name before this one is left for the variables that it is the first to mention. */
  cursor: number
}

interface TopVariable {
  readonly parts: Part[]
  count: number
  name: string
}

/**
 * Joins the slices, a line break after each, and gives their top-level names. `globals` are the names that any of them
 * leaves undeclared, and `map` is that of their joined text. Unset if it cannot be done.
 */
export function nameTopLevel(
  slices: readonly NamedSlice[],
  globals: readonly string[],
  map: SourceMap | undefined,
): Finished | undefined {
  const parts = slices.map(({ code, shortWords }) => ({
    texts: `${code}\n`.split(TAGGED),
    words: new Set(shortWords),
    cursor: 0,
  }))
  const variables = findVariables(parts)
  if (variables.size > MOST_NAMES) return undefined
  chooseNames([...variables.values()], new Set(globals))
  const nameOf = (tagged: string): string => (variables.get(tagged) as TopVariable).name
  const renamed = map && renameInMap(map, joined(parts), renamings(parts, nameOf))
  for (const { texts } of parts) for (let at = 1; at < texts.length; at += 2) texts[at] = nameOf(texts[at])
  return { code: joined(parts), map: renamed }
}

const joined = (parts: readonly Part[]): string => parts.map(({ texts }) => texts.join('')).join('')

function renamings(parts: readonly Part[], nameOf: (tagged: string) => string): Edit[] {
  const edits: Edit[] = []
  let end = 0
  for (const { texts } of parts) {
    texts.forEach((text, at) => {
      end += text.length
      if (at % 2 === 1) edits.push({ start: end - text.length, end, text: nameOf(text) })
    })
  }
  return edits
}

function findVariables(parts: readonly Part[]): Map<string, TopVariable> {
  const variables = new Map<string, TopVariable>()
  for (const part of parts) {
    for (let at = 1; at < part.texts.length; at += 2) {
      const variable = variables.get(part.texts[at])
      if (!variable) variables.set(part.texts[at], { parts: [part], count: 1, name: '' })
      else {
        variable.count++
        if (variable.parts[variable.parts.length - 1] !== part) variable.parts.push(part)
      }
    }
  }
  return variables
}

/** A variable cannot have a name that is used in a slice which mentions it. */
function chooseNames(variables: readonly TopVariable[], globals: ReadonlySet<string>): void {
  /** Empty once given out. */
  const names: string[] = []
  const choose = (variable: TopVariable, from: number): number => {
    for (let at = from; ; at++) {
      const name = (names[at] ??= usable(nameAt(INNER_COUNT + at), globals))
      if (name === '' || variable.parts.some(part => part.words.has(name))) continue
      variable.name = name
      names[at] = ''
      return at + 1
    }
  }
  for (const variable of variables.toSorted((a, b) => b.count - a.count).slice(0, FAVOURITE_COUNT)) choose(variable, 0)
  for (const variable of variables)
    if (!variable.name) variable.parts[0].cursor = choose(variable, variable.parts[0].cursor)
}

const usable = (name: string, globals: ReadonlySet<string>): string =>
  globals.has(name) || name === 'NaN' || !isBindingName(name) ? '' : name

/** The first letter changes fastest. */
function nameAt(number: number): string {
  let name = FIRSTS[number % FIRSTS.length]
  for (let rest = Math.floor(number / FIRSTS.length); rest > 0; rest = Math.floor((rest - 1) / OTHERS.length))
    name += OTHERS[(rest - 1) % OTHERS.length]
  return name
}
