import { treeOf, walk } from '../../syntax/tree.ts'
import type { Settings } from '../../options/settings.ts'
import { replace, type Edit, type Span } from '../../text/edits.ts'

const NOT_ASCII = /[\u0080-\uffff]/
const SCRIPT_END = /<\/script/i

/** Escapes what `charset` rules out, and `</script`, which would end a script that is put into a page. */
export function escapeEdits(code: string, { bundle, charset, platform, supported }: Settings): Edit[] {
  const escapesUnicode = charset !== 'utf8' && NOT_ASCII.test(code)
  const mayBeInline = supported?.['inline-script'] ?? platform === 'browser'
  const escapesTag = mayBeInline && SCRIPT_END.test(code)
  // The compiler escapes the tag whatever the platform.
  const restoresTag = !mayBeInline && !bundle && code.includes('<\\/script')
  if (!escapesUnicode && !escapesTag && !restoresTag) return []

  const edits: Edit[] = []
  const change = (span: Span, escape: (text: string) => string): void => {
    const text = code.slice(span.start, span.end)
    const escaped = escape(text)
    if (escaped !== text) edits.push(replace(span, escaped))
  }
  const inText = (text: string): string => {
    const safe = escapesTag ? text.replace(/<(?=\/script)/gi, '<\\') : text
    return escapesUnicode ? safe.replace(/\\?[\u0080-\uffff]|\\\\/g, escapeUnit) : safe
  }
  const inName = (node: Span): void =>
    void (escapesUnicode && change(node, name => name.replace(/\P{ASCII}/gu, escapeCodePoint)))
  walk(treeOf(code), {
    Identifier: inName,
    PrivateIdentifier: inName,
    // Neither JSX nor a template's tag reads escapes as other code does.
    Literal(node, { parent }) {
      if (parent?.node.type === 'JSXAttribute') return
      change(node, text => inText(restoresTag && !('regex' in node) ? text.replaceAll('<\\/script', '</script') : text))
    },
    TemplateLiteral(node, { parent }) {
      if (parent?.node.type !== 'TaggedTemplateExpression') for (const quasi of node.quasis) change(quasi, inText)
    },
  })
  return edits
}

const hexOf = (code: number): string => code.toString(16).toUpperCase().padStart(4, '0')

/** Takes a character with the needless backslash that it may have, or an escaped backslash, which stays. */
function escapeUnit(text: string): string {
  if (text === '\\\\') return text
  if (/^\\[\u2028\u2029]/.test(text)) return '\\\n'
  const hex = hexOf(text.charCodeAt(text.length - 1))
  return hex.startsWith('00') ? `\\x${hex.slice(2)}` : `\\u${hex}`
}

function escapeCodePoint(character: string): string {
  const hex = hexOf(character.codePointAt(0) ?? 0)
  return hex.length > 4 ? `\\u{${hex}}` : `\\u${hex}`
}
