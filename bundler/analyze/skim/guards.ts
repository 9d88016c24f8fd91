import { bracketAt } from './context.ts'
import { doubt, STRING, WORD, type Tokens } from './tokens.ts'

/** The strings that `define` puts in, by their first token. */
export type DefinedStrings = ReadonlyMap<number, { readonly last: number; readonly value: unknown }>

const GUARDS = new Set(['if', 'else', '?', '&&', '||', '??', 'try'])
const CONTINUING_WORDS = new Set(['else', 'catch', 'finally', 'while', 'in', 'instanceof'])

/**
 * Whether a call stands in a branch that `define` rules out. It knows the way that packages choose a build, by
 * comparing two strings in an `if` or before `&&`. Any other condition above the call, or a `try`, is a doubt.
 */
export function isRuledOut(tokens: Tokens, call: number, defined: DefinedStrings): boolean {
  for (let child = call; child >= 0; child = tokens.holder(child)) {
    const first = guardedFrom(tokens, child)
    if (first === undefined) continue
    const isIf = tokens.sign(first) === 'if'
    const { last, isTrue } = compare(tokens, isIf ? first + 2 : first, defined)
    if (tokens.sign(last + 1) !== (isIf ? ')' : '&&')) doubt()
    const branch = last + 2
    const isElse = isIf && tokens.sign(branch) === '{' && tokens.partner(branch) + 2 === child
    if (child !== branch && !isElse) doubt()
    if (isTrue === isElse) return true
  }
  return false
}

/** The first token of the statement or element that `child` is part of, if a guard comes before `child` in it. */
function guardedFrom(tokens: Tokens, child: number): number | undefined {
  const holder = tokens.holder(child)
  const separator = bracketAt(tokens, holder) === 'block' ? ';' : ','
  let first = child
  let isGuarded = false
  for (; first - 1 > holder; first = tokens.partner(first - 1)) {
    const sign = tokens.keyword(first - 1)
    const endsStatement = sign === separator || (sign === '}' && tokens.kind(first) === WORD)
    if (endsStatement && !CONTINUING_WORDS.has(tokens.sign(first))) break
    isGuarded ||= GUARDS.has(sign)
  }
  return isGuarded ? first : undefined
}

function compare(tokens: Tokens, first: number, defined: DefinedStrings): { last: number; isTrue: boolean } {
  const operand = (at: number): { last: number; value: unknown } =>
    tokens.kind(at) === STRING ? { last: at, value: tokens.stringValue(at) } : (defined.get(at) ?? doubt())
  const left = operand(first)
  const operator = tokens.sign(left.last + 1)
  const right = operand(left.last + 2)
  if (!/^[=!]==?$/.test(operator) || typeof left.value !== typeof right.value) doubt()
  return { last: right.last, isTrue: (left.value === right.value) === (operator[0] === '=') }
}
