import { isAssigned } from '../../analyze/position.ts'
import type { Path } from '../../syntax/path.ts'
import { afterDirectives, walk, type NodeOf } from '../../syntax/tree.ts'
import { insert, replace, type Edit } from '../../text/edits.ts'
import { lowers } from '../transpile/oxc.ts'
import { safely, type Guard } from './guard.ts'

/** Whether lowering moves the node into a generator, where `super` means nothing. */
function isInAsync({ parent }: Path): boolean {
  const node = parent?.node
  if (!parent || !node) return false
  if ('async' in node && node.async) return true
  return !/^(Function(Declaration|Expression)|PropertyDefinition|StaticBlock)$/.test(node.type) && isInAsync(parent)
}

/** oxc moves only reads, calls and plain assignments of `super.x` out of an async method. */
export const superInAsync: Guard = {
  mayApply: ({ source }, settings) =>
    source.includes('async') && /\bsuper\s*[.[]/.test(source) && lowers(settings, 'async generators'),
  edits(program, code) {
    const edits: Edit[] = []
    walk(program, {
      MemberExpression(node, path) {
        const holder = path.parent?.node
        if (node.object.type !== 'Super' || !isInAsync(path)) return
        if (holder?.type === 'TaggedTemplateExpression') return void edits.push(insert(node.end, '.bind(this)'))
        if (!isAssigned(path) || (holder?.type === 'AssignmentExpression' && holder.operator === '=')) return
        const key = code.slice(node.property.start, node.property.end)
        const accessor = '((get, set) => ({ get _() { return get() }, set _(v) { set(v) } }))'
        const reference = `((k) => ${accessor}(() => super[k], (v) => super[k] = v))((${node.computed ? key : `"${key}"`}))._`
        edits.push(replace(node, safely(path, reference)))
      },
    })
    return edits
  },
}

/** oxc moves an async function's own "use strict" into the generator, so the function around that boxes `this`. */
export const strictAsync: Guard = {
  mayApply: ({ source }, settings) =>
    /\basync\s+function[^{]*\{\s*["']use strict/.test(source) && lowers(settings, 'async functions'),
  edits(program, code) {
    const edits: Edit[] = []
    const visit = (node: NodeOf<'FunctionDeclaration' | 'FunctionExpression'>): void => {
      const { body, params } = node
      if (!node.async || node.generator || !body || !/^\{\s*["']use strict/.test(code.slice(body.start, body.end)))
        return
      // A function with this directive has plain parameters.
      const names = params
        .flatMap(param => (param.type === 'Identifier' && param.name !== 'this' ? param.name : []))
        .join(', ')
      edits.push(
        replace({ start: node.start, end: node.start + 'async'.length }, ''),
        insert(Math.min(afterDirectives(body), body.end - 1), `;return (async (${names}) => {`),
        insert(body.end - 1, `})(${names})`),
      )
    }
    walk(program, { FunctionDeclaration: visit, FunctionExpression: visit })
    return edits
  },
}
