// When no file has changed since the last session, its pages are served from disk at once, ahead of the scan. The scan
// then makes the same pages afresh, and whatever differs after all reaches the browser as an update.
import { extname } from 'node:path'
import { RUNTIME_PATH } from '../../client-runtime/protocol.ts'
import type { Changes } from './changes.ts'
import { changesBetween } from './compare-visits.ts'
import { ANY_SESSION, recordVisit, textKey } from './record-visit.ts'
import type { ResponderSources } from './responder.ts'
import type { HotOutput } from './types.ts'
import type { Visit } from './visit.ts'

/** A scan takes the machine from a browser that is starting the app, so it waits for a lull in the requests. */
const LULL_MS = 800

export class Replay {
  /** Lets the scan begin. */
  giveWay = (): void => {}
  readonly scansTurn = new Promise<void>(settle => (this.giveWay = settle))
  readonly #visit: Visit
  readonly #from: ResponderSources
  readonly #timer = setTimeout(this.giveWay, LULL_MS)

  constructor(visit: Visit, sources: ResponderSources) {
    this.#visit = visit
    this.#from = sources
    void this.scansTurn.then(() => clearTimeout(this.#timer))
    sources.packs.restore(visit.layouts)
    // A save must end the scan's wait.
    for (const folder of visit.folders) sources.options.watch?.(folder, 'folder')
  }

  /** `null` says that there is no such output. Unset if only the scan can tell. */
  find(path: string, query: URLSearchParams): HotOutput | null | undefined {
    const { texts, packs, outputs } = this.#visit
    const inner = path.startsWith(RUNTIME_PATH) ? path.slice(RUNTIME_PATH.length) : undefined
    if (inner === undefined && !outputs.includes(path)) return null
    this.#timer.refresh()
    const hashed = inner && (packs.get(inner.replace(/^packs\//, '')) ?? this.#from.client.find(inner))
    if (hashed) return { contents: hashed, extension: '.js', immutable: true }
    const text = texts[textKey(path, query)]
    if (text === undefined) return undefined
    const contents = extname(path) === '.js' ? text.replace(ANY_SESSION, this.#from.version().session) : text
    return { contents, extension: extname(path), immutable: false }
  }

  /** Call after the first scan. Gives what was served and should not have been. */
  async check(): Promise<Changes> {
    const fresh = await recordVisit(this.#visit, this.#from).catch(() => undefined)
    return changesBetween(this.#visit, fresh, this.#from)
  }
}
