import type { Node } from 'oxc-parser'
import type { Mention, Site, SiteEnd } from '../records/outline.ts'
import { isAssigned, isCallee, memberOf, roleOf } from './position.ts'
import type { NameNode, Path } from '../syntax/usage.ts'

/** Numbers the distinct mentions of a module's top-level names, and lists where each stands. */
export class MentionTable {
  readonly mentions: Mention[]
  readonly sites: Site[] = []
  /** By the outermost node of each use. */
  readonly mentionOf = new Map<Node, number>()
  readonly #withMembers = new Map<string, number>()

  constructor(nameCount: number) {
    this.mentions = Array.from({ length: nameCount }, (_, name) => ({ name, members: [] }))
  }

  add(place: Path<NameNode>, name: number, followsMembers: boolean): Site {
    const members: string[] = []
    const ends: SiteEnd[] = []
    let path: Path = place
    for (let next; followsMembers && (next = readMember(path)); path = next.path) {
      members.push(next.name)
      ends.push({ end: next.path.node.end, role: roleOf(next.path) })
      followsMembers = !isCallee(next.path)
    }
    const mention = members.length > 0 ? this.#numberOf(name, members) : name
    const { start, end } = place.node
    const site = { start, end, role: roleOf(place), mention, members: ends.length > 0 ? ends : undefined }
    this.sites.push(site)
    this.mentionOf.set(path.node, mention)
    return site
  }

  #numberOf(name: number, members: string[]): number {
    const key = JSON.stringify([name, members])
    let number = this.#withMembers.get(key)
    if (number === undefined) this.#withMembers.set(key, (number = this.mentions.push({ name, members }) - 1))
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
