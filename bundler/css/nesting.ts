import type { Settings } from '../options/settings.ts'
import type { SheetText } from './sheet-text.ts'
import { isGroup, isStyleRule, type Block, type Statement } from './statements.ts'
import type { Node } from './syntax.ts'
import { isSupported } from './targets.ts'
import { closerOf, opens, splitList, textOf, tokenize, type Token } from './tokens.ts'

const MAX_SELECTORS = 65_536

/** Gives false, with an error, for a sheet that would be too large without its nesting. */
export function checkNesting(sheet: SheetText, settings: Settings): boolean {
  const culprit = !isSupported('nesting', settings) && findExplosion(sheet, sheet.nodes, 1)
  if (!culprit) return true
  const text = `Without nesting, this rule would need more than ${MAX_SELECTORS} selectors`
  sheet.fail('css-nesting-limit', text, culprit.head, 'Nest fewer selector lists, or raise "target".')
  return false
}

const selectorsOf = (sheet: SheetText, rule: Node): Token[][] =>
  splitList(tokenize(sheet.text, rule.head).filter(token => token.kind !== 'comment'))
const countParents = (selector: readonly Token[]): number => selector.filter(token => token.text === '&').length

function findExplosion(sheet: SheetText, nodes: readonly Node[], parents: number): Node | undefined {
  for (const node of nodes) {
    if (!node.children || (parents === 1 && !node.children.some(child => child.children))) continue
    const counts = node.kind === 'rule' && selectorsOf(sheet, node).map(one => parents ** (countParents(one) || 1))
    const count = counts ? counts.reduce((sum, one) => sum + one) : parents
    const culprit = count > MAX_SELECTORS ? node : findExplosion(sheet, node.children, count)
    if (culprit) return culprit
  }
  return undefined
}

/** Gives each run of declarations a rule of its own. For browsers that lack `:is()`, every combination is spelled out. */
export function flatten(statements: readonly Statement[], sheet: SheetText, settings: Settings): Statement[] {
  const hasIs = isSupported('is-pseudo-class', settings)

  let scopeDepth = 0

  function resolve({ head, at }: Block, parents: readonly string[]): string[] {
    let needsIs = false
    // `&` is as specific as the most specific parent. But `:is()` would forgive a prefix that is meant to void the list.
    const isList = hasIs && parents.length > 1 && !parents.some(parent => /::|:-|:before|:after/.test(parent))
    const selectors = listOf(head).flatMap(text => {
      const isRelative = countParents(tokenize(text)) === 0 || /^[>+~]/.test(text)
      const tokens = tokenize(isRelative ? `& ${text}` : text)
      // In a scope the parents count from its root, but what stands before or around `&` does not.
      const isAnchored =
        scopeDepth > 0 && hasIs && tokens[0].text !== '&' && !parents.some(parent => /:scope|&|::|^[>+~]/.test(parent))
      const anchored = `:is(${parents.map(parent => `:where(:scope) ${parent}`).join(', ')})`
      return substitute(
        tokens,
        isAnchored ? [anchored] : isList ? [`:is(${parents.join(', ')})`] : parents,
        () => (needsIs = true),
      )
    })
    if (needsIs && !hasIs) {
      const text = 'This selector cannot be written without ":is()", which the target lacks'
      const span = { start: at, end: at + head.length }
      sheet.warn('unsupported-css-nesting', text, span, 'Write the rule without nesting, or raise "target".')
    }
    return selectors
  }

  function unnest(block: Block, parents: readonly string[] | undefined): Statement[] {
    if (isStyleRule(block)) {
      if (!parents && !block.children.some(canNest)) return [block]
      const selectors = parents ? resolve(block, parents) : listOf(block.head)
      return block.children.length > 0 ? visit(block, selectors) : [{ ...block, head: selectors.join(', ') }]
    }
    if (block.name !== 'scope') return [{ ...block, children: visit(block, parents) }]
    // The rules of a scope count from its root, and only the root counts from the parents.
    const tokens = tokenize(block.head)
    const close = parents && tokens[0]?.text === '(' ? closerOf(tokens, 0) : 0
    const root = parents && close ? resolve({ ...block, head: textOf(tokens.slice(1, close)) }, parents) : undefined
    const head = root ? `(${root.join(', ')})${textOf(tokens.slice(close + 1))}` : block.head
    scopeDepth++
    const children = visit(block, undefined)
    scopeDepth--
    return [{ ...block, head, children }]
  }

  function visit(
    { at, children }: Pick<Block, 'at' | 'children'>,
    parents: readonly string[] | undefined,
  ): Statement[] {
    let run: Statement[] | undefined
    return children.flatMap((child, index): Statement | Statement[] => {
      if (child.kind === 'block' && canNest(child)) {
        run = undefined
        return unnest(child, parents)
      }
      if (!parents) return child
      if (run?.push(child)) return []
      return {
        kind: 'block',
        at: index > 0 ? child.at : at,
        name: '',
        head: parents.join(', '),
        children: (run = [child]),
      }
    })
  }
  return visit({ at: 0, children: statements }, undefined)
}

const canNest = (statement: Statement): boolean => isStyleRule(statement) || isGroup(statement)

/** An escape at the end of a selector gets its space, or it would take that of a combinator. */
const listOf = (head: string): string[] =>
  splitList(tokenize(head)).map(tokens =>
    textOf(tokens.filter(({ kind }, at) => kind !== 'space' || (at > 0 && at < tokens.length - 1))).replace(
      /(?<!\\)\\[\da-f]{1,6}$/i,
      '$& ',
    ),
  )

/** Every selector that comes of putting one of `parents` for each `&`. */
function substitute(selector: readonly Token[], parents: readonly string[], onIs: () => void): string[] {
  let results = ['']
  for (const { lead, tokens } of compoundsOf(selector)) {
    let own = ''
    let hasParent = false
    for (let at = 0; at < tokens.length; at++) {
      if (tokens[at].text === '&' && !hasParent) hasParent = true
      else if (tokens[at].text === '&') own += asIs(parents.join(', '), onIs)
      else if (tokens[at].kind !== 'function') own += tokens[at].text
      else {
        const close = closerOf(tokens, at)
        const inner = splitList(tokens.slice(at + 1, close)).flatMap(item => substitute(item, parents, onIs))
        own += `${tokens[at].text}${inner.join(',')})`
        at = close
      }
    }
    const isFirst = results[0] === '' && lead.trim() === ''
    const forms = hasParent ? parents.map(parent => merge(parent, own, isFirst, onIs)) : [own]
    results = results.flatMap(before => forms.map(form => before + lead + form))
  }
  return results
}

/** One compound that matches both `own` and the subject of `parent`. A type selector must lead it. */
function merge(parent: string, own: string, isFirst: boolean, onIs: () => void): string {
  const compounds = compoundsOf(tokenize(parent))
  const subject = textOf(compounds[compounds.length - 1].tokens)
  const ancestors = parent.slice(0, parent.length - subject.length)
  const hasType = (compound: string): boolean => /^[^.#:[]/.test(compound)
  if ((ancestors && !isFirst) || (hasType(own) && hasType(subject))) return own + asIs(parent, onIs)
  return ancestors + (hasType(own) ? own + subject : subject + own)
}

function asIs(selector: string, onIs: () => void): string {
  onIs()
  return `:is(${selector})`
}

/** Each compound selector, with the combinator that leads to it. */
function compoundsOf(selector: readonly Token[]): { lead: string; tokens: Token[] }[] {
  const compounds = [{ lead: '', tokens: [] as Token[] }]
  for (let at = 0; at < selector.length; at++) {
    const last = compounds[compounds.length - 1]
    const { text } = selector[at]
    if (selector[at].kind !== 'space' && !'>+~'.includes(text)) {
      const end = opens(selector[at]) ? closerOf(selector, at) : at
      last.tokens.push(...selector.slice(at, end + 1))
      at = end
    } else if (last.tokens.length > 0) compounds.push({ lead: text, tokens: [] })
    else last.lead += text
  }
  return compounds
}
