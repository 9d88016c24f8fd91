// The form in which a sheet is lowered and printed: its statements, each with its own text.
import { isLegalComment } from './header.ts'
import type { SheetText } from './sheet-text.ts'
import { collapse, trim } from './spacing.ts'
import { isKeyframes, type Node } from './syntax.ts'

export interface Declaration {
  readonly kind: 'declaration'
  /** Where the statement that it came of starts in the sheet. */
  readonly at: number
  /** In lower case, unless it is a custom property. */
  readonly property: string
  readonly value: string
  readonly isImportant: boolean
}

export interface Block {
  readonly kind: 'block'
  readonly at: number
  /** The at-keyword. Empty for a style rule or a keyframe. */
  readonly name: string
  /** The selectors or the prelude. */
  readonly head: string
  readonly children: readonly Statement[]
}

/** What is not looked into. It holds its own `;` or `}`. */
export interface Verbatim {
  readonly kind: 'verbatim'
  readonly at: number
  readonly text: string
}

export type Statement = Declaration | Block | Verbatim

const GROUPS = /^(media|supports|container|layer|scope|starting-style|(-moz-)?document)$/
const HOLDS_DESCRIPTORS = /^(font-face|page|counter-style|font-palette-values|view-transition|position-try|property)$/
const IMPORTANT = /!(?:\s|\/\*[^]*?\*\/)*important(?:\s|\/\*[^]*?\*\/)*$/i

export const isStyleRule = (statement: Statement): boolean => statement.kind === 'block' && statement.name === ''
export const isGroup = (statement: Statement): boolean => statement.kind === 'block' && GROUPS.test(statement.name)

/** Scripts read these values as text, and `style()` compares them as text. */
export const keepsItsText = ({ property, value }: Pick<Declaration, 'property' | 'value'>): boolean =>
  property.startsWith('--') || property === 'initial-value' || value.includes('style(')

export function readStatements(sheet: SheetText, nodes: readonly Node[], isNested = false): Statement[] {
  const statements: Statement[] = []
  for (const node of nodes) {
    const { kind, name, start: at, children } = node
    const verbatim = (text: string): number => statements.push({ kind: 'verbatim', at, text })
    if (kind === 'comment') {
      if (isLegalComment(sheet.slice(node))) verbatim(sheet.slice(node))
    } else if (kind === 'declaration') statements.push(readDeclaration(sheet, node))
    else if (!children) verbatim(`${collapse(sheet.text.slice(at, node.head.end))};`)
    else if (!isUnderstood(sheet, node, isNested)) verbatim(sheet.slice(node))
    else {
      const head = collapse(sheet.slice(node.head))
      const inner = readStatements(sheet, children, isNested || kind === 'rule')
      statements.push({ kind: 'block', at, name, head, children: inner })
    }
  }
  return statements
}

function readDeclaration(sheet: SheetText, { name, start, head }: Node): Declaration {
  const property = name.startsWith('--') ? collapse(sheet.text.slice(start, head.start - 1)) : name
  const written = sheet.slice(head)
  const value = written.includes('!') ? written.replace(IMPORTANT, '') : written
  const tidy = keepsItsText({ property, value }) ? trim : collapse
  return { kind: 'declaration', at: start, property, value: tidy(value), isImportant: value !== written }
}

function isUnderstood(sheet: SheetText, node: Node, isNested: boolean): boolean {
  const { kind, name, head, children = [] } = node
  if (kind === 'rule' || isKeyframes(node) || HOLDS_DESCRIPTORS.test(name)) return true
  if (!GROUPS.test(name)) return false
  // Where only rules can stand, anything else costs the rule after it, so that each must stay in its place.
  const spoilsNext = (child: Node, index: number): boolean =>
    child.kind === 'declaration' ||
    child.kind === 'junk' ||
    sheet.text.slice(children[index - 1]?.end ?? head.end, child.start).includes(';')
  return isNested || name === 'scope' || !children.some(spoilsNext)
}
