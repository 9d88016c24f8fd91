import type { Node, Program } from 'oxc-parser'
import type { Path } from '../../syntax/usage.ts'
import { insert, replace, type Edit } from '../../text/edits.ts'
import { declaredIn } from '../../syntax/scopes.ts'
import { afterDirectives, walk, type NodeOf } from '../../syntax/tree.ts'

export const MAY_BE_SLOPPY_ONLY = /\bfunction\s+[\w$]|\bfor\s*\(var\s+[\w$]+\s*=[^;]*\sin\s/

/** All code in an ES module is strict. These edits keep the meaning of a classic script that is bundled into one. */
export function strictnessEdits(program: Program, code: string): Edit[] {
  const edits: Edit[] = []
  walk(program, {
    FunctionDeclaration(node, path) {
      const holder = path.parent?.node
      if (holder?.type === 'LabeledStatement')
        return void edits.push(replace({ start: holder.start, end: node.start }, ''))
      const needsBlock = holder?.type === 'IfStatement'
      const { declaration, assignment = '' } = hoisting(node, path, code) ?? {}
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
  node: NodeOf<'FunctionDeclaration'>,
  { parent }: Path,
  code: string,
): { declaration: Edit; assignment: string } | undefined {
  const name = node.id?.name
  if (!name || !parent || node.async || node.generator || holdsVariables(parent)) return undefined
  const block =
    parent.node.type === 'IfStatement' ? node : parent.node.type === 'SwitchCase' ? parent.parent?.node : parent.node
  let scope = parent
  while (scope.parent && !holdsVariables(scope)) {
    scope = scope.parent
    const kind = scope.node === block ? undefined : declaredIn(scope.node).get(name)
    if (kind && kind !== 'variable' && !(kind === 'function' && holdsVariables(scope))) return undefined
  }
  const body = scope.node as NodeOf<'Program' | 'BlockStatement'>
  const outside = code.slice(body.start, block?.start) + code.slice(block?.end, body.end)
  if (isStrict(scope) || isParameter(name, scope.parent?.node) || !outside.includes(name)) return undefined
  const setter = `set$${name}$${node.start}`
  const declaration = insert(afterDirectives(body), `var ${name}, ${setter} = ${setter} => ${name} = ${setter};`)
  return { declaration, assignment: ` ${setter}(${name});` }
}

const holdsVariables = ({ node, parent }: Path): boolean =>
  node.type === 'Program' || (parent?.node.type.includes('Function') ?? false)

const isParameter = (name: string, owner: Node | undefined): boolean =>
  owner !== undefined &&
  'params' in owner &&
  owner.params.some(parameter => parameter.type === 'Identifier' && parameter.name === name)

function isStrict({ node, parent }: Path): boolean {
  const statements = node.type === 'Program' || node.type === 'BlockStatement' ? node.body : []
  const saysSo = statements.some(statement => 'directive' in statement && statement.directive === 'use strict')
  return saysSo || node.type === 'ClassBody' || (parent !== undefined && isStrict(parent))
}
