import type { Node } from 'oxc-parser'
import type { Finding } from '../../analyze/analyze.ts'
import type { Path } from '../../analyze/walk.ts'
import { error, warning, type Visitor } from '../tree.ts'

/** Whether each name that a node's scope declares is a constant. */
type Declared = ReadonlyMap<string, boolean>

/** Assignments to constants. A bundle may declare a constant with `var`, so there the mistake is an error. */
export function constantRules(found: Finding[], isBundled: boolean): Visitor {
  const scopes = new Map<Node, Declared>()
  const isConstant = (name: string, path: Path): boolean => {
    for (let at = path.parent; at; at = at.parent) {
      let declared = scopes.get(at.node)
      if (!declared) scopes.set(at.node, (declared = declaredIn(at.node)))
      const answer = declared.get(name)
      if (answer !== undefined) return answer
    }
    return false
  }
  const check = (target: Node, path: Path): void => {
    for (const node of namesIn(target).filter(({ name }) => isConstant(name, path))) {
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

function declaredIn(scope: Node): Declared {
  const declared = new Map<string, boolean>()
  const add = (pattern: Node | null, isConstant = false): void =>
    namesIn(pattern).forEach(({ name }) => declared.set(name, isConstant))
  if (scope.type === 'ClassDeclaration' || scope.type === 'ClassExpression') add(scope.id, true)
  else if (scope.type === 'CatchClause') add(scope.param)
  else if ('params' in scope && 'body' in scope) {
    if (scope.type === 'FunctionExpression') add(scope.id)
    for (const pattern of [...scope.params, ...hoistedFrom(scope.body)]) add(pattern)
  }
  for (const statement of statementsOf(scope)) {
    const node = statement && 'declaration' in statement ? statement.declaration : statement
    if (node?.type === 'FunctionDeclaration' || node?.type === 'ClassDeclaration') add(node.id)
    if (node?.type === 'VariableDeclaration')
      for (const { id } of node.declarations) add(id, !/^(var|let)$/.test(node.kind))
  }
  return declared
}

function statementsOf(node: Node): readonly (Node | null)[] {
  if (node.type === 'SwitchStatement') return node.cases.flatMap(clause => clause.consequent)
  if (node.type === 'ForStatement') return [node.init]
  if (node.type === 'ForInStatement' || node.type === 'ForOfStatement') return [node.left]
  return node.type === 'Program' || node.type === 'BlockStatement' || node.type === 'StaticBlock' ? node.body : []
}

/** The patterns of the `var` declarations anywhere in a function's body. */
function hoistedFrom(value: unknown): Node[] {
  if (Array.isArray(value)) return value.flatMap(hoistedFrom)
  const node = value as Node | null
  if (node?.type === 'VariableDeclaration') return node.kind === 'var' ? node.declarations.map(({ id }) => id) : []
  return node && /Statement$|^SwitchCase$|^CatchClause$/.test(node.type) ? Object.values(node).flatMap(hoistedFrom) : []
}

function namesIn(pattern: Node | null): (Node & { name: string })[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern]
    case 'ObjectPattern':
      return pattern.properties.flatMap(namesIn)
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn)
    case 'Property':
      return namesIn(pattern.value)
    case 'AssignmentPattern':
      return namesIn(pattern.left)
    case 'RestElement':
      return namesIn(pattern.argument)
    default:
      return []
  }
}
