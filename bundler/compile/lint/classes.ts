import { isAssigned } from '../../analyze/position.ts'
import { warning, type Finding } from '../../syntax/finding.ts'
import { walk, type NodeOf, type Visitor } from '../../syntax/tree.ts'
import type { Path } from '../../syntax/usage.ts'
import { checkDuplicates } from './expressions.ts'

/** Mistakes in classes. Lowering hides them, so these rules must see the classes as they are written. */
export function classRules(found: Finding[]): Visitor {
  const checkClass = (node: NodeOf<'ClassDeclaration' | 'ClassExpression'>): void => {
    checkDuplicates(node.body.body, 'duplicate-class-member', found)
    for (const member of node.body.body) {
      if (!node.id || !('computed' in member) || !member.computed) continue
      const { name } = node.id
      walk(member.key, {
        Identifier(use, path) {
          if (use.name !== name || !runsAtOnce(path)) return
          found.push(
            warning('class-name-will-throw', use, `This throws: "${name}" does not exist until its keys are known`),
          )
        },
      })
    }
  }
  return {
    ClassDeclaration: checkClass,
    ClassExpression: checkClass,
    MemberExpression({ property }, path) {
      if (property.type !== 'PrivateIdentifier') return
      const fault = misuseOf(property.name, path)
      if (fault) found.push(warning('private-name-will-throw', property, `This throws: "#${property.name}" ${fault}`))
    },
  }
}

function runsAtOnce({ node, parent }: Path): boolean {
  const holder = parent?.node
  if (!parent || !holder) return true
  const isPropertyName = holder.type === 'MemberExpression' && !holder.computed && holder.property === node
  return (
    !isPropertyName && !/Function|^Property|^Class|^TS(?!As|NonNull|Satisfies)/.test(holder.type) && runsAtOnce(parent)
  )
}

function misuseOf(name: string, path: Path): string | undefined {
  const kinds = kindsOf(name, path)
  if (kinds.length !== 1) return undefined
  const isWritten = isAssigned(path)
  const holder = path.parent?.node
  const isRead =
    !isWritten ||
    holder?.type === 'UpdateExpression' ||
    (holder?.type === 'AssignmentExpression' && holder.operator !== '=')
  if (kinds[0] === 'set') return isRead ? 'has no getter' : undefined
  if (!isWritten || kinds[0] === 'field') return undefined
  return kinds[0] === 'get' ? 'has no setter' : 'is a method, which cannot be replaced'
}

/** How the nearest class that has the private name declares it. */
function kindsOf(name: string, path: Path | undefined): string[] {
  if (!path) return []
  const kinds = (path.node.type === 'ClassBody' ? path.node.body : [])
    .filter(member => 'key' in member && member.key.type === 'PrivateIdentifier' && member.key.name === name)
    .map(member => ('kind' in member ? member.kind : 'field'))
  return kinds.length > 0 ? kinds : kindsOf(name, path.parent)
}
