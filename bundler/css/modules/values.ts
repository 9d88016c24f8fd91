import { applyEdits, replace, type Edit } from '../../text/edits.ts'
import type { SheetText } from '../sheet-text.ts'
import { walk, type Node } from '../syntax.ts'
import { isText, solidTokens, splitList, tokenize } from '../tokens.ts'
import type { Scope } from './scope.ts'

/** Reads `@value` and `:export`, takes them out, and puts each value where its name is used. */
export function substituteValues(sheet: SheetText, scope: Scope): void {
  if (!/@value|:export/i.test(sheet.text)) return
  const edits: Edit[] = []
  const defined = new Map<string, string>()
  for (const node of sheet.nodes) {
    if (node.kind === 'at-rule' && node.name === 'value') readValue(sheet, node, defined, scope)
    else if (node.kind === 'rule' && sheet.slice(node.head).trim() === ':export') {
      for (const { kind, start, head } of node.children ?? []) {
        const name = sheet.text.slice(start, head.start - 1).trim()
        if (kind === 'declaration') scope.values.set(name, expand(sheet.slice(head), defined))
      }
    } else continue
    edits.push(replace(node, ''))
  }
  for (const [name, text] of defined) scope.values.set(name, text)
  walk(sheet.nodes, ({ kind, name, head }) => {
    const takesValues = kind === 'declaration' ? name !== 'composes' : /^(media|container|supports)$/.test(name)
    const isSelector = kind === 'rule' && sheet.slice(head).trim() !== ':export'
    if (takesValues || isSelector) edits.push(...substitutions(solidTokens(sheet.text, head), defined))
  })
  sheet.apply(edits)
}

const substitutions = (tokens: ReturnType<typeof tokenize>, defined: ReadonlyMap<string, string>): Edit[] =>
  tokens.filter(token => defined.has(token.text)).map(token => replace(token, defined.get(token.text) ?? ''))

const expand = (text: string, defined: ReadonlyMap<string, string>): string =>
  applyEdits(text, substitutions(tokenize(text), defined)).trim()

function readValue(sheet: SheetText, node: Node, defined: Map<string, string>, scope: Scope): void {
  const tokens = solidTokens(sheet.text, node.head)
  const [name, colon] = tokens
  if (tokens.length > 2 && isText(tokens.at(-2), 'from')) {
    const last = tokens[tokens.length - 1]
    const [alias] = tokenize(defined.get(last.text) ?? '')
    const file = alias ? { ...alias, start: last.start, end: last.end } : last
    for (const item of splitList(tokens.slice(0, -2).filter(({ text }) => text !== '(' && text !== ')'))) {
      if (item.length > 0) defined.set(item[item.length - 1].text, scope.takeFrom(file, item[0].text))
    }
  } else if (name?.kind === 'word') {
    defined.set(name.text, expand(sheet.text.slice(isText(colon, ':') ? colon.end : name.end, node.head.end), defined))
  } else sheet.warn('css-syntax-error', 'This "@value" has no name', node, 'Write it as "@value name: value;".')
}
