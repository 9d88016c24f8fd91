// A visit is all that a browser fetches to start some pages. It is kept on disk with the stamps of what it was made from.
import { setImmediate as yieldTurn } from 'node:timers/promises'
import { fingerprint } from '../cache/fingerprint.ts'
import { Shelf } from '../cache/shelf.ts'
import type { Settings } from '../options/settings.ts'
import type { Dependents } from '../scan/dependents.ts'
import { stampText } from '../scan/stamps.ts'
import type { PackLayout } from './packs.ts'

const INDEX = 'index'
/** An edit waits for no more than this many. */
const STAMPS_PER_TURN = 200

/** What a browser has asked for. */
export interface Requests {
  readonly pages: readonly string[]
  /** The queries of the scripts that `import()` has fetched. */
  readonly loads: readonly string[]
}

export interface Visit extends Requests {
  /** All but the packs, by path and query. */
  readonly texts: Readonly<Record<string, string>>
  /** Those of the app's own files. */
  readonly folders: readonly string[]
  /** Every path outside the runtime's that has an output. */
  readonly outputs: readonly string[]
  readonly layouts: readonly PackLayout[]
  /** By name. */
  readonly packs: ReadonlyMap<string, Uint8Array>
}

interface Index extends Omit<Visit, 'packs'> {
  readonly key: string
  readonly packs: readonly string[]
  readonly stamps: readonly (readonly [path: string, stamp: string])[]
}

export class VisitStore {
  readonly #shelf: Shelf
  readonly #root: string
  readonly #key: string

  /** `facts` are what the outputs depend on beside the settings and the files. */
  constructor(settings: Settings, facts: unknown) {
    const { root, entryPoints, alias, aliasRules } = settings
    this.#shelf = new Shelf(settings, 'visit')
    this.#root = root
    this.#key = fingerprint(settings, [facts, root, entryPoints, alias, aliasRules])
  }

  /** Unset unless all that it was made from is as it was. */
  read(): Visit | undefined {
    const { key, stamps, packs: names, ...visit } = JSON.parse(String(this.#shelf.read(INDEX) ?? '{}')) as Index
    if (key !== this.#key || !stamps.every(([path, stamp]) => stampText(path) === stamp)) return undefined
    const packs = new Map<string, Uint8Array>()
    for (const name of names) {
      const contents = this.#shelf.read(name)
      if (!contents) return undefined
      packs.set(name, contents)
    }
    return { ...visit, packs }
  }

  /** It leaves no visit if the graph moves on meanwhile, or is behind the files. */
  write(visit: Visit, dependents: Dependents, isCurrent: () => Promise<boolean>): Promise<void> {
    // After the packs, whose folder may be new in one that is stamped.
    const make = async (): Promise<string | undefined> => {
      const stamps = await this.#stampsOf(dependents)
      if (!stamps || !(await isCurrent())) return undefined
      return JSON.stringify({ ...visit, key: this.#key, packs: [...visit.packs.keys()], stamps } satisfies Index)
    }
    return this.#shelf.replace(visit.packs, { name: INDEX, make })
  }

  async #stampsOf(dependents: Dependents): Promise<Index['stamps'] | undefined> {
    const { readAt, outside } = dependents
    if (outside.some(({ kind }) => kind === 'tree')) return undefined
    const paths = new Set([
      ...readAt.keys(),
      ...outside.map(({ path }) => path),
      ...dependents.nearbyFolders(this.#root),
    ])
    const stamps: [string, string][] = []
    for (const path of paths) {
      const stamp = stampText(path, readAt.get(path))
      if (stamp === undefined) return undefined
      if (stamps.push([path, stamp]) % STAMPS_PER_TURN === 0) await yieldTurn()
    }
    return stamps
  }
}
