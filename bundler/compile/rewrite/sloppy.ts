import type { Program } from 'oxc-parser'
import { afterDirectives, walk, type NodeOf } from '../../syntax/tree.ts'
import type { Usage } from '../../syntax/usage.ts'
import { insert, replace, type Edit } from '../../text/edits.ts'

export const MAY_BE_SLOPPY_ONLY = /\bfunction\s+[\w$]|\bfor\s*\(var\s+[\w$]+\s*=[^;]*\sin\s/

/** All code in an ES module is strict. These edits keep the meaning of a classic script that is bundled into one. */
export function strictnessEdits(program: Program, { hoistedFunctions }: Usage, code: string): Edit[] {
  const hoisted = new Map(hoistedFunctions.map(place => [place.node, place]))
  const edits: Edit[] = []
  walk(program, {
    FunctionDeclaration(node, path) {
      const holder = path.parent?.node
      if (holder?.type === 'LabeledStatement')
        return void edits.push(replace({ start: holder.start, end: node.start }, ''))
      const needsBlock = holder?.type === 'IfStatement'
      const { declaration, assignment = '' } = hoisting(hoisted.get(node), code) ?? {}
      if (declaration) edits.push(declaration)
      if (needsBlock) edits.push(insert(node.start, '{ '))
      if (needsBlock || assignment) edits.push(insert(node.end, assignment + (needsBlock ? ' }' : '')))
    },
    ForInStatement({ left, right }) {
      const declarator = left.type === 'VariableDeclaration' ? left.declarations[0] : undefined
      if (!declarator?.init) return
      // `for (var a = b in c)` becomes `for (var a in (a = b, c))`.
      edits.push(
        insert(declarator.start, `${code.slice(declarator.start, declarator.id.end)} in (`),
        replace({ start: declarator.end, end: code.indexOf('in', declarator.end) + 2 }, ','),
        insert(right.end, ')'),
      )
    },
  })
  return edits
}

/**
 * In a classic script, a function in a block is also assigned to a variable of the function around it. The block's own
 * name hides that variable, so the assignment goes through a setter that is declared beside it.
 */
function hoisting(
  place: Usage['hoistedFunctions'][number] | undefined,
  code: string,
): { declaration: Edit; assignment: string } | undefined {
  if (!place?.node.id) return undefined
  const { node, scope } = place
  const { name } = place.node.id
  const body = scope.variables.node as NodeOf<'Program' | 'BlockStatement'>
  if (!code.slice(body.start, scope.node.start).includes(name) && !code.slice(scope.node.end, body.end).includes(name))
    return undefined
  const setter = `set$${name}$${node.start}`
  const declaration = insert(afterDirectives(body), `var ${name}, ${setter} = ${setter} => ${name} = ${setter};`)
  return { declaration, assignment: ` ${setter}(${name});` }
}
