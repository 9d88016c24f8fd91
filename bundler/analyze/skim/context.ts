import type { UseRole } from '../../records/uses.ts'
import { doubt, WORD, type Tokens } from './tokens.ts'

export type Bracket = 'block' | 'object' | 'class' | 'parentheses' | 'array' | 'index' | 'template'

const BEFORE_BLOCK = new Set(['', ';', '{', '=>', 'else', 'do', ')'])
const DECLARING = new Set('var let const using function class break continue ++ --'.split(' '))
const WRITING = /^(=|=>|\+\+|--|of|(\*\*|<<|>>>?|&&|\|\||\?\?|[-+*/%&|^])=)$/
const BEFORE_ELEMENT = new Set(['(', '[', ',', ':', '...'])
const AFTER_ELEMENT = new Set([',', ')', ']', '}'])

/** What an opening bracket holds. The top level, -1, is a block. */
export function bracketAt(tokens: Tokens, open: number): Bracket {
  if (open < 0) return 'block'
  const sign = tokens.sign(open)
  if (sign === '(') return 'parentheses'
  if (sign === '[')
    return tokens.sign(open - 1) !== '}' && !tokens.startsLine(open) && tokens.endsOperand(open - 1) ? 'index' : 'array'
  if (sign !== '{') return 'template'
  const before = tokens.keyword(open - 1)
  if (before === ':') return followsLabel(tokens, open) ? 'block' : 'object'
  if (!BEFORE_BLOCK.has(before) && !tokens.endsOperand(open - 1)) {
    return /^(return|yield)$/.test(before) && tokens.startsLine(open) ? doubt() : 'object'
  }
  return isClassBody(tokens, open) ? 'class' : 'block'
}

/** Looks back over what may be `class Name extends a.b(c)`. */
function isClassBody(tokens: Tokens, open: number): boolean {
  for (let at = open - 1; at >= 0; at = tokens.partner(at) - 1) {
    const sign = tokens.keyword(at)
    if (sign === 'class') return tokens.sign(at + 1) !== '('
    if (tokens.kind(at) !== WORD && sign !== '.' && sign !== ')' && sign !== ']') return false
  }
  return false
}

/** For a token after `:`, whether that ends a label or a `case`, rather than a key or the middle of `a ? b : c`. */
function followsLabel(tokens: Tokens, index: number): boolean {
  const holder = tokens.holder(index)
  let unmatched = 0
  for (let at = index - 1; at > holder; at = tokens.partner(at) - 1) {
    const sign = tokens.keyword(at)
    if (sign === ';' || sign === ',' || sign === 'case') break
    if (sign === ':') unmatched++
    else if (sign === '?' && --unmatched === 0) return false
  }
  return bracketAt(tokens, holder) === 'block'
}

export function startsStatement(tokens: Tokens, index: number): boolean {
  if (bracketAt(tokens, tokens.holder(index)) !== 'block') return false
  const before = tokens.keyword(index - 1)
  if (before === '' || before === ';' || before === '{') return true
  if (before === ':') return followsLabel(tokens, index) && (isInSwitch(tokens, index) || doubt())
  const mayEndDoWhile = before === ')' && tokens.sign(tokens.partner(index - 1) - 1) === 'while'
  if ((mayEndDoWhile || before === 'return' || before === 'yield') && tokens.startsLine(index)) doubt()
  return tokens.endsOperand(index - 1)
}

function isInSwitch(tokens: Tokens, index: number): boolean {
  const open = tokens.holder(index)
  return open > 0 && tokens.sign(tokens.partner(open - 1) - 1) === 'switch'
}

export function isInFunction(tokens: Tokens, index: number): boolean {
  for (let open = tokens.holder(index); open > 0; open = tokens.holder(open)) {
    const before = tokens.sign(open) === '{' ? tokens.sign(open - 1) : ''
    const parentheses = tokens.partner(open - 1)
    const followsParameters =
      before === ')' && !tokens.opensCondition(parentheses) && tokens.sign(parentheses - 1) !== 'catch'
    if (before === '=>' || (followsParameters && bracketAt(tokens, open) === 'block')) return true
  }
  return false
}

/**
 * How the name at `first`, with its members up to `last`, is read. Unset for a property or a key. Whatever might
 * declare the name or assign to it is a doubt: so if none comes up in a script, every use means the same variable.
 */
export function roleAt(tokens: Tokens, first: number, last = first): UseRole | undefined {
  if (tokens.isProperty(first)) return undefined
  const before = tokens.keyword(first - 1)
  const after = tokens.sign(last + 1)
  const holder = bracketAt(tokens, tokens.holder(first))

  if (holder === 'object' && (before === '{' || before === ',')) {
    if (after === ':' || after === '(') return undefined
    return AFTER_ELEMENT.has(after) && !mayBePattern(tokens, first) ? 'shorthand' : doubt()
  }
  if (after === '(' && tokens.sign(tokens.partner(last + 1) + 1) === '{') {
    const isMember = holder === 'object' || holder === 'class'
    return isMember && !/^(extends|function|\*|new)$/.test(before) ? undefined : doubt()
  }
  if (DECLARING.has(before) || WRITING.test(after) || (holder === 'class' && before !== '=')) doubt()
  if (after === ':' && before !== 'case' && followsLabel(tokens, last + 2)) doubt()
  if (after !== '.' && mayBeBound(tokens, first, last, holder)) doubt()

  const isTagged = after[0] === '`'
  const isCalled = after === '(' || (after === '?.' && tokens.sign(last + 2) === '(')
  if (!isTagged && (!isCalled || before === 'new')) return 'value'
  return startsStatement(tokens, first) ? 'leading-callee' : 'callee'
}

function mayBeBound(tokens: Tokens, first: number, last: number, holder: Bracket): boolean {
  const [before, after] = [tokens.sign(first - 1), tokens.sign(last + 1)]
  const open = tokens.holder(first)
  const isInLoopHead = holder === 'parentheses' && tokens.sign(open - 1) === 'for'
  const mayBeDeclarator =
    before === ',' && (holder === 'block' || isInLoopHead) && (after !== '(' || tokens.startsLine(last + 1))
  if (mayBeDeclarator || (isInLoopHead && after === 'in')) return true
  // In `(a)()` and `(a) = b` the parentheses change nothing.
  if (before === '(' && after === ')' && (!tokens.endsOperand(open - 1) || tokens.startsLine(open))) return true
  return BEFORE_ELEMENT.has(before) && AFTER_ELEMENT.has(after) && mayBePattern(tokens, first)
}

/** Whether the brackets around the token may be parameters, or the left of a declaration or an assignment. */
function mayBePattern(tokens: Tokens, index: number): boolean {
  for (let open = tokens.holder(index); open >= 0; open = tokens.holder(open)) {
    const bracket = bracketAt(tokens, open)
    const after = tokens.sign(tokens.partner(open) + 1)
    if (bracket === 'parentheses') {
      // A method may be called `if` or `with`.
      const isCondition = tokens.opensCondition(open) && bracketAt(tokens, tokens.holder(open)) === 'block'
      return after === '=>' || (after === '{' && !isCondition)
    }
    if (bracket !== 'object' && bracket !== 'array') return false
    if (after === '=' || after === 'of' || after === 'in') return true
    if (!AFTER_ELEMENT.has(after)) return false
  }
  return false
}
