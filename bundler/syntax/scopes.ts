import type { Node } from 'oxc-parser'

/** `class` is a class's name as seen from inside it, where it is a constant. */
export type BindingKind = 'variable' | 'function' | 'let' | 'constant' | 'class'

const KINDS: Readonly<Record<string, BindingKind | undefined>> = { var: 'variable', let: 'let' }
const SCOPES = new Set<Node['type']>([
  'Program',
  'BlockStatement',
  'StaticBlock',
  'CatchClause',
  'SwitchStatement',
  'ForStatement',
  'ForInStatement',
  'ForOfStatement',
  'ClassDeclaration',
  'ClassExpression',
  'FunctionDeclaration',
  'FunctionExpression',
  'ArrowFunctionExpression',
])
const NOTHING: ReadonlyMap<string, BindingKind> = new Map()
const declarations = new WeakMap<Node, ReadonlyMap<string, BindingKind>>()

/** The names that a node declares for the code inside it. */
export function declaredIn(scope: Node): ReadonlyMap<string, BindingKind> {
  const known = SCOPES.has(scope.type) ? declarations.get(scope) : NOTHING
  if (known) return known
  const declared = new Map<string, BindingKind>()
  declarations.set(scope, declared)
  const add = (pattern: Node | null, kind: BindingKind = 'variable'): void =>
    declaredNames(pattern).forEach(({ name }) => declared.set(name, kind))
  if (scope.type === 'ClassDeclaration' || scope.type === 'ClassExpression') add(scope.id, 'class')
  else if (scope.type === 'CatchClause') add(scope.param)
  else if ('params' in scope && 'body' in scope) {
    if (scope.type === 'FunctionExpression') add(scope.id)
    for (const pattern of [...scope.params, ...hoistedFrom(scope.body)]) add(pattern)
  }
  for (const statement of statementsOf(scope)) {
    const node = statement && 'declaration' in statement ? statement.declaration : statement
    if (node?.type === 'FunctionDeclaration') add(node.id, 'function')
    if (node?.type === 'ClassDeclaration') add(node.id, 'let')
    if (node?.type === 'VariableDeclaration')
      for (const { id } of node.declarations) add(id, KINDS[node.kind] ?? 'constant')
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

export function declaredNames(node: Node | null): Extract<Node, { type: 'Identifier' }>[] {
  switch (node?.type) {
    case 'Identifier':
      return [node]
    case 'VariableDeclaration':
      return node.declarations.flatMap(({ id }) => declaredNames(id))
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
      return declaredNames(node.id)
    case 'ObjectPattern':
      return node.properties.flatMap(declaredNames)
    case 'ArrayPattern':
      return node.elements.flatMap(declaredNames)
    case 'Property':
      return declaredNames(node.value)
    case 'AssignmentPattern':
      return declaredNames(node.left)
    case 'RestElement':
      return declaredNames(node.argument)
    default:
      return []
  }
}
