import { LEAST_WEIGHT } from '../cache/cache.ts'
import { LOAD_PATH, pageAt, recordVisit, searchOf } from './record-visit.ts'
import type { ResponderSources } from './responder.ts'
import type { Requests, VisitStore } from './visit.ts'

/** By then the browser has started the app. */
const AFTER_REQUEST_MS = 1500
/** Saving takes longer as the app grows, so it waits for a pause in the edits. */
const AFTER_EDIT_MS = 5000
/** The next session compiles each ahead of its first update. The first ones are those that the app starts with. */
const MOST_LOADS = 20

/** Notes what browsers ask for, and keeps that on disk for the next session. */
export class VisitKeeper {
  readonly #from: ResponderSources
  readonly #store: VisitStore
  readonly #pages: Set<string>
  readonly #loads: Set<string>
  #editCount = 0
  #timer: NodeJS.Timeout | undefined
  #saving: Promise<void> = Promise.resolve()
  #isClosed = false

  constructor(sources: ResponderSources, store: VisitStore, earlier: Requests | undefined) {
    this.#from = sources
    this.#store = store
    this.#pages = new Set(earlier?.pages)
    this.#loads = new Set(earlier?.loads)
  }

  /** Call for each output that was made for a browser. */
  note(path: string, query: URLSearchParams): void {
    const count = this.#pages.size + this.#loads.size
    if (path === LOAD_PATH && this.#loads.size < MOST_LOADS) this.#loads.add(searchOf(query))
    if (pageAt(path, this.#from)) this.#pages.add(path)
    if (this.#pages.size + this.#loads.size > count) this.#saveIn(AFTER_REQUEST_MS)
  }

  graphChanged(): void {
    this.#editCount++
    this.#saveIn(AFTER_EDIT_MS)
  }

  close(): Promise<void> {
    this.#isClosed = true
    clearTimeout(this.#timer)
    return this.#saving
  }

  #saveIn(delay: number): void {
    clearTimeout(this.#timer)
    const save = (): unknown => (this.#saving = this.#saving.then(() => this.#save()).catch(() => {}))
    if (!this.#isClosed && this.#pages.size > 0) this.#timer = setTimeout(save, delay).unref()
  }

  async #save(): Promise<void> {
    const { rounds } = this.#from
    const count = await rounds.whenIdle(() => this.#editCount)
    const visit = await recordVisit({ pages: [...this.#pages], loads: [...this.#loads] }, this.#from)
    const weight = [...(visit?.packs.values() ?? [])].reduce((sum, { length }) => sum + length, 0)
    const isCurrent = (): Promise<boolean> => rounds.whenIdle(() => count === this.#editCount)
    if (visit && weight >= LEAST_WEIGHT) await this.#store.write(visit, rounds.scanner.dependents, isCurrent)
  }
}
