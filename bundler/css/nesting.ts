import type { Settings } from '../options/settings.ts'
import { insert, replace, type Edit } from '../text/edits.ts'
import type { SheetText } from './sheet-text.ts'
import { closingOf, isKeyframes, openingOf, type Node } from './syntax.ts'
import { isSupported } from './targets.ts'
import { closerOf, isBlank, opens, splitList, textOf, tokenize, type Token } from './tokens.ts'

const MAX_SELECTORS = 65_536

/**
 * lightningcss lowers nesting with `:is()`. For browsers that lack that too, this spells out every combination.
 * It gives false when the result would be too large either way.
 */
export function lowerNesting(sheet: SheetText, settings: Settings): boolean {
  if (isSupported('nesting', settings)) return true
  const culprit = findExplosion(sheet, sheet.nodes, 1)
  if (culprit) {
    const text = `Without nesting, this rule would need more than ${MAX_SELECTORS} selectors`
    sheet.fail('css-nesting-limit', text, culprit.head, 'Nest fewer selector lists, or raise "target".')
    return false
  }
  if (!isSupported('is-pseudo-class', settings)) sheet.apply(flatten(sheet, sheet.nodes, undefined))
  return true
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

/** Takes away the braces of nesting rules, and gives each run of declarations a rule of its own. */
function flatten(sheet: SheetText, nodes: readonly Node[], parents: readonly string[] | undefined): Edit[] {
  const statements = nodes.filter(node => node.kind !== 'comment')
  const isPlain = (node: Node | undefined): boolean => node !== undefined && !node.children
  return statements.flatMap((node, index): Edit[] => {
    if (!node.children) {
      const next = statements.at(index + 1)
      const blockEnd = next?.start ?? sheet.text.indexOf('}', nodes[nodes.length - 1].end)
      if (!parents) return []
      return [
        ...(isPlain(statements[index - 1]) ? [] : [insert(node.start, `${parents.join(', ')} {`)]),
        // Spare semicolons would spoil the selector that comes next.
        ...(isPlain(next) ? [] : [replace({ start: node.end, end: blockEnd }, '}')]),
      ]
    }
    if (node.kind === 'at-rule') return isKeyframes(node) ? [] : flatten(sheet, node.children, parents)
    if (!parents && !node.children.some(child => child.children)) return []
    const selectors = resolveRule(sheet, node, parents)
    const spare = /^[\s;]*/.exec(sheet.text.slice(node.end, statements[index + 1]?.start ?? node.end))?.[0] ?? ''
    const closing = { ...closingOf(node), end: node.end + spare.length }
    return [replace(openingOf(node), ''), ...flatten(sheet, node.children, selectors), replace(closing, '')]
  })
}

function resolveRule(sheet: SheetText, rule: Node, parents: readonly string[] | undefined): string[] {
  const written = selectorsOf(sheet, rule).map(tokens => ({ text: textOf(tokens).trim(), tokens }))
  if (!parents) return written.map(({ text }) => text)
  let needsIs = false
  const selectors = written.flatMap(({ text, tokens }) => {
    const isRelative = countParents(tokens) === 0 || /^[>+~]/.test(text)
    return substitute(tokenize(isRelative ? `& ${text}` : text), parents, () => (needsIs = true))
  })
  if (needsIs) {
    const text = 'This selector cannot be written without ":is()", which the target lacks'
    sheet.warn('unsupported-css-nesting', text, rule.head, 'Write the rule without nesting, or raise "target".')
  }
  return selectors
}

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
    if (!isBlank(selector[at]) && !'>+~'.includes(text)) {
      const end = opens(selector[at]) ? closerOf(selector, at) : at
      last.tokens.push(...selector.slice(at, end + 1))
      at = end
    } else if (last.tokens.length > 0) compounds.push({ lead: text, tokens: [] })
    else last.lead += text
  }
  return compounds
}
