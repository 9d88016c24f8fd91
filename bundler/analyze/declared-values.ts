import type { Function, Node } from 'oxc-parser'
import type { Comments } from './comments.ts'
import { EffectFinder, type EffectContext } from './effects.ts'
import { constantString, isAssigned, memberOf } from './position.ts'
import type { NameNode, Path } from '../syntax/usage.ts'
import { evaluate, neverRuns, type KnownValues } from './constants.ts'

/** The places that declare and use one top-level name. */
export interface Places {
  readonly declarations: readonly Path<NameNode>[]
  readonly uses: Path<NameNode>[]
}

/** Libraries set these on components, and no component has a setter for one. */
const COMPONENT_KEY = /^(displayName|defaultProps|propTypes|contextTypes?)$/

export const isFunction = (node: Node | undefined): node is Extract<Node, { params: unknown; async: boolean }> =>
  node?.type === 'FunctionDeclaration' ||
  node?.type === 'FunctionExpression' ||
  node?.type === 'ArrowFunctionExpression'

export const isReassigned = ({ declarations, uses }: Places): boolean =>
  declarations.length > 1 || uses.some(isAssigned)

/** The function, class or initial value of a name that keeps it for good. */
export function fixedValueOf(places: Places): Path | undefined {
  const holder = places.declarations[0]?.parent
  if (!holder || isReassigned(places)) return undefined
  if (holder.node.type !== 'VariableDeclarator')
    return /^(Function|Class)Declaration$/.test(holder.node.type) ? holder : undefined
  return holder.node.init ? { node: holder.node.init, parent: holder } : undefined
}

export const literalOf = (value: Node): string | undefined =>
  value.type === 'Literal' && typeof value.value === 'string' ? (value.raw ?? undefined) : undefined

/** The text of a value that is worth copying to each use, where it may settle a test. */
export function flagOf(node: Node, known: KnownValues): string | undefined {
  const value = evaluate(node, known)?.value
  // With no space, a string cannot become a directive.
  if (typeof value === 'string') return /^[\w-]{0,11}$/.test(value) ? `"${value}"` : undefined
  const isShort = typeof value === 'boolean' || (typeof value === 'number' && /^\d{1,3}$/.test(`${value}`))
  return isShort && !Object.is(value, -0) ? String(value) : undefined
}

/** A function of the module's own level that is declared with the word `function` alone, or is the value of a constant. */
export function isMovable({ node, parent }: Path, isConstant: boolean): boolean {
  if (node.type !== 'FunctionDeclaration') return isConstant && isFunction(node)
  return !node.async && !node.generator && /^(Program|Export)/.test(parent?.node.type ?? '')
}

export function returnsItsArgument({ params, body, async, generator }: Function, known: KnownValues): boolean {
  const [parameter] = params
  const last = body?.body.at(-1)
  if (params.length !== 1 || async || generator || parameter.type !== 'Identifier' || last?.type !== 'ReturnStatement')
    return false
  const isDead = (node: Node): boolean =>
    node.type === 'IfStatement' &&
    !node.alternate &&
    neverRuns({ node: node.consequent, parent: { node, parent: undefined } }, known)
  return (
    last.argument?.type === 'Identifier' &&
    last.argument.name === parameter.name &&
    (body?.body ?? []).slice(0, -1).every(isDead)
  )
}

export function hasPureCalls(value: Path, { pureFunctions }: Comments, context: EffectContext): boolean {
  if (!isFunction(value.node)) return false
  for (let at: Path | undefined = value; at?.parent; at = at.parent) {
    if (pureFunctions.has(at.node.start)) return true
  }
  return new EffectFinder(context).doesNothing(value.node)
}

/**
 * For `a = value`, `a.b = value` and `a.prototype.b = value`: the name `a`, if only those who use it can tell that the
 * assignment happened.
 */
export function soleTargetOf(
  left: Node,
  placesOf: (node: Node) => Places | undefined,
  comments: Comments,
): Node | undefined {
  if (left.type === 'Identifier') return placesOf(left) && left
  const key = keyOf(left)
  if (left.type !== 'MemberExpression' || key === undefined || key === '__proto__') return undefined
  const onPrototype = left.object.type === 'MemberExpression' && keyOf(left.object) === 'prototype'
  const target = onPrototype && left.object.type === 'MemberExpression' ? left.object.object : left.object
  const places = placesOf(target)
  const value = places && fixedValueOf(places)?.node
  if (!places || !value) return undefined
  if (onPrototype && (value.type === 'ObjectExpression' || places.uses.some(replacesPrototype))) return undefined
  if (
    !onPrototype &&
    COMPONENT_KEY.test(key) &&
    (comments.pureCalls.has(value.start) || value.type.startsWith('Class'))
  )
    return target
  return hasNoSetters(value) ? target : undefined
}

/** For `_defineProperty(A, "b", value)`, which is what compilers make of a static field of the class `A`. */
export function loweredFieldOf(
  node: Node,
  placesOf: (node: Node) => Places | undefined,
): { owner: Node; value: Node } | undefined {
  const call = node.type === 'ExpressionStatement' ? node.expression : undefined
  if (call?.type !== 'CallExpression' || call.callee.type !== 'Identifier' || call.arguments.length !== 3)
    return undefined
  const [owner, key, value] = call.arguments
  const places = /^_defineProperty\d*$/.test(call.callee.name) && key.type === 'Literal' ? placesOf(owner) : undefined
  return places && fixedValueOf(places)?.node.type.startsWith('Class') ? { owner, value } : undefined
}

function keyOf(node: Node): string | undefined {
  if (node.type !== 'MemberExpression') return undefined
  return node.computed ? constantString(node.property) : node.property.name
}

function replacesPrototype(use: Path): boolean {
  const member = memberOf(use)
  return member?.name === 'prototype' && isAssigned(member.path)
}

function hasNoSetters(value: Node): boolean {
  const isPlain = (member: Node): boolean => !('kind' in member) || !/^[gs]et$/.test(member.kind)
  if (value.type === 'ClassDeclaration' || value.type === 'ClassExpression')
    return !value.superClass && value.body.body.every(isPlain)
  if (value.type !== 'ObjectExpression') return isFunction(value)
  const setsPrototype = (member: Node): boolean =>
    member.type === 'Property' &&
    (member.key.type === 'Identifier' ? member.key.name : constantString(member.key)) === '__proto__'
  return value.properties.every(member => isPlain(member) && !setsPrototype(member))
}

/** The nameless function or class that is assigned to the name at this place. */
export function namelessValueAt({ node, parent }: Path): Node | undefined {
  const holder = parent?.node
  let value: Node | null | undefined
  if (holder?.type === 'VariableDeclarator' && holder.id === node) value = holder.init
  else if (holder?.type === 'AssignmentPattern' && holder.left === node) value = holder.right
  else if (holder?.type === 'AssignmentExpression' && holder.left === node) value = holder.right
  return value && isNameless(value) ? value : undefined
}

export const isNameless = (node: Node): boolean => (isFunction(node) || node.type === 'ClassExpression') && !node.id
