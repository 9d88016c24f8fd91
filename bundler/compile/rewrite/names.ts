import type { Node } from 'oxc-parser'
import { constantString, isAssigned, isCallee } from '../../analyze/position.ts'
import type { Path } from '../../syntax/usage.ts'
import { insert, type Edit } from '../../text/edits.ts'
import { walk, type NodeOf } from '../../syntax/tree.ts'

const naming = (name: string): string => `"name", { value: ${JSON.stringify(name)}, configurable: true }`

/**
 * A nameless function or class takes its name from where it stands, and lowering moves it. For `keepNames`, this
 * gives each such value its name outright.
 */
export function namingEdits(program: Node): Edit[] {
  const edits: Edit[] = []
  const nameClass = (node: NodeOf<'ClassExpression' | 'ClassDeclaration'>, path: Path): void => {
    const name = node.id ? undefined : impliedName(path)
    const hasOwnName = node.body.body.some(
      member => 'static' in member && member.static && 'key' in member && keyName(member) === 'name',
    )
    if (name && !hasOwnName)
      edits.push(insert(node.body.start + 1, `static { Object.defineProperty(this, ${naming(name)}); }`))
  }
  const nameFunction = (node: Node & { id?: Node | null }, path: Path): void => {
    const name = !node.id && path.parent?.node.type === 'PropertyDefinition' ? impliedName(path) : undefined
    if (name)
      edits.push(insert(node.start, '/* @__PURE__ */ Object.defineProperty('), insert(node.end, `, ${naming(name)})`))
  }
  const privateMethods = new Set<string>()
  const otherPrivates = new Set<string>()
  walk(program, {
    PrivateIdentifier({ name }, { parent }) {
      const member = parent?.node
      if (member?.type === 'MethodDefinition' && member.kind === 'method') privateMethods.add(name)
      else if (member && 'key' in member) otherPrivates.add(name)
    },
  })
  for (const name of otherPrivates) privateMethods.delete(name)
  // A private method can be reached only through an instance, so it is named where its value is read.
  const nameMethod = (node: NodeOf<'MemberExpression'>, path: Path): void => {
    const name = node.property.type === 'PrivateIdentifier' && node.property.name
    if (
      !name ||
      !privateMethods.has(name) ||
      node.optional ||
      isCallee(path) ||
      isAssigned(path) ||
      path.parent?.node.type === 'NewExpression'
    )
      return
    edits.push(insert(node.start, 'Object.defineProperty('), insert(node.end, `, ${naming(`#${name}`)})`))
  }
  walk(program, {
    MemberExpression: nameMethod,
    ClassExpression: nameClass,
    ClassDeclaration: nameClass,
    FunctionExpression: nameFunction,
    ArrowFunctionExpression: nameFunction,
  })
  return edits
}

function impliedName({ node, parent }: Path): string | undefined {
  const holder = parent?.node
  switch (holder?.type) {
    case 'ExportDefaultDeclaration':
      return 'default'
    case 'VariableDeclarator':
      return holder.id.type === 'Identifier' ? holder.id.name : undefined
    case 'AssignmentExpression':
    case 'AssignmentPattern':
      return holder.left.type === 'Identifier' ? holder.left.name : undefined
    case 'Property':
    case 'PropertyDefinition':
      return holder.value === node ? keyName(holder) : undefined
    default:
      return undefined
  }
}

function keyName({ key, computed }: { key: Node; computed: boolean }): string | undefined {
  if (key.type === 'PrivateIdentifier') return `#${key.name}`
  return key.type === 'Identifier' && !computed ? key.name : constantString(key)
}
