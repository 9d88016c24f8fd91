import type { Node, Program } from 'oxc-parser'
import { constantString } from '../analyze/position.ts'
import type { ModuleRecord } from '../records/record.ts'

type Members = Record<string, string | number>

/** Reads the constant members of a file's enums from what they compile to: `var E = function (E) { … }({})`. */
export function findEnums(program: Program, source: string): ModuleRecord['enums'] {
  const declared = new Set(Array.from(source.matchAll(/\benum\s+([\p{ID_Continue}$]+)/gu), match => match[1]))
  const enums = new Map<string, Members>()
  for (const statement of program.body) {
    const [name, value] =
      bindingOf(statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement) ?? []
    if (name?.type !== 'Identifier' || !declared.has(name.name) || value?.type !== 'CallExpression') continue
    const { callee } = value
    if (callee.type !== 'FunctionExpression' || !callee.body) continue
    enums.set(name.name, { ...enums.get(name.name), ...Object.fromEntries(callee.body.body.flatMap(memberOf)) })
  }
  return enums.size > 0 ? Object.fromEntries(enums) : undefined
}

function bindingOf(node: Node | null): [Node, Node | null] | undefined {
  if (node?.type === 'VariableDeclaration') return [node.declarations[0].id, node.declarations[0].init]
  const expression = node?.type === 'ExpressionStatement' ? node.expression : node
  return expression?.type === 'AssignmentExpression' ? [expression.left, expression.right] : undefined
}

/** `E["a"] = "text"`, or `E[E["a"] = 1] = "a"`. */
function memberOf(node: Node): [string, string | number][] {
  const [target, value] = bindingOf(node) ?? []
  if (target?.type !== 'MemberExpression' || !value) return []
  if (target.property.type === 'AssignmentExpression') return memberOf(target.property)
  const name = constantString(target.property)
  const constant = constantString(value) ?? numberOf(value)
  return name === undefined || constant === undefined ? [] : [[name, constant]]
}

function numberOf(node: Node): number | undefined {
  if (node.type === 'Literal') return Number.isFinite(node.value) ? Number(node.value) : undefined
  const magnitude = node.type === 'UnaryExpression' && node.operator === '-' ? numberOf(node.argument) : undefined
  // JSON, in which records are cached, has no -0.
  return magnitude ? -magnitude : undefined
}
