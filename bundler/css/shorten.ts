// The steps of `minifySyntax`. Each gives the same computed style in every browser.
import { isGroup, isStyleRule, keepsItsText, type Block, type Declaration, type Statement } from './statements.ts'
import { isKeyframesName } from './syntax.ts'
import { ESCAPE, OPAQUE } from './tokens.ts'

/** Elsewhere a colour's spelling may be the name of an animation, a font or a grid area. */
export const TAKES_COLORS = /color|shadow|background|border|outline|fill|stroke|mask|column-rule|text-(dec|emph)/
/** Elsewhere a bare 0 may be a number, as in `flex`. */
const TAKES_LENGTHS = /^(margin|padding|inset|border|outline|box-shadow|(top|right|bottom|left|width|height|gap)$)/

const SOLID = `${OPAQUE.string}|${OPAQUE.url}|${ESCAPE}`
const outsideText = (pattern: string): RegExp => new RegExp(`(${SOLID})|${pattern}`, 'gi')
const FRACTION = outsideText(String.raw`(?<![\w.\u0080-\uffff]-?)(\d*)\.(\d*[1-9])0*(?!\d)`)
const COLOR = outsideText(String.raw`(?<![\w-])rgb\((\d+), ?(\d+), ?(\d+)\)|#[\da-f]{6}(?![\w-])`)
const SELECTOR_PART = outsideText(String.raw`::(before|after)(?![\w-])|=["']([a-z][\w-]*)["']\]`)

/** One selector that a browser does not know costs its whole list, so only those of CSS 2 and 3 are put in one. */
const KNOWN_PSEUDO = /:(hover|focus|active|visited|root|before|after|disabled|checked|(first|last)-child)(?![\w(-])/g
const COMPOUND = String.raw`(?:\*|[a-z][\w-]*|(?=[.#]))(?:[.#]-?[a-z_](?:[\w-]|\\[^\da-f])*)*`
const SIMPLE_COMPOUND = new RegExp(`^${COMPOUND}$`, 'i')

export function shorten(statements: readonly Statement[], mayMerge = true): Statement[] {
  const kept: Statement[] = []
  for (const statement of statements) {
    if (statement.kind === 'block') {
      const isRule = isStyleRule(statement)
      const children = shorten(statement.children, !isKeyframesName(statement.name))
      // An empty layer still takes its place in the order.
      if (children.length === 0 && (isRule || (isGroup(statement) && statement.name !== 'layer'))) continue
      kept.push({ ...statement, head: isRule ? shortenSelectors(statement.head) : statement.head, children })
    } else kept.push(statement.kind === 'declaration' ? shortenDeclaration(statement) : statement)
  }
  return mayMerge ? mergeRuns(mergeRuns(kept, hasSameHead, joinBodies), hasSameBody, joinHeads) : kept
}

function shortenDeclaration(declaration: Declaration): Declaration {
  const { property } = declaration
  let { value } = declaration
  if (keepsItsText(declaration) || !/[\d#]/.test(value) || /progid:|element\(/i.test(value)) return declaration
  value = value.replace(FRACTION, (_, solid?: string, whole = '', part = '') => {
    return solid ?? `${whole === '0' ? '' : whole}.${part}`
  })
  if (TAKES_COLORS.test(property)) value = value.replace(COLOR, shortenColor)
  if (TAKES_LENGTHS.test(property) && !/\(|image/.test(property + value))
    value = value.replace(/(?<=^| )0px(?= |$)/g, '0')
  return { ...declaration, value }
}

function shortenColor(found: string, solid: string | undefined, red?: string, green?: string, blue?: string): string {
  if (solid) return found
  const pair = (channel?: string): string => Math.min(Number(channel), 255).toString(16).padStart(2, '0')
  const hex = red ? `#${pair(red)}${pair(green)}${pair(blue)}` : found.toLowerCase()
  return hex.replace(/^#(.)\1(.)\2(.)\3$/, '#$1$2$3')
}

const shortenSelectors = (list: string): string =>
  list.replace(SELECTOR_PART, (_, solid?: string, pseudo?: string, word?: string) => {
    return solid ?? (pseudo ? `:${pseudo}` : `=${word}]`)
  })

/** Joins each run of neighbouring blocks that belong together. */
function mergeRuns(
  statements: readonly Statement[],
  belongs: (first: Block, next: Block) => boolean,
  join: (run: readonly Block[]) => Block,
): Statement[] {
  const merged: Statement[] = []
  for (let at = 0; at < statements.length;) {
    const first = statements[at++]
    const run = first.kind === 'block' ? [first] : []
    for (let next = statements[at]; run[0] && next?.kind === 'block' && belongs(run[0], next); next = statements[++at])
      run.push(next)
    merged.push(run.length > 1 ? join(run) : first)
  }
  return merged
}

const isFlat = ({ children }: Block): boolean => children.every(child => child.kind === 'declaration')

function hasSameHead(first: Block, next: Block): boolean {
  if (first.name !== next.name || first.head !== next.head) return false
  // No two layers without a name are the same.
  return isStyleRule(first) ? isFlat(first) && isFlat(next) : isGroup(first) && first.head !== ''
}

function hasSameBody(first: Block, next: Block): boolean {
  if (!isStyleRule(first) || !isStyleRule(next) || first.children.length !== next.children.length) return false
  const isSame = (one: Statement, other: Statement): boolean =>
    one.kind === 'declaration' &&
    other.kind === 'declaration' &&
    one.property === other.property &&
    one.value === other.value &&
    one.isImportant === other.isImportant
  return first.children.every((child, at) => isSame(child, next.children[at])) && isPlain(first) && isPlain(next)
}

function isPlain({ head }: Block): boolean {
  if (/:(before|after)[^,]/.test(head)) return false
  const compounds = head.split(/ ?[,>+~] ?| /)
  return compounds.every(one => SIMPLE_COMPOUND.test(one.replace(KNOWN_PSEUDO, '.known')))
}

const joinBodies = (run: readonly Block[]): Block => ({ ...run[0], children: run.flatMap(block => block.children) })
const joinHeads = (run: readonly Block[]): Block => ({ ...run[0], head: run.map(block => block.head).join(', ') })
