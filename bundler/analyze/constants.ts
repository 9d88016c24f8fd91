import type { Node } from 'oxc-parser'
import type { Path } from '../syntax/usage.ts'

export type Primitive = string | number | boolean | null | undefined

export interface Constant {
  readonly value: Primitive
}

/** The nodes that `define` turns into primitives. */
export type KnownValues = ReadonlyMap<Node, Constant>

/** The value of an expression that is made of constants alone. */
export function evaluate(node: Node, known: KnownValues): Constant | undefined {
  const defined = known.get(node)
  if (defined) return defined
  switch (node.type) {
    case 'Literal':
      return 'regex' in node || 'bigint' in node ? undefined : { value: node.value }
    case 'ChainExpression':
      return evaluate(node.expression, known)
    case 'UnaryExpression': {
      if (node.operator === '!') {
        const truth = truthOf(node.argument, known)
        return truth === undefined ? undefined : { value: !truth }
      }
      const operand = evaluate(node.argument, known)
      if (operand && node.operator === 'typeof') return { value: typeof operand.value }
      return operand && node.operator === 'void' ? { value: undefined } : undefined
    }
    case 'LogicalExpression': {
      const left = evaluate(node.left, known)
      return left && (skipsRight(node.operator, left) ? left : evaluate(node.right, known))
    }
    case 'BinaryExpression': {
      if (!/^[=!]==?$/.test(node.operator)) return undefined
      const left = evaluate(node.left, known)
      const right = left && evaluate(node.right, known)
      if (!left || !right) return undefined
      const isLoose = node.operator.length === 2
      const bothNullish = left.value == null && right.value == null
      if (isLoose && !bothNullish && typeof left.value !== typeof right.value) return undefined
      return { value: (left.value === right.value || (isLoose && bothNullish)) === (node.operator[0] === '=') }
    }
    default:
      return undefined
  }
}

/** Also knows that `x && false` is falsy whatever `x` is. */
export function truthOf(node: Node, known: KnownValues): boolean | undefined {
  if (node.type === 'LogicalExpression' && node.operator !== '??') {
    const decisive = node.operator === '||'
    const left = truthOf(node.left, known)
    const right = truthOf(node.right, known)
    if (left === decisive || right === decisive) return decisive
    return left === right ? left : undefined
  }
  const constant = evaluate(node, known)
  return constant && Boolean(constant.value)
}

function skipsRight(operator: string, { value }: Constant): boolean {
  return operator === '??' ? value != null : Boolean(value) === (operator === '||')
}

/** Whether the node stands in a branch that constants rule out. */
export function neverRuns(path: Path, known: KnownValues): boolean {
  for (let at = path; at.parent; at = at.parent) {
    const holder = at.parent.node
    if ((holder.type === 'IfStatement' || holder.type === 'ConditionalExpression') && holder.test !== at.node) {
      if (truthOf(holder.test, known) === (holder.consequent !== at.node)) return true
    } else if (holder.type === 'LogicalExpression' && holder.right === at.node) {
      if (holder.operator !== '??' && truthOf(holder.left, known) === (holder.operator === '||')) return true
      if (holder.operator === '??' && evaluate(holder.left, known)?.value != null) return true
    }
  }
  return false
}
