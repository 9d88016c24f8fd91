import type { Node } from 'oxc-parser'
import { treeOf, walk } from '../../syntax/tree.ts'
import { insert, type Edit } from '../../text/edits.ts'

const STRING_UNIT = /\\(?:u\{[\da-f]+\}|u[\da-f]{4}|x[\da-f]{2}|\d+|\r\n|[^])|[^]/giu

/** Ends each line at the first safe place past the limit. */
export function lineBreakEdits(code: string, limit: number, placeholder: RegExp | undefined): Edit[] {
  const edits: Edit[] = []
  let lineStart = 0
  let nextNewline = -1
  for (const place of safePlaces(code, limit, placeholder).sort((a, b) => a.start - b.start)) {
    while (nextNewline < place.start) {
      lineStart = Math.max(lineStart, nextNewline + 1)
      nextNewline = code.indexOf('\n', nextNewline + 1)
      if (nextNewline < 0) nextNewline = Infinity
    }
    if (place.start - lineStart < limit) continue
    edits.push(place)
    lineStart = place.start
  }
  return edits
}

/** Where a line break cannot become a semicolon: after an opening bracket, a comma or an operator, and in strings. */
function safePlaces(code: string, limit: number, placeholder: RegExp | undefined): Edit[] {
  const places: Edit[] = []
  const before = (nodes: readonly (Node | null)[]): void => {
    for (const node of nodes) if (node) places.push(insert(node.start, '\n'))
  }
  walk(treeOf(code), {
    Program: node => before(node.body),
    BlockStatement: node => before(node.body),
    ClassBody: node => before(node.body),
    SwitchCase: node => before([node, ...node.consequent]),
    VariableDeclaration: node => before(node.declarations.slice(1)),
    SequenceExpression: node => before(node.expressions.slice(1)),
    ArrayExpression: node => before(node.elements),
    ObjectExpression: node => before(node.properties),
    ObjectPattern: node => before(node.properties),
    CallExpression: node => before(node.arguments),
    NewExpression: node => before(node.arguments),
    BinaryExpression: node => before([node.right]),
    LogicalExpression: node => before([node.right]),
    ConditionalExpression: node => before([node.consequent, node.alternate]),
    ImportDeclaration: node => before(node.specifiers),
    ExportNamedDeclaration: node => before(node.specifiers),
    Literal({ value, start, end }, { parent }) {
      const isPlain =
        typeof value === 'string' && !/^(Import|Export|JSX|ExpressionStatement)/.test(parent?.node.type ?? '')
      if (!isPlain || end - start <= limit || (placeholder && value.search(placeholder) >= 0)) return
      for (const unit of code.slice(start + 1, end - 1).matchAll(STRING_UNIT))
        places.push(insert(start + 1 + unit.index, '\\\n'))
    },
  })
  return places
}
