import { spanOf } from '../text/edits.ts'
import type { Places } from './declared-values.ts'
import type { SingleCall } from './outline.ts'
import { callOf, startsStatement } from './position.ts'
import { indexAt, type Piece } from './statements.ts'
import type { Path, Usage } from './walk.ts'

/** A moved function is made anew on each call, which only a small one is worth. */
const LONGEST = 1000

/**
 * Finds the private functions that are called in one place, and can be written there instead. That saves a name, and
 * each distinct name costs more in a compressed bundle than the code around it.
 */
export function findSingleCalls(candidates: Iterable<Places>, pieces: readonly Piece[], usage: Usage): SingleCall[] {
  const found = [...candidates].flatMap(({ declarations, uses }) => {
    const declaration = declarations[0]?.parent
    if (declarations.length !== 1 || uses.length !== 1 || declaration?.node.type !== 'FunctionDeclaration') return []
    const { start, end } = declaration.node
    if (declaration.parent?.node.type !== 'Program' || end - start > LONGEST) return []
    if (!callOf(uses[0]) || isInLoop(uses[0])) return []
    const callee = spanOf(uses[0].node)
    return {
      statement: indexAt(pieces, start),
      host: indexAt(pieces, callee.start),
      callee,
      isLeading: startsStatement(uses[0]),
    }
  })
  if (found.length === 0) return []
  // A function stays if another moves into it, or if an inner scope might hide a name that it uses.
  const staying = new Set(found.map(call => call.host))
  for (const { node } of [...usage.topLevelUses, ...usage.globalUses]) {
    if (usage.innerNames.has(node.name)) staying.add(indexAt(pieces, node.start))
  }
  return found
    .filter(({ statement }) => !staying.has(statement))
    .map(({ statement, callee, isLeading }) => ({ statement, callee, isLeading }))
}

function isInLoop(path: Path): boolean {
  for (let at = path.parent; at; at = at.parent) {
    if (/^(For|While|DoWhile)/.test(at.node.type)) return true
  }
  return false
}
