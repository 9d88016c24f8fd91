// lightningcss changes the cascade when it sees declarations together, and some values when it only shortens them. So
// it is shown each declaration alone, and its answer is taken only where the target makes a difference to it.
import type { Settings } from '../options/settings.ts'
import { rewriteEach, type Lowering } from './lightning.ts'
import { TAKES_COLORS } from './shorten.ts'
import type { Declaration } from './statements.ts'
import { parseSheet } from './syntax.ts'
import { isSupported } from './targets.ts'
import { isText, outerTokens, solidTokens, tokenize } from './tokens.ts'

export type Pair = Pick<Declaration, 'property' | 'value'>

export interface Lowered {
  /** Prefixed forms and fallbacks, which go first. */
  readonly before: readonly Pair[]
  /** Unset if the declaration itself stays. */
  readonly instead?: readonly Pair[]
  /** For browsers that fail `condition`, where they would not skip the declaration, or a modern one the fallback. */
  readonly unless?: { readonly condition: string; readonly pairs: readonly Pair[] }
}

export const textOfPair = ({ property, value }: Pair): string => `${property}:${value}`

const SIDES = ['top', 'right', 'bottom', 'left']
const WIDE_COLOR = /(lab|lch|color)\(/i

/** lightningcss shortens these away for any target, so its two answers do not tell whether the target has them. */
const RESOLVED_COLORS: Readonly<Record<string, RegExp>> = {
  hwb: /hwb\(/i,
  'modern-rgb-hsl': /(rgb|hsl)a?\([^,()]*\)|rgb\(([^,()]*,){3}|hsla?\([^,()]*deg/i,
  'color-mix': /color-mix\(/i,
}

/** By `textOfPair`. It is unset for a declaration that the target takes as it is. */
export type Answers = Map<string, Lowered | undefined>

/** Adds an answer for each declaration that has none yet. */
export function lowerDeclarations(
  declarations: readonly Pair[],
  answers: Answers,
  settings: Settings,
  lowering: Lowering,
): void {
  const isNew = (pair: Pair): boolean => mayNeedLowering(pair) && !answers.has(textOfPair(pair))
  const asked = [...new Map(declarations.filter(isNew).map(pair => [textOfPair(pair), pair]))]
  if (asked.length === 0) return
  const rules = asked.map(([text], index) => `._${index}{${text}}`)
  const [plain, targeted] = [rewriteEach(rules), rewriteEach(rules, lowering)]
  const lacking = Object.keys(RESOLVED_COLORS).filter(feature => !isSupported(feature, settings))
  for (const [index, [text, pair]] of asked.entries()) {
    const isResolved = lacking.some(feature => RESOLVED_COLORS[feature].test(pair.value))
    const differs = isResolved || plain[index] !== targeted[index]
    const lowered = lowerByHand(pair, settings)
    answers.set(text, lowered ?? (differs ? compare(pair, plain[index], targeted[index], isResolved) : undefined))
  }
}

const mayNeedLowering = ({ property, value }: Pair): boolean =>
  property.startsWith('--') ? WIDE_COLOR.test(value) : !property.startsWith('-')

function compare(pair: Pair, plain: string, targeted: string, isResolved: boolean): Lowered | undefined {
  const [[unchanged], [pairs, ...more]] = [readRules(plain), readRules(targeted)]
  if (!pairs?.length || !unchanged?.length) return undefined
  if (more.length > 0) {
    const condition = targeted.includes('}@supports') ? 'color:oklch(0% 0 0)' : `${pair.property}:inherit`
    return { before: [], unless: { condition, pairs } }
  }
  if (pair.property.startsWith('--')) return undefined
  if (!isResolved && textOfPair(pairs[pairs.length - 1]) === textOfPair(unchanged[0]))
    return { before: pairs.slice(0, -1) }
  const hasFallbacks = pairs.length > 1 && pairs.some(({ property }) => property === pair.property)
  return hasFallbacks || /color-mix\(/i.test(pair.value) ? { before: pairs } : { before: [], instead: pairs }
}

/** The declarations that stand directly in each rule. */
function readRules(css: string): Pair[][] {
  return parseSheet(css).nodes.map(({ children = [] }) =>
    children
      .filter(({ kind }) => kind === 'declaration')
      .map(({ start, head }) => ({
        property: css.slice(start, head.start - 1),
        value: css.slice(head.start, head.end),
      })),
  )
}

/** lightningcss has no switch for these two. */
function lowerByHand({ property, value }: Pair, { supported = {} }: Settings): Lowered | undefined {
  if (supported['rebecca-purple'] === false && TAKES_COLORS.test(property) && /rebeccapurple/i.test(value)) {
    const words = tokenize(value).map(token => (isText(token, 'rebeccapurple') ? '#639' : token.text))
    return { before: [], instead: [{ property, value: words.join('') }] }
  }
  if (property !== 'inset' || supported['inset-property'] === undefined) return undefined
  const tokens = outerTokens(solidTokens(value, { start: 0, end: value.length }))
  const texts = tokens.map(({ start }, at) => value.slice(start, tokens[at + 1]?.start).trim())
  // A variable may stand for any number of sides.
  if (supported['inset-property'] || texts.length === 0 || texts.length > 4 || /var\(/i.test(value))
    return { before: [] }
  const [top, right = top, bottom = top, left = right] = texts
  return { before: [], instead: [top, right, bottom, left].map((side, at) => ({ property: SIDES[at], value: side })) }
}
