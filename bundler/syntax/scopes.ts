import type { Node } from 'oxc-parser'

/** `class` is a class's name as seen from inside it, where it is a constant. `caught` is the `e` of `catch (e)`. */
export type BindingKind = 'variable' | 'parameter' | 'caught' | 'function' | 'let' | 'constant' | 'class'

/** The names that one node declares for the code inside it. `findUsage` alone makes and fills these. */
export class Scope {
  readonly node: Node
  readonly parent: Scope | undefined
  /** Where a `var` that stands here is declared: the module, a function's body or a static block. */
  readonly variables: Scope
  #names: Map<string, BindingKind> | undefined

  constructor(node: Node, parent: Scope | undefined, holdsVariables: boolean) {
    this.node = node
    this.parent = parent
    this.variables = holdsVariables || !parent ? this : parent.variables
  }

  declare(name: string, kind: BindingKind): void {
    ;(this.#names ??= new Map()).set(name, kind)
  }

  kindOf(name: string): BindingKind | undefined {
    return this.#names?.get(name)
  }
}

/** The scope whose variable a name means. Unset for a global. */
export function lookUp(name: string, from: Scope): Scope | undefined {
  let scope: Scope | undefined = from
  while (scope && !scope.kindOf(name)) scope = scope.parent
  return scope
}

/** The scopes that a `var` passes on its way up from `from`. */
export function blocksAround(from: Scope): Scope[] {
  const blocks: Scope[] = []
  for (let scope = from; scope !== from.variables && scope.parent; scope = scope.parent) blocks.push(scope)
  return blocks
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
