import type { Node } from 'oxc-parser'
import { replace, type Edit } from '../../text/edits.ts'
import { walk } from '../../syntax/tree.ts'
import { loweringTarget } from '../transpile/options.ts'
import type { Guard } from './guard.ts'

const MAY_LOSE_THIS = /\([^()\n]*(\?\.|\.#)[^()\n]*\)`/

/**
 * oxc loses `this` when it lowers a template's tag that is in parentheses. Such a tag can do without them, and without
 * its `?.`: on a missing object it throws either way.
 */
export const parenthesizedTags: Guard = {
  mayApply: ({ source }, settings) =>
    loweringTarget(settings) !== undefined && source.includes(')`') && MAY_LOSE_THIS.test(source),
  edits: plainTagEdits,
}

function plainTagEdits(program: Node, code: string): Edit[] {
  const edits: Edit[] = []
  walk(program, {
    TaggedTemplateExpression({ start, tag, quasi }) {
      const member = tag.type === 'ChainExpression' ? tag.expression : tag
      if (member.type !== 'MemberExpression' || start === tag.start || member.object.type === 'SequenceExpression')
        return
      edits.push(replace({ start, end: tag.start }, ' '), replace({ start: tag.end, end: quasi.start }, ''))
      edits.push(...withoutOptionals(member, code))
    },
  })
  return edits
}

function withoutOptionals(link: Node, code: string): Edit[] {
  if (link.type !== 'MemberExpression' && link.type !== 'CallExpression') return []
  const [inner, mark] = link.type === 'MemberExpression' ? [link.object, link.computed ? '' : '.'] : [link.callee, '']
  const start = code.indexOf('?.', inner.end)
  return [...withoutOptionals(inner, code), ...(link.optional ? [replace({ start, end: start + 2 }, mark)] : [])]
}
