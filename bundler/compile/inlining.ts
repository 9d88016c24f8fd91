import { hash } from 'node:crypto'
import type { Node } from 'oxc-parser'
import type { KnownValues } from '../analyze/constants.ts'
import { callOf, startsStatement } from '../analyze/position.ts'
import type { NameNode, Path, Place, Usage } from '../syntax/usage.ts'
import { insert, type Edit } from '../text/edits.ts'
import { countBefore } from '../syntax/path.ts'
import { lookUp } from '../syntax/scopes.ts'
import type { NodeOf } from '../syntax/tree.ts'
import { returnsItsArgument } from '../analyze/declared-values.ts'

/**
 * Which functions can be inlined is plain to see in one module's tree, but text can only move once the linker has
 * renamed it. So compiling leaves these comments, and `inlineFunctions` acts on them without parsing the chunk.
 */
export const INLINE_MARK = /\/\*@devsrv-(head|end|call|leading-call) (\w+)\*\//g
const mark = (kind: string, key: string): string => `/*@devsrv-${kind} ${key}*/`

/** Keeps chains of calls from nesting without end. */
const MAX_NESTING = 8

type Declaration = NodeOf<'FunctionDeclaration'>

/** Marks the functions of an ES module that are called from one place alone. */
export function inliningMarks(id: string, usage: Usage, known: KnownValues): Edit[] {
  if (usage.globalUses.some(use => use.node.name === 'eval')) return []
  const uses = new Map<string, Place<NameNode> | 'many'>()
  for (const use of usage.topLevelUses) uses.set(use.node.name, uses.has(use.node.name) ? 'many' : use)
  const edits: Edit[] = []
  const lonely: { declaration: Declaration; word: NameNode; use: Place<NameNode> }[] = []
  const nesting = new Map<Node, number>()
  for (const use of uses.values()) {
    const places = use === 'many' ? undefined : usage.declarations.get(use.node.name)
    if (use === 'many' || places?.length !== 1) continue
    const { node: word, parent: path } = places[0]
    const { name } = word
    if (path?.node.type !== 'FunctionDeclaration' || path.parent?.node.type !== 'Program') continue
    if (!isExported(name, path.parent.node)) lonely.push({ declaration: path.node as Declaration, word, use })
  }
  for (const { declaration, word, use } of lonely.sort((a, b) => a.word.start - b.word.start)) {
    // The linker leaves out the calls of these.
    if (returnsItsArgument(declaration, known)) continue
    const host = hostOf(use)
    const depth = (nesting.get(declaration) ?? 0) + 1
    // A host that is declared earlier may have moved already, even into this function.
    const mayHaveMoved = host.type === 'FunctionDeclaration' && host.start <= declaration.start
    if (mayHaveMoved || depth > MAX_NESTING || !canMove(declaration, use, usage)) continue
    nesting.set(host, Math.max(depth, nesting.get(host) ?? 0))
    const key = hash('sha1', `${id} ${word.name}`).slice(0, 12)
    edits.push(
      insert(word.end, mark('head', key)),
      insert(declaration.end - 1, mark('end', key)),
      insert(use.node.end, mark(startsStatement(use) ? 'leading-call' : 'call', key)),
    )
  }
  return edits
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
