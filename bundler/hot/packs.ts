import { isInPackage } from '../paths.ts'
import type { Plan } from '../scan/plan.ts'
import { shortHash } from './urls.ts'
import type { Writer } from './writer.ts'

/** Small enough that a reload after an edit fetches and compiles little; large enough to need few requests. */
const PACK_LENGTH = 400_000
const REPLACED_LIFETIME_MS = 30_000
const MOST_REPLACED_BYTES = 32_000_000

export interface JoinedPack {
  readonly name: string
  readonly contents: Uint8Array
  readonly plans: readonly Plan[]
  readonly pack: Omit<PackLayout, 'ids'>
}

/** Which modules a pack takes. */
export interface PackLayout {
  readonly label: string
  /** A root's packages, or its own code. */
  readonly group: string
  readonly length: number
  readonly ids: readonly string[]
}

interface Pack extends Omit<PackLayout, 'ids'> {
  readonly members: Map<string, Plan>
  length: number
  joined: JoinedPack | undefined
  /** Its last join, which stays when `joined` is unset. */
  latest?: JoinedPack
}

/** Groups modules into packs. A module stays in its pack, so an edit changes the URL of that pack alone. */
export class Packs {
  readonly #writer: Writer
  readonly #packsById = new Map<string, Pack>()
  readonly #joinedByName = new Map<string, JoinedPack>()
  /** Joins that edits have replaced, oldest first. A page that is still loading may ask for one. */
  readonly #replaced = new Map<string, { length: number; expiry: NodeJS.Timeout }>()
  /** By group, the pack that takes new modules. */
  readonly #open = new Map<string, Pack>()
  readonly #all: Pack[] = []

  constructor(writer: Writer) {
    this.#writer = writer
  }

  /** The names of the packs that hold the plans, joined now if need be. */
  namesFor(rootId: string, plans: readonly Plan[]): string[] {
    const packs = new Set(plans.map(plan => this.#place(rootId, plan)))
    return [...packs].map(pack => this.#nameOf(pack))
  }

  /** Has modules go to the packs that an earlier session had them in. Call it before any is placed. */
  restore(layouts: readonly PackLayout[]): void {
    for (const layout of layouts) {
      const pack = this.#add(layout)
      for (const id of layout.ids) this.#packsById.set(id, pack)
    }
  }

  /** Packs a module ahead of `namesFor`. */
  place(rootId: string, plan: Plan): void {
    this.#place(rootId, plan)
  }

  /** The names of the packs that take no more modules. */
  fullNames(): string[] {
    const open = new Set(this.#open.values())
    return this.#all.filter(pack => !open.has(pack) || pack.length > PACK_LENGTH).map(pack => this.#nameOf(pack))
  }

  find(name: string): JoinedPack | undefined {
    return this.#joinedByName.get(name)
  }

  /** Takes the module's old code out of its pack. The next request that needs the module puts it back. */
  invalidate(id: string): void {
    const pack = this.#packsById.get(id)
    if (pack?.members.delete(id)) pack.joined = undefined
  }

  #nameOf(pack: Pack): string {
    return (pack.joined ?? this.#join(pack)).name
  }

  #place(rootId: string, plan: Plan): Pack {
    const pack = this.#packsById.get(plan.module.id) ?? this.#assign(rootId, plan)
    if (pack.members.get(plan.module.id) !== plan) pack.joined = undefined
    pack.members.set(plan.module.id, plan)
    return pack
  }

  #assign(rootId: string, { module, record }: Plan): Pack {
    const kind = isInPackage(module.id) ? 'packages' : 'app'
    const length = record.script.code.length + (record.style ? record.source.length : 0)
    const group = `${kind} ${rootId}`
    let pack = this.#open.get(group)
    if (!pack || (pack.length > PACK_LENGTH / 4 && pack.length + length > PACK_LENGTH))
      pack = this.#add({ label: `${kind}-${this.#all.length + 1}`, group, length: 0 })
    pack.length += length
    this.#packsById.set(module.id, pack)
    return pack
  }

  #add({ label, group, length }: Omit<PackLayout, 'ids'>): Pack {
    const pack: Pack = { label, group, length, members: new Map(), joined: undefined }
    this.#all.push(pack)
    this.#open.set(group, pack)
    return pack
  }

  #join(pack: Pack): JoinedPack {
    const plans = [...pack.members.values()].sort((a, b) => (a.module.id < b.module.id ? -1 : 1))
    // Nearly all of an app's code runs as it starts. With this hint Chromium compiles it while it arrives, on other threads.
    const opening = pack.label.startsWith('app') ? '//# allFunctionsCalledOnLoad\nexport default ' : '\nexport default '
    const code = Buffer.from(`${opening}${this.#writer.pack(plans, '')}\n`)
    const name = `${pack.label}-${shortHash(code)}.js`
    const contents = Buffer.concat([code, Buffer.from(`//# sourceMappingURL=${name}.map\n`)])
    const joined = { name, plans, pack, contents }
    this.#forget(name)
    this.#joinedByName.set(name, joined)
    if (pack.latest && pack.latest.name !== name) this.#retire(pack.latest)
    return (pack.joined = pack.latest = joined)
  }

  #retire({ name, contents }: JoinedPack): void {
    const expiry = setTimeout(() => this.#forget(name), REPLACED_LIFETIME_MS).unref()
    this.#replaced.set(name, { length: contents.length, expiry })
    let bytes = [...this.#replaced.values()].reduce((sum, { length }) => sum + length, 0)
    for (const [old, { length }] of this.#replaced) {
      if (old === name || bytes <= MOST_REPLACED_BYTES) break
      this.#forget(old)
      bytes -= length
    }
  }

  #forget(name: string): void {
    clearTimeout(this.#replaced.get(name)?.expiry)
    this.#replaced.delete(name)
    this.#joinedByName.delete(name)
  }
}

export function layoutOf({ pack: { label, group, length }, plans }: JoinedPack): PackLayout {
  return { label, group, length, ids: plans.map(plan => plan.module.id) }
}
