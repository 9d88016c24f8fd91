import { hash } from 'node:crypto'
import type { Node } from 'oxc-parser'
import { neverRuns, type KnownValues } from '../analyze/constants.ts'
import { callOf, startsStatement } from '../analyze/position.ts'
import type { NameNode, Path, Place, Usage } from '../syntax/usage.ts'
import type { Settings } from '../options/settings.ts'
import { insert, type Edit } from '../text/edits.ts'
import { countBefore } from '../syntax/path.ts'
import { lookUp } from '../syntax/scopes.ts'
import type { NodeOf } from '../syntax/tree.ts'

/**
 * Which functions can be inlined is plain to see in one module's tree, but text can only move once the linker has
 * renamed it. So compiling leaves these comments, and `inlineFunctions` acts on them without parsing the chunk.
 */
export const INLINE_MARK = /\/\*@devsrv-(head|end|call|leading-call|identity) (\w+)\*\//g
const mark = (kind: string, key: string): string => `/*@devsrv-${kind} ${key}*/`

/** Keeps chains of calls from nesting without end. */
const MAX_NESTING = 8

type Declaration = NodeOf<'FunctionDeclaration'>

export function inlinesFunctions({ bundle, linker, minifySyntax, keepNames }: Settings): boolean {
  return bundle && linker === 'static' && minifySyntax && !keepNames
}

/** Marks the functions of an ES module that return their argument, and those that are called from one place alone. */
export function inliningMarks(id: string, usage: Usage, known: KnownValues): Edit[] {
  if (usage.globalUses.some(use => use.node.name === 'eval')) return []
  const uses = new Map<string, Place<NameNode>[]>()
  for (const name of usage.declarations.keys()) uses.set(name, [])
  for (const use of usage.topLevelUses) uses.get(use.node.name)?.push(use)
  const edits: Edit[] = []
  const nesting = new Map<Node, number>()
  for (const [name, [{ node: word, parent: path }, twin]] of usage.declarations) {
    if (twin || path?.node.type !== 'FunctionDeclaration') continue
    const declaration = path.node as Declaration
    if (returnsItsArgument(declaration, known)) {
      edits.push(insert(word.end, mark('identity', '_')))
      continue
    }
    const [use, second] = uses.get(name) ?? []
    if (!use || second || path.parent?.node.type !== 'Program' || isExported(name, path.parent.node)) continue
    const host = hostOf(use)
    const depth = (nesting.get(declaration) ?? 0) + 1
    // A host that is declared earlier may have moved already, even into this function.
    const mayHaveMoved = host.type === 'FunctionDeclaration' && host.start <= declaration.start
    if (mayHaveMoved || depth > MAX_NESTING || !canMove(declaration, use, usage)) continue
    nesting.set(host, Math.max(depth, nesting.get(host) ?? 0))
    const key = hash('sha1', `${id} ${name}`).slice(0, 12)
    edits.push(
      insert(word.end, mark('head', key)),
      insert(declaration.end - 1, mark('end', key)),
      insert(use.node.end, mark(startsStatement(use) ? 'leading-call' : 'call', key)),
    )
  }
  return edits
}

function returnsItsArgument(
  { params: [parameter, other], body, async, generator }: Declaration,
  known: KnownValues,
): boolean {
  const last = body?.body.at(-1)
  if (other || async || generator || parameter?.type !== 'Identifier' || last?.type !== 'ReturnStatement') return false
  const isDead = (node: Node): boolean =>
    node.type === 'IfStatement' &&
    !node.alternate &&
    neverRuns({ node: node.consequent, parent: { node, parent: undefined } }, known)
  return (
    last.argument?.type === 'Identifier' &&
    last.argument.name === parameter.name &&
    (body?.body ?? []).slice(0, -1).every(isDead)
  )
}

const exportedNames = new WeakMap<Node, ReadonlySet<string>>()

function isExported(name: string, program: NodeOf<'Program'>): boolean {
  let names = exportedNames.get(program)
  if (!names) {
    const specifiers = program.body.flatMap(node => (node.type === 'ExportNamedDeclaration' ? node.specifiers : []))
    exportedNames.set(program, (names = new Set(specifiers.map(({ local }) => ('name' in local ? local.name : '')))))
  }
  return names.has(name)
}

const hostOf = (path: Path): Node => (path.parent?.parent ? hostOf(path.parent) : path.node)

/** Not into a loop, which would make the function anew each turn, nor to where one of its names means another thing. */
function canMove(declaration: Declaration, use: Place<NameNode>, usage: Usage): boolean {
  if (declaration.async || declaration.generator || !callOf(use)) return false
  const names = [...namesWithin(usage.topLevelUses, declaration), ...namesWithin(usage.globalUses, declaration)]
  for (let at = use.parent; at; at = at.parent) if (/^(For|While|DoWhile)|^StaticBlock/.test(at.node.type)) return false
  return names.every(name => !usage.innerNames.has(name) || !lookUp(name, use.scope)?.parent)
}

/** The uses are in source order. */
function namesWithin(uses: Usage['globalUses'], { start, end }: Node): string[] {
  return uses.slice(countBefore(uses, start), countBefore(uses, end)).map(use => use.node.name)
}
