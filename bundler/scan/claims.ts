const SLOTS = 4096
const CLAIMED = -1

/** Settles which of two threads does a batch of work that both have. Batches are numbered from 0. */
export class Claims {
  readonly memory: SharedArrayBuffer
  readonly #slots: Int32Array

  constructor(memory = new SharedArrayBuffer(SLOTS * Int32Array.BYTES_PER_ELEMENT)) {
    this.memory = memory
    this.#slots = new Int32Array(memory)
  }

  /** Gives the earlier batch that had this one's slot, if nobody had claimed it. That is now the caller's. */
  open(number: number): number | undefined {
    const earlier = Atomics.exchange(this.#slots, number % SLOTS, number)
    return number >= SLOTS && earlier !== CLAIMED ? earlier : undefined
  }

  /** True for one caller alone. */
  claim(number: number): boolean {
    return Atomics.compareExchange(this.#slots, number % SLOTS, number, CLAIMED) === number
  }
}
