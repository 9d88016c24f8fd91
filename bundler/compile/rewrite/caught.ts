import { asAssignments, declarationOf } from '../../analyze/hoisting.ts'
import { declaredNames } from '../../syntax/scopes.ts'
import { afterDirectives, type NodeOf } from '../../syntax/tree.ts'
import type { Usage } from '../../syntax/usage.ts'
import { insert, type Edit } from '../../text/edits.ts'

/**
 * In `catch (e) { var e = 1 }`, one word declares the function's variable and assigns to the parameter. These edits
 * give each its own word, `var e; … catch (e) { e = 1 }`, so that either can be renamed alone.
 */
export function caughtVariableEdits({ caughtVariables }: Usage): Edit[] {
  const byDeclaration = new Map(caughtVariables.map(place => [declarationOf(place)?.node, place]))
  return [...byDeclaration.values()].flatMap(place => {
    const declaration = declarationOf(place)
    if (!declaration) return []
    const names = declaredNames(declaration.node).map(({ name }) => name)
    const body = place.scope.variables.node as NodeOf<'Program' | 'BlockStatement'>
    return [insert(afterDirectives(body), `var ${names.join(', ')};`), ...asAssignments(declaration)]
  })
}
