import type { Node } from 'oxc-parser'
import { insert, type Edit } from '../text/edits.ts'
import type { Places } from './declared-values.ts'
import type { Path } from '../syntax/usage.ts'

type Declaration = Path<Extract<Node, { type: 'VariableDeclaration' }>>

/** The `var`, `let`, `const` or `using` that declares the name at a place. */
export function declarationOf(place: Path): Declaration | undefined {
  for (let at = place.parent; at && !/^(Function|Class|Import)/.test(at.node.type); at = at.parent) {
    if (at.node.type === 'VariableDeclaration') return { node: at.node, parent: at.parent }
  }
  return undefined
}

/** Turns the declarations of these names into assignments. */
export function hoistingEdits(names: Iterable<Places>): Edit[] {
  const found = new Map<Node, Declaration>()
  for (const { declarations } of names) {
    for (const place of declarations) {
      const declaration = declarationOf(place)
      if (declaration) found.set(declaration.node, declaration)
    }
  }
  return [...found.values()].flatMap(asAssignments)
}

/** Takes the keyword off a declaration, whose names must then be declared elsewhere. */
export function asAssignments({ node, parent }: Declaration): Edit[] {
  // A resource still needs a variable of its own to be disposed of.
  if (node.kind.endsWith('using')) return node.declarations.map(({ start }) => insert(start, `__resource${start} = `))
  const [first] = node.declarations
  const holder = parent?.node
  const isLoopHead = holder?.type.startsWith('For') && 'body' in holder && holder.body !== node
  // At the start of a statement a pattern would be read as a block or an index.
  return [{ start: node.start, end: first.start, text: !isLoopHead && first.id.type !== 'Identifier' ? '0, ' : '' }]
}
