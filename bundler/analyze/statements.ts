import type { Node, Program } from 'oxc-parser'
import type { Statement } from '../records/outline.ts'

/** A statement's place in the code, and the node that runs there. */
export interface Piece extends Pick<Statement, 'start' | 'end' | 'codeStart' | 'form' | 'isOpen' | 'keyword'> {
  readonly node: Node | undefined
}

/** Cuts a module into the pieces that can be dropped one by one. */
export function cutIntoPieces(program: Program, code: string): Piece[] {
  const pieces: Piece[] = []
  let start = 0
  for (const statement of program.body) {
    const node = codeOf(statement)
    const form = formOf(node)
    const { end } = statement
    if (!node) {
      const run = pieces.at(-1)?.form === 'syntax' ? pieces.pop() : undefined
      const codeStart = run?.codeStart ?? statement.start
      pieces.push({ node, form, start: run?.start ?? start, codeStart, keyword: undefined, end, isOpen: false })
      start = end
      continue
    }
    const isClosed = code[end - 1] === ';' || form !== 'other' || /^(Block|Try|Switch)Statement$/.test(statement.type)
    // `export default value` is closed by the edit that takes out its keywords.
    const isOpen = !isClosed && statement.type !== 'ExportDefaultDeclaration'
    let codeStart = Math.min(statement.start, ('decorators' in node && node.decorators?.[0]?.start) || Infinity)
    if (node.type === 'VariableDeclaration' && !node.kind.endsWith('using')) {
      node.declarations.forEach((declarator, index, all) => {
        const isLast = index === all.length - 1
        const keyword = index > 0 ? node.kind : undefined
        if (keyword) codeStart = declarator.start
        pieces.push({
          node: declarator,
          form,
          start,
          codeStart,
          keyword,
          end: isLast ? end : declarator.end,
          isOpen: !isLast || isOpen,
        })
        start = declarator.end
      })
    } else pieces.push({ node, form, start, codeStart, keyword: undefined, end, isOpen })
    start = end
  }
  pieces.push({
    node: undefined,
    form: 'syntax',
    start,
    codeStart: code.length,
    keyword: undefined,
    end: code.length,
    isOpen: false,
  })
  return pieces
}

function codeOf(statement: Program['body'][number]): Node | undefined {
  switch (statement.type) {
    case 'ImportDeclaration':
    case 'ExportAllDeclaration':
      return undefined
    case 'ExportNamedDeclaration':
    case 'ExportDefaultDeclaration':
      return statement.declaration ?? undefined
    default:
      return isDirective(statement) ? undefined : statement
  }
}

export const isDirective = (node: Node): node is Extract<Node, { directive: string }> =>
  'directive' in node && typeof node.directive === 'string'

function formOf(node: Node | undefined): Statement['form'] {
  if (!node) return 'syntax'
  return node.type === 'FunctionDeclaration' ? 'function' : node.type === 'ClassDeclaration' ? 'class' : 'other'
}

/** The index of the span, among spans that tile the code, that holds an offset. */
export function indexAt(spans: readonly { readonly start: number }[], offset: number): number {
  let low = 0
  let high = spans.length - 1
  while (low < high) {
    const middle = (low + high + 1) >> 1
    if (spans[middle].start <= offset) low = middle
    else high = middle - 1
  }
  return low
}
