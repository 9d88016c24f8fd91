/** How deep syntax may nest. The native parser would overflow its stack, and so end the process, some way past it. */
export const MAX_DEPTH = 2000

/** One token of script, or as good a guess as can be made without parsing. Blanks and comments are skipped. */
const TOKEN =
  /\/\/.*|\/\*[^]*?\*\/|"(?:[^"\\\n]|\\[^])*"|'(?:[^'\\\n]|\\[^])*'|(?<=(?:[(,=:[!&|?{;]|return)\s?)\/(?:[^/\\\n[]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\/|[\w$]+|\S/g
const TEMPLATE_TEXT = /(?:[^`\\$]|\\[^]|\$(?!\{))*(`|\$\{)?/y

export interface Nesting {
  /** Where the brackets go past the limit, if they do. */
  readonly tooDeepAt: number | undefined
  /** Chains of operators, `else if` or JSX may go past it. Only a parser can tell. */
  readonly isDoubtful: boolean
}

/**
 * Bounds the depth of a script's tree from above, without building it. Each level of a tree takes at least one token,
 * and the tokens before a `,` or `;` add nothing to the depth of those after it.
 */
export function measureNesting(code: string): Nesting {
  const levels: { phrase: number; lasting: number; isTemplate: boolean }[] = []
  let phrase = 0
  let lasting = 0
  let outside = 0
  let isDoubtful = false
  const open = (isTemplate: boolean): void => {
    levels.push({ phrase, lasting, isTemplate })
    outside += phrase + lasting
    phrase = lasting = 0
  }
  const skipTemplateText = (): void => {
    TEMPLATE_TEXT.lastIndex = TOKEN.lastIndex
    if (TEMPLATE_TEXT.exec(code)?.[1] === '${') open(true)
    TOKEN.lastIndex = TEMPLATE_TEXT.lastIndex
  }
  TOKEN.lastIndex = 0
  for (let match = TOKEN.exec(code); match; match = TOKEN.exec(code)) {
    phrase++
    switch (match[0]) {
      case '(':
      case '[':
      case '{':
        open(false)
        break
      case ')':
      case ']':
      case '}': {
        const level = levels.pop()
        if (!level) break
        ;({ phrase, lasting } = level)
        outside -= phrase + lasting
        if (level.isTemplate) skipTemplateText()
        break
      }
      case '`':
        skipTemplateText()
        break
      case ',':
      case ';':
      case 'const':
      case 'export':
        phrase = 0
        break
      case '<':
      case 'else':
        lasting++
    }
    if (levels.length > MAX_DEPTH) return { tooDeepAt: match.index, isDoubtful }
    isDoubtful ||= outside + phrase + lasting > MAX_DEPTH
  }
  return { tooDeepAt: undefined, isDoubtful }
}
