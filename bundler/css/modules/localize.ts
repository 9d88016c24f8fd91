import { replace } from '../../text/edits.ts'
import type { SheetText } from '../sheet-text.ts'
import { closingOf, isKeyframes, openingOf, unprefixed, walk, type Node } from '../syntax.ts'
import { isText, solidTokens, splitList, tokenize, valueOf, type Token } from '../tokens.ts'
import { isName, namesIn, NAMING_PROPERTY } from './references.ts'
import type { Composed, Scope } from './scope.ts'
import { scopeSelectors, type ScopedSelectors } from './selectors.ts'
import { substituteValues } from './values.ts'

/** Turns a CSS module into plain CSS, and fills `scope` with what it exports. */
export function localize(sheet: SheetText, scope: Scope, startsLocal: boolean): void {
  substituteValues(sheet, scope)
  const counterStyles = new Set<string>()
  walk(sheet.nodes, ({ kind, name, head }) => {
    if (kind === 'at-rule' && name === 'counter-style') counterStyles.add(sheet.slice(head).trim())
  })

  function visit(nodes: readonly Node[], around: ScopedSelectors): void {
    for (const node of nodes) {
      const property = unprefixed(node.name)
      if (node.kind === 'rule') visit(node.children ?? [], scopeRule(sheet, node, around.isLocal, scope))
      else if (node.kind === 'at-rule') {
        scopePrelude(sheet, node, around.isLocal, scope)
        if (!isKeyframes(node)) visit(node.children ?? [], { isLocal: around.isLocal, classes: undefined })
      } else if (node.kind !== 'declaration') continue
      else if (property === 'composes') compose(sheet, node, around.classes, scope)
      else if (around.isLocal && NAMING_PROPERTY.test(property) && !isGlobalContainer(property, scope)) {
        for (const token of namesIn(property, solidTokens(sheet.text, node.head), counterStyles)) scope.rename(token)
      }
    }
  }
  visit(sheet.nodes, { isLocal: startsLocal, classes: undefined })
  sheet.apply(scope.edits)
}

const isGlobalContainer = (name: string, { sheet }: Scope): boolean =>
  name.startsWith('container') && sheet.settings.cssModules?.globalContainers === true

function scopeRule(sheet: SheetText, rule: Node, isLocal: boolean, scope: Scope): ScopedSelectors {
  const mode = /^:(local|global)\s*$/i.exec(sheet.slice(rule.head))?.[1].toLowerCase()
  if (!mode) return scopeSelectors(tokenize(sheet.text, rule.head), isLocal, scope)
  const endsInDeclaration = rule.children?.findLast(child => child.kind !== 'comment')?.kind === 'declaration'
  scope.edits.push(replace(openingOf(rule), ''), replace(closingOf(rule), endsInDeclaration ? ';' : ''))
  return { isLocal: mode === 'local', classes: undefined }
}

function scopePrelude(sheet: SheetText, node: Node, isLocal: boolean, scope: Scope): void {
  if (node.name === 'scope') scopeSelectors(tokenize(sheet.text, node.head), isLocal, scope)
  if (!isKeyframes(node) && node.name !== 'container' && node.name !== 'counter-style') return
  const [first, mode, name, close] = solidTokens(sheet.text, node.head)
  if (isText(first, ':') && /^(local|global)\($/i.test(mode?.text) && isText(close, ')')) {
    scope.edits.push(replace({ start: first.start, end: name.start }, ' '), replace(close, ''))
    if (isText(mode, 'local(')) scope.rename(name)
  } else if (isLocal && isName(first) && !isGlobalContainer(node.name, scope)) scope.rename(first)
}

function compose(sheet: SheetText, node: Node, classes: readonly Token[] | undefined, scope: Scope): void {
  scope.edits.push(replace(node, ''))
  const groups = splitList(solidTokens(sheet.text, node.head)).map(group => readComposed(group, scope))
  if (!classes) sheet.warn('css-syntax-error', '"composes" works only in a rule for a single local class', node)
  else if (groups.includes(undefined)) {
    const remedy = 'Write class names, and after them nothing, from global, or from "./file.css".'
    sheet.warn('css-syntax-error', 'This "composes" is not understood', node, remedy)
  }
  for (const owner of classes ?? []) scope.locals.get(valueOf(owner))?.push(...groups.flatMap(group => group ?? []))
}

function readComposed(tokens: readonly Token[], scope: Scope): Composed[] | undefined {
  if (isText(tokens[0], 'global(') && tokens.length === 3) return [valueOf(tokens[1])]
  const origin = tokens.length > 2 && isText(tokens.at(-2), 'from') ? tokens.at(-1) : undefined
  const written = origin ? tokens.slice(0, -2) : tokens
  if (written.some(token => token.kind !== 'word')) return undefined
  const names = written.map(valueOf)
  if (!origin) return names.map(local => ({ local }))
  if (isText(origin, 'global')) return names
  return origin.kind === 'string' ? names.map(name => scope.takeFrom(origin, name)) : undefined
}
