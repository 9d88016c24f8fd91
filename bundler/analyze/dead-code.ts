// Finds the code that a module's own constants rule out: `const isDebug = MODE === 'test'`, and then `if (!isDebug) return`.
import type { Node } from 'oxc-parser'
import type { Path, Usage } from '../syntax/usage.ts'
import { evaluate, neverRuns, truthOf, type Constant, type KnownValues } from './constants.ts'
import type { AppliedDefines } from './defines.ts'

export interface DeadCode {
  /** Those of `define`, and the uses of constants that a test may depend on. */
  readonly known: KnownValues
  /** Whether the node never runs. */
  has(path: Path): boolean
}

/** What `define` alone rules out, which the hot linker can tell without a tree. */
export const deadBranches = ({ known }: AppliedDefines): DeadCode => ({ known, has: path => neverRuns(path, known) })

const PART_OF_TEST = /^(Logical|Unary|Binary|Chain)Expression$/
const LEADS_TO_TEST = /^((Logical|Unary|Binary|Conditional)Expression|IfStatement|VariableDeclarator)$/

export function findDeadCode(usage: Usage, defines: AppliedDefines): DeadCode {
  const known = new Map(defines.known)
  const places = [...defines.constantPlaces]
  const constants = new Map<string, Constant | undefined>()
  for (const use of usage.topLevelUses) {
    if (!LEADS_TO_TEST.test(use.parent?.node.type ?? '')) continue
    const { name } = use.node
    if (!constants.has(name)) constants.set(name, constantOf(usage.declarations.get(name)?.[0], known))
    const constant = constants.get(name)
    if (!constant) continue
    known.set(use.node, constant)
    places.push(use)
  }
  const skipped = new Set(places.flatMap(place => statementsAfterExit(place, known)))
  const isSkipped = (path: Path | undefined): boolean => {
    for (let at = path; at; at = at.parent) if (skipped.has(at.node)) return true
    return false
  }
  return { known, has: path => neverRuns(path, known) || (skipped.size > 0 && isSkipped(path)) }
}

/** Until a constant has its value, reading it throws. So no branch that its value rules out can ever run. */
function constantOf(declared: Path | undefined, known: KnownValues): Constant | undefined {
  const [declarator, declaration] = [declared?.parent?.node, declared?.parent?.parent?.node]
  const isConstant = declaration?.type === 'VariableDeclaration' && declaration.kind === 'const'
  return isConstant && declarator?.type === 'VariableDeclarator' && declarator.init
    ? evaluate(declarator.init, known)
    : undefined
}

/** For a place in the test of an `if` that always leaves its block, the rest of that block but for what is hoisted. */
function statementsAfterExit(place: Path, known: KnownValues): Node[] {
  let test = place
  while (test.parent && PART_OF_TEST.test(test.parent.node.type)) test = test.parent
  const [branching, block] = [test.parent?.node, test.parent?.parent?.node]
  if (branching?.type !== 'IfStatement' || block?.type !== 'BlockStatement') return []
  const truth = truthOf(branching.test, known)
  if (truth === undefined || !exits(truth ? branching.consequent : branching.alternate)) return []
  return block.body.filter(({ start, type }) => start >= branching.end && !MAY_BE_HOISTED.test(type))
}

const MAY_BE_HOISTED = /^(FunctionDeclaration|LabeledStatement)$/

/** A `break` on the way would leave the block as well, or else only a statement within the branch. */
function exits(node: Node | null | undefined): boolean {
  if (node?.type === 'BlockStatement') return exits(node.body.at(-1))
  return node?.type === 'ReturnStatement' || node?.type === 'ThrowStatement'
}
