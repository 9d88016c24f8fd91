import { treeOf, walk } from '../../syntax/tree.ts'
import { replace, type Edit } from '../../text/edits.ts'

/**
 * The minifier writes strings as templates. That suits a finished bundle, but tools that read a lone file look for
 * string literals, and `lineLimit` can split only those.
 */
export function quoteEdits(code: string): Edit[] {
  const edits: Edit[] = []
  walk(treeOf(code), {
    TemplateLiteral(node, { parent }) {
      // A string alone as a statement could be taken for a directive.
      if (
        node.expressions.length > 0 ||
        /^(TaggedTemplateExpression|ExpressionStatement)$/.test(parent?.node.type ?? '')
      )
        return
      const text = node.quasis[0].value.raw.replace(/\\[^]|["\n]/g, token =>
        token === '\n' ? '\\n' : token === '"' ? '\\"' : token,
      )
      edits.push(replace(node, `"${text}"`))
    },
  })
  return edits
}
