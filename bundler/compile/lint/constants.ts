import type { Node } from 'oxc-parser'
import { error, warning, type Finding } from '../../syntax/finding.ts'
import { declaredNames, lookUp, type BindingKind } from '../../syntax/scopes.ts'
import type { Visitor } from '../../syntax/tree.ts'
import type { Place } from '../../syntax/usage.ts'

/** Assignments to constants. A bundle may declare a constant with `var`, so there the mistake is an error. */
export function constantRules(found: Finding[], kind: BindingKind, isBundled: boolean): Visitor<Place> {
  const check = (target: Node, { scope }: Place): void => {
    const isConstant = (name: string): boolean => lookUp(name, scope)?.kindOf(name) === kind
    // The head of a loop may declare its variable, which assigns to nothing.
    if (target.type === 'VariableDeclaration') return
    for (const node of declaredNames(target).filter(({ name }) => isConstant(name))) {
      const text = `"${node.name}" is a constant, which cannot be assigned to`
      found.push((isBundled ? error : warning)('assign-to-constant', node, text, 'Declare it with "let".'))
    }
  }
  return {
    AssignmentExpression: (node, path) => check(node.left, path),
    UpdateExpression: (node, path) => check(node.argument, path),
    ForInStatement: (node, path) => check(node.left, path),
    ForOfStatement: (node, path) => check(node.left, path),
  }
}
