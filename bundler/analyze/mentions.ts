import type { Node } from 'oxc-parser'
import { bareMentions, type Mention } from '../records/outline.ts'
import { addSitePart, finishSite, MOVABLE_CALL, SOLE_CALL, startSite } from '../records/sites.ts'
import { isAssigned, isCallee, memberOf, roleOf } from './position.ts'
import type { NameNode, Path } from '../syntax/usage.ts'

/** Numbers the distinct mentions of a module's top-level names, and lists where each stands. */
export class MentionTable {
  readonly mentions: Mention[]
  readonly sites: number[] = []
  /** By the outermost node of each use. */
  readonly mentionOf = new Map<Node, number>()
  readonly #code: string
  #withMembers: Map<string, number> | undefined

  constructor(nameCount: number, code: string) {
    this.mentions = bareMentions(nameCount)
    this.#code = code
  }

  /** Gives the number of the mention. */
  add(place: Path<NameNode>, name: number, followsMembers: boolean): number {
    const { sites } = this
    const site = startSite(sites, place.node.start)
    let members: string[] | undefined
    let path: Path = place
    this.#addPart(path)
    for (let next; followsMembers && (next = readMember(path)); path = next.path) {
      ;(members ??= []).push(next.name)
      this.#addPart(next.path)
      followsMembers = !isCallee(next.path)
    }
    const mention = members ? this.#numberOf(name, members) : name
    finishSite(sites, site, mention)
    this.mentionOf.set(path.node, mention)
    return mention
  }

  #addPart(path: Path): void {
    const role = roleOf(path)
    const { start, end } = path.node
    const call = path.parent?.node
    const isCall =
      role !== 'value' && call?.type === 'CallExpression' && call.start === start && this.#code[end] === '('
    const isSole = isCall && call.arguments.length === 1 && call.arguments[0].type !== 'SpreadElement'
    addSitePart(this.sites, end, role, (isSole ? SOLE_CALL : 0) | (isCall && !isInLoop(path) ? MOVABLE_CALL : 0))
  }

  #numberOf(name: number, members: string[]): number {
    const key = members.length === 1 ? `${name}.${members[0]}` : JSON.stringify([name, members])
    const known = (this.#withMembers ??= new Map<string, number>())
    let number = known.get(key)
    if (number === undefined) known.set(key, (number = this.mentions.push({ name, members }) - 1))
    return number
  }
}

/** A member that is only read, and whose text can be replaced together with its object's. */
function readMember(path: Path): ReturnType<typeof memberOf> {
  const member = memberOf(path)
  if (!member || member.path.node.start !== path.node.start || isAssigned(member.path)) return undefined
  const holder = member.path.parent?.node
  return holder?.type === 'UnaryExpression' && holder.operator === 'delete' ? undefined : member
}

const LOOPS = new Set([
  'ForStatement',
  'ForInStatement',
  'ForOfStatement',
  'WhileStatement',
  'DoWhileStatement',
  'StaticBlock',
])

function isInLoop(path: Path): boolean {
  for (let at = path.parent; at; at = at.parent) if (LOOPS.has(at.node.type)) return true
  return false
}
