// A function that is declared in a block belongs to that block in strict code. Elsewhere it is a variable of the
// function around it too, so its meaning depends on the kind of code that it ends up in.
import type { Function } from 'oxc-parser'
import { countBefore, type NameNode, type Place } from './path.ts'
import { blocksAround, lookUp, type Scope } from './scopes.ts'

export interface BlockFunction extends Place<Function> {
  readonly id: NonNullable<Function['id']>
  readonly isHoisted: boolean
  /** The function around it has the name outside the block too. */
  readonly isContested: boolean
  /** Within its block. */
  readonly uses: readonly Place<NameNode>[]
}

export type DeclaredInBlock = Pick<BlockFunction, 'node' | 'parent' | 'scope' | 'id'>

export function describeBlockFunctions(
  declared: readonly DeclaredInBlock[],
  uses: readonly Place<NameNode>[],
): BlockFunction[] {
  if (declared.length === 0) return []
  const usesByName = new Map(declared.map(({ id }): [string, Place<NameNode>[]] => [id.name, []]))
  for (const use of uses) usesByName.get(use.node.name)?.push(use)
  const counts = new Map<string, number>()
  const keyOf = ({ id, scope }: DeclaredInBlock): string => `${id.name} ${scope.variables.node.start}`
  for (const place of declared) counts.set(keyOf(place), (counts.get(keyOf(place)) ?? 0) + 1)

  return declared.map(place => {
    const { id, scope } = place
    const named = usesByName.get(id.name) ?? []
    const inside = within(named, scope)
    const isDeclaredAround = scope.parent && lookUp(id.name, scope.parent)
    const isUsedAround = rangeOf(named, scope.variables).length > inside.length
    return {
      ...place,
      isHoisted: leavesItsBlock(id.name, scope),
      isContested: Boolean(isDeclaredAround) || isUsedAround || counts.get(keyOf(place)) !== 1,
      uses: inside.filter(use => lookUp(id.name, use.scope) === scope),
    }
  })
}

function within(uses: readonly Place<NameNode>[], scope: Scope): Place<NameNode>[] {
  const { first, length } = rangeOf(uses, scope)
  return uses.slice(first, first + length)
}

function rangeOf(uses: readonly Place<NameNode>[], { node }: Scope): { first: number; length: number } {
  const first = countBefore(uses, node.start)
  return { first, length: countBefore(uses, node.end) - first }
}

/** It does wherever a `var` of its name could stand in its place. */
function leavesItsBlock(name: string, block: Scope): boolean {
  const { variables } = block
  const isLexical = /^(let|constant)$/.test(variables.kindOf(name) ?? '')
  const isHidden = blocksAround(block).some(scope => scope !== block && (scope.kindOf(name) ?? 'caught') !== 'caught')
  const isParameter = variables.parent?.kindOf(name) === 'parameter'
  return !isHidden && !isLexical && !isParameter && !isStrict(block)
}

function isStrict(from: Scope): boolean {
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    const { node } = scope
    if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression') return true
    if (node.type === 'Program' && node.sourceType === 'module') return true
    for (const statement of node.type === 'Program' || node.type === 'BlockStatement' ? node.body : []) {
      if (!('directive' in statement) || typeof statement.directive !== 'string') break
      if (statement.directive === 'use strict') return true
    }
  }
  return false
}
