import type * as Lightning from 'lightningcss'
import { lineStarts } from '../text/lines.ts'
import { lightning } from './lightning.ts'
import type { SheetText } from './sheet-text.ts'
import { walk, type Node } from './syntax.ts'
import { isText, solidTokens } from './tokens.ts'

const IE_ESCAPE = /\\0*[09](?![\da-f])/i

/** Warns of the statements that browsers will skip. They stay in the sheet. */
export function checkSyntax(sheet: SheetText): void {
  const warned = new Set<Node>()
  walk(sheet.nodes, node => node.kind !== 'comment' && warnIfHack(sheet, node) && warned.add(node))
  for (const { message, loc } of findFaults(sheet.text)) {
    const at = (lineStarts(sheet.text)[loc.line - 1] ?? 0) + loc.column - 1
    const node = nodeAt(sheet.nodes, at)
    if (!node || warned.has(node)) continue
    warned.add(node)
    const text = `This ${node.kind} is not understood, and is passed on as it is`
    const start = Math.min(at, node.head.end)
    sheet.warn('css-syntax-error', text, { start, end: start }, `The parser says: ${message}`)
  }
}

/** lightningcss passes on the at-rules and pseudo-classes that it does not know, and so may a browser. */
const isHarmless = ({ type, value }: Lightning.Warning): boolean =>
  type === 'AtRuleInvalid' || String((value as { type?: string } | null)?.type).startsWith('UnsupportedPseudo')

function findFaults(css: string): Pick<Lightning.Warning, 'message' | 'loc'>[] {
  try {
    const { warnings } = lightning().transform({ filename: '', code: Buffer.from(css), errorRecovery: true })
    return warnings.filter(warning => !isHarmless(warning))
  } catch (error) {
    const { message, loc } = error as Partial<Lightning.Warning>
    return message && loc ? [{ message, loc }] : []
  }
}

function nodeAt(nodes: readonly Node[], offset: number): Node | undefined {
  const node = nodes.find(({ kind, start, end }) => kind !== 'comment' && start <= offset && offset < end)
  return (node?.children && nodeAt(node.children, offset)) ?? node
}

function warnIfHack(sheet: SheetText, node: Node): boolean {
  const head = sheet.slice(node.head)
  if (sheet.text.startsWith('//', node.start)) {
    const remedy = 'Browsers skip the statement that follows it. Write "/* … */".'
    sheet.warn('js-comment-in-css', 'CSS has no "//" comments', { start: node.start, end: node.start + 2 }, remedy)
    return true
  }
  const isHack = node.kind === 'junk' ? /^[*+#$][\w-]+\s*:/.test(head) : hasHack(sheet, node, head)
  if (!isHack && node.kind !== 'junk') return false
  const text = isHack ? 'This is a hack that only old browsers read' : 'This is neither a declaration nor a rule'
  sheet.warn('css-syntax-error', text, { start: node.start, end: node.head.end }, 'It is passed on as it is.')
  return true
}

function hasHack(sheet: SheetText, { kind, name, head }: Node, text: string): boolean {
  if (kind === 'rule' || name.startsWith('--')) return false
  if (name.startsWith('_')) return true
  if (!/[!\\]/.test(text)) return false
  return solidTokens(sheet.text, head).some((token, at, tokens) =>
    token.text === '!' ? !isText(tokens[at + 1], 'important') : token.kind !== 'string' && IE_ESCAPE.test(token.text),
  )
}
