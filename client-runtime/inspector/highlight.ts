import { type Child, h } from './dom.ts'

const KEYWORDS =
  'as async await break case catch class const continue default else enum export extends false finally for from function if ' +
  'import in instanceof interface let new null of return static switch this throw true try type typeof undefined var void while yield'

/** Good enough to read scripts, styles and markup by, one line at a time. Each group is named for its class. */
const TOKEN = new RegExp(
  [
    String.raw`(?<comment>(?<![:\w])//.*|/\*.*?(?:\*/|$)|^\s*\*(?:\s.*|/|$)|<!--.*?(?:-->|$))`,
    String.raw`(?<string>(?<quote>["'\x60])(?:\\.|(?!\k<quote>)[^\\])*\k<quote>)`,
    String.raw`(?<keyword>(?<![\w$.-])(?:${KEYWORDS.replaceAll(' ', '|')})(?![\w$:=-])|(?<=</|(?<!\w)<)[A-Za-z][\w.-]*)`,
    String.raw`(?<number>(?<![\w$#])\d[\w.]*)`,
  ].join('|'),
  'g',
)

/** Longer lines are minified code, which colour does not help. */
const LONGEST_LINE = 500

export function highlight(line: string): Child[] {
  if (line.length > LONGEST_LINE) return [line]
  const parts: Child[] = []
  let end = 0
  for (const { 0: text, index, groups = {} } of line.matchAll(TOKEN)) {
    const kind = Object.keys(groups).find(name => groups[name] !== undefined)
    parts.push(line.slice(end, index), h(`span.${kind}`, {}, text))
    end = index + text.length
  }
  return [...parts, line.slice(end)]
}
