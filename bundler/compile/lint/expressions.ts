import type { Node } from 'oxc-parser'
import type { MessageId } from '../../messages/ids.ts'
import { constantString } from '../../analyze/position.ts'
import { closestWord } from '../../messages/suggest.ts'
import { warning, type Finding } from '../../syntax/finding.ts'
import type { NodeOf, Visitor } from '../../syntax/tree.ts'

const TYPES = ['bigint', 'boolean', 'function', 'number', 'object', 'string', 'symbol', 'undefined', 'unknown']
const NEW_OBJECT = /^(Array|Object|Function|ArrowFunction|Class)Expression$/

/** Expressions that cannot mean what their author meant. */
export function expressionRules(found: Finding[]): Visitor {
  return {
    BinaryExpression({ operator, left, right }) {
      if (/^[=!]==?$/.test(operator)) checkComparison(left, right, operator.length === 3, found)
      else if (
        (operator === 'in' || operator === 'instanceof') &&
        left.type === 'UnaryExpression' &&
        left.operator === '!'
      ) {
        const text = `This "!" applies before "${operator}" does`
        found.push(warning('suspicious-boolean-not', left, text, `Write "!(a ${operator} b)".`))
      }
    },
    SwitchStatement: node => checkSwitch(node, found),
    ObjectExpression: ({ properties }) => checkDuplicates(properties, 'duplicate-object-key', found),
    UnaryExpression({ operator, argument }) {
      if (operator !== 'delete' || argument.type !== 'MemberExpression' || argument.object.type !== 'Super') return
      found.push(warning('delete-super-property', argument, 'Deleting a property of "super" always throws'))
    },
  }
}

function checkComparison(left: Node, right: Node, isStrict: boolean, found: Finding[]): void {
  checkOperand(left, right, isStrict, found)
  checkOperand(right, left, isStrict, found)
}

function checkOperand(node: Node, other: Node, isStrict: boolean, found: Finding[]): void {
  const text = constantString(node)
  if (text !== undefined && other.type === 'UnaryExpression' && other.operator === 'typeof' && !TYPES.includes(text)) {
    const guess = closestWord(text, TYPES)
    const notes =
      text === 'null'
        ? ['The type of null is "object": compare with "=== null".']
        : guess
          ? [`Did you mean "${guess}"?`]
          : []
    found.push(warning('impossible-typeof', node, `"typeof" never gives "${text}"`, ...notes))
  } else if (node.type === 'Identifier' && node.name === 'NaN') {
    found.push(warning('equals-nan', node, 'Nothing is equal to NaN, not even NaN', 'Use "Number.isNaN(x)".'))
  } else if (
    node.type === 'UnaryExpression' &&
    node.operator === '-' &&
    node.argument.type === 'Literal' &&
    node.argument.value === 0
  ) {
    found.push(warning('equals-negative-zero', node, 'A comparison with -0 also matches 0', 'Use "Object.is(x, -0)".'))
  } else if (isStrict && NEW_OBJECT.test(node.type)) {
    found.push(warning('equals-new-object', node, 'A new object is never identical to anything'))
  }
}

function checkSwitch({ discriminant, cases }: NodeOf<'SwitchStatement'>, found: Finding[]): void {
  const seen = new Set<string>()
  for (const { test } of cases) {
    if (!test) continue
    checkOperand(test, discriminant, true, found)
    const spelling = spellingOf(test)
    if (spelling === undefined) continue
    if (seen.has(spelling))
      found.push(warning('duplicate-case', test, 'This case never runs: an earlier one is the same'))
    seen.add(spelling)
  }
}

/** The same for two expressions that are sure to be equal. */
function spellingOf(node: Node): string | undefined {
  if (node.type === 'Literal') return 'regex' in node ? undefined : `${typeof node.value} ${node.value}`
  if (node.type === 'Identifier') return node.name
  if (node.type !== 'MemberExpression' || node.computed) return undefined
  const object = spellingOf(node.object)
  return object && `${object}.${node.property.name}`
}

/** For the properties of an object or the members of a class. A getter and a setter may share a name. */
export function checkDuplicates(members: readonly Node[], id: MessageId, found: Finding[]): void {
  if (members.length < 2) return
  const seen = new Map<string, string>()
  for (const member of members) {
    if (!('key' in member && 'computed' in member) || member.computed || member.type.startsWith('TS')) continue
    const isOverload = member.type === 'MethodDefinition' && !member.value.body
    const name = member.key.type === 'Identifier' ? member.key.name : constantString(member.key)
    if (name === undefined || name === '__proto__' || isOverload) continue
    const slot = 'static' in member && member.static ? `static ${name}` : ` ${name}`
    const kind = 'kind' in member ? member.kind : 'field'
    const earlier = seen.get(slot)
    const isPair = earlier !== undefined && /^(getset|setget)$/.test(earlier + kind)
    if (earlier && !isPair) found.push(warning(id, member.key, `"${name}" is here twice, and only the last one counts`))
    seen.set(slot, isPair ? 'pair' : kind)
  }
}
