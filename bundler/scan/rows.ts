// The cells of a flat list, written and read back in the same order.

/** Stands for a cell's most common value, which is long or is known from another cell. */
export const USUAL = 0

/** How each item of a list of objects is laid out. */
export interface Row<Item> {
  write(item: Item, to: Writer): unknown
  read(from: Reader): Item
}

const NONE: readonly never[] = []

export class Writer {
  readonly cells: unknown[] = []

  /** As one cell, which suits numbers, strings and what is rare. */
  list(items: readonly unknown[]): void {
    this.cells.push(items.length > 0 ? items : USUAL)
  }

  lists(...lists: readonly (readonly unknown[])[]): void {
    for (const items of lists) this.list(items)
  }

  rows<Item>(items: readonly Item[], row: Row<Item>): void {
    this.cells.push(items.length)
    for (const item of items) row.write(item, this)
  }
}

export class Reader {
  readonly #cells: readonly unknown[]
  #at = 0

  constructor(cells: readonly unknown[]) {
    this.#cells = cells
  }

  get isAtEnd(): boolean {
    return this.#at === this.#cells.length
  }

  next<Value>(): Value {
    return this.#cells[this.#at++] as Value
  }

  /** JSON has made `null` of `undefined`. */
  optional<Value>(): Value | undefined {
    return (this.#cells[this.#at++] ?? undefined) as Value | undefined
  }

  nextOr<Value>(usual: Value): Value {
    const cell = this.#cells[this.#at++]
    return cell === USUAL ? usual : (cell as Value)
  }

  flag(): boolean {
    return this.#cells[this.#at++] === 1
  }

  list<Item>(): readonly Item[] {
    return this.nextOr<readonly Item[]>(NONE)
  }

  rows<Item>(row: Row<Item>): readonly Item[] {
    const count = this.next<number>()
    if (count === 0) return NONE
    // oxlint-disable-next-line no-new-array -- A list that grows by pushing keeps room to spare, in every record.
    const items = new Array<Item>(count)
    for (let index = 0; index < count; index++) items[index] = row.read(this)
    return items
  }
}
