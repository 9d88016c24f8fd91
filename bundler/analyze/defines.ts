import type { Node } from 'oxc-parser'
import { replace, type Edit } from '../text/edits.ts'
import type { Constant, KnownValues } from './constants.ts'
import { isAssigned, memberOf, roleOf, startsStatement } from './position.ts'
import type { Path, Usage } from '../syntax/usage.ts'

interface Replacement {
  readonly text: string
  readonly constant: Constant | undefined
  /** `a.b`: it names variables, and can be assigned to. */
  readonly isName: boolean
}

/** The `define` option as a tree of property names. */
export interface Defines {
  readonly members: Map<string, Defines>
  replacement?: Replacement
}

export interface AppliedDefines {
  readonly edits: readonly Edit[]
  readonly known: KnownValues
  /** Where those stand. */
  readonly constantPlaces: readonly Path[]
  /** The first nodes of what was replaced, which are no longer uses of anything. */
  readonly replaced: ReadonlySet<Node>
  /** A replacement names variables, so the edited code must be analysed again. */
  readonly addsNames: boolean
}

export function parseDefines(define: Readonly<Record<string, string>>): Defines {
  const root: Defines = { members: new Map() }
  for (const [key, text] of Object.entries(define)) {
    let at = root
    for (const name of splitKey(key)) {
      if (!at.members.has(name)) at.members.set(name, { members: new Map() })
      at = at.members.get(name) ?? at
    }
    at.replacement = parseReplacement(text.trim())
  }
  return root
}

function splitKey(key: string): string[] {
  const parts = key.match(/^import\.meta\b|\[(?:"(?:[^"\\]|\\.)*"|'[^']*')\]|[^.[]+/g) ?? []
  return parts.map(part =>
    part[0] !== '[' ? part : part[1] === '"' ? String(JSON.parse(part.slice(1, -1))) : part.slice(2, -2),
  )
}

function parseReplacement(text: string): Replacement {
  if (text === 'undefined') return { text: 'void 0', constant: { value: undefined }, isName: false }
  const json = /^'[^'"\\]*'$/.test(text) ? `"${text.slice(1, -1)}"` : text
  try {
    const value: unknown = JSON.parse(json)
    const isPrimitive = typeof value !== 'object' || value === null
    return { text: json, constant: isPrimitive ? ({ value } as Constant) : undefined, isName: false }
  } catch {
    return { text, constant: undefined, isName: /^[\p{ID_Start}$_][\p{ID_Continue}$.]*$/u.test(text) }
  }
}

/** In a bundled file that `mayBeCommonJs`, `module` and `exports` are its own variables rather than globals. */
export function applyDefines(usage: Usage, defines: Defines, mayBeCommonJs: boolean): AppliedDefines {
  const applied = {
    edits: [] as Edit[],
    known: new Map<Node, Constant>(),
    constantPlaces: [] as Path[],
    replaced: new Set<Node>(),
    addsNames: false,
  }
  const apply = (start: Path, name: string): void => {
    const match = longestMatch(start, defines.members.get(name))
    if (!match || (isAssigned(match.path) && !match.replacement.isName)) return
    const { path, replacement } = match
    applied.edits.push(replace(path.node, fit(replacement, path, name)))
    applied.replaced.add(start.node)
    if (replacement.constant) applied.known.set(path.node, replacement.constant)
    if (replacement.constant) applied.constantPlaces.push(path)
    applied.addsNames ||= replacement.isName
  }
  for (const use of usage.globalUses) {
    if (!mayBeCommonJs || (use.node.name !== 'module' && use.node.name !== 'exports')) apply(use, use.node.name)
  }
  for (const meta of usage.importMetas) apply(meta, 'import.meta')
  for (const use of usage.topLevelThis) apply(use, 'this')
  return applied
}

function longestMatch(start: Path, root: Defines | undefined): { path: Path; replacement: Replacement } | undefined {
  let match
  let path = start
  for (let at = root; at;) {
    if (at.replacement) match = { path, replacement: at.replacement }
    const member = memberOf(path)
    if (!member) break
    path = member.path
    at = at.members.get(member.name)
  }
  return match
}

/** Spells the replacement so that it parses as one expression where it stands. */
function fit({ text, constant, isName }: Replacement, path: Path, name: string): string {
  const role = roleOf(path)
  const gainsThis = role.endsWith('callee') && path.node.type === 'Identifier' && isName && text.includes('.')
  const isOperand = /^(Member|Call|New|Binary|Unary|TaggedTemplate)Expression$/.test(path.parent?.node.type ?? '')
  const isWord = isName || /^("|true$|false$|null$)/.test(text)
  // A string alone as a statement would be a directive.
  const isStatement = path.parent?.node.type === 'ExpressionStatement'
  const needsParentheses = gainsThis || isStatement || (!isWord && (isOperand || !constant))
  const expression = needsParentheses ? `${startsStatement(path) ? ';' : ''}(${gainsThis ? '0, ' : ''}${text})` : text
  return role === 'shorthand' ? `${name}: ${expression}` : expression
}
