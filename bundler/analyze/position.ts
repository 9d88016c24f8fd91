import type { Node } from 'oxc-parser'
import type { UseRole, VariableUse } from '../records/uses.ts'
import type { NameNode, Path } from '../syntax/usage.ts'

export function describeUse(path: Path<NameNode>): VariableUse {
  const { name, start, end } = path.node
  return { name, start, end, role: roleOf(path) }
}

export function roleOf(path: Path): UseRole {
  if (isCallee(path)) return startsStatement(path) ? 'leading-callee' : 'callee'
  const holder = path.parent?.node.type === 'AssignmentPattern' ? path.parent.parent : path.parent
  const isShorthand = holder?.node.type === 'Property' && holder.node.shorthand && holder.node.start === path.node.start
  return isShorthand ? 'shorthand' : 'value'
}

export function isCallee({ node, parent }: Path): boolean {
  const holder = parent?.node
  if (holder?.type === 'CallExpression') return holder.callee === node
  return holder?.type === 'TaggedTemplateExpression' && holder.tag === node
}

/** Whether the node is the first thing in one of a list of statements, where a `;` may safely go before it. */
export function startsStatement(path: Path): boolean {
  for (let at = path.parent; at && at.node.start === path.node.start; at = at.parent) {
    if (at.node.type !== 'ExpressionStatement') continue
    return /^(Program|BlockStatement|StaticBlock|SwitchCase)$/.test(at.parent?.node.type ?? '')
  }
  return false
}

export function isAssigned({ node, parent }: Path): boolean {
  const holder = parent?.node
  switch (holder?.type) {
    case 'AssignmentExpression':
    case 'AssignmentPattern':
    case 'ForInStatement':
    case 'ForOfStatement':
      return holder.left === node
    case 'UpdateExpression':
    case 'ArrayPattern':
    case 'RestElement':
      return true
    case 'Property':
      return holder.value === node && parent?.parent?.node.type === 'ObjectPattern'
    default:
      return false
  }
}

export function constantString(node: Node | null | undefined): string | undefined {
  if (node?.type === 'Literal') return typeof node.value === 'string' ? node.value : undefined
  if (node?.type === 'TemplateLiteral' && node.expressions.length === 0) return node.quasis[0].value.cooked ?? undefined
  return undefined
}

/** For `a` in `a.b` or `a['b']`: the whole expression, and `b`. */
export function memberOf({ node, parent }: Path): { path: Path; name: string } | undefined {
  if (parent?.node.type !== 'MemberExpression' || parent.node.object !== node) return undefined
  const { property, computed } = parent.node
  const name = computed ? constantString(property) : property.type === 'Identifier' ? property.name : undefined
  return name === undefined ? undefined : { path: parent, name }
}

/** For `f` in `f(x)`: the call. */
export function callOf({ node, parent }: Path): Path<Extract<Node, { type: 'CallExpression' }>> | undefined {
  if (parent?.node.type !== 'CallExpression' || parent.node.callee !== node) return undefined
  return { node: parent.node, parent: parent.parent }
}

/** Whether a `try` in the same function would catch what the node throws. */
export function isInTry(path: Path): boolean {
  for (let at = path; at.parent; at = at.parent) {
    const holder = at.parent.node
    if (holder.type === 'TryStatement' && holder.block === at.node) return true
    if (/Function(Declaration|Expression)$/.test(holder.type)) return false
  }
  return false
}
