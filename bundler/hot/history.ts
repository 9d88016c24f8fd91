import type { UpdateMessage } from '../../client-runtime/protocol.ts'
import type { Plan } from '../scan/plan.ts'

const MOST_UPDATES = 100
const MOST_LENGTH = 4_000_000

export interface PastUpdate {
  readonly message: UpdateMessage
  readonly plans: readonly Plan[]
}

/** The last updates, for pages that missed them. A page that is further behind reloads. */
export class History {
  /** The number of the last update. */
  latest = 0
  /** The last update after which a page's own HTML or its links were different. */
  lastPageChange = 0
  readonly #updates: PastUpdate[] = []
  #length = 0

  add(update: PastUpdate): void {
    const { message } = update
    this.latest = message.update
    if (message.reload.length + message.links.length > 0) this.lastPageChange = message.update
    this.#updates.push(update)
    this.#length += lengthOf(message)
    while (this.#updates.length > MOST_UPDATES || (this.#length > MOST_LENGTH && this.#updates.length > 1)) {
      this.#length -= lengthOf(this.#updates.splice(0, 1)[0].message)
    }
  }

  find(update: number): PastUpdate | undefined {
    return this.#updates.find(({ message }) => message.update === update)
  }

  /** Unset when they are no longer all here. */
  since(update: number): UpdateMessage[] | undefined {
    const missed = this.#updates.map(({ message }) => message).filter(message => message.update > update)
    return missed.length === this.latest - update ? missed : undefined
  }
}

const lengthOf = ({ code, styles }: UpdateMessage): number =>
  Object.values(styles).reduce((sum, css) => sum + css.length, code.length)
