import { type Child, h, renew } from './dom.ts'

export interface ListOptions<Item> {
  readonly label: string
  readonly rowHeight: number
  keyOf(item: Item): string
  render(item: Item): Child
  /** The user has moved to an item. */
  onSelect?(item: Item): void
  /** The user has clicked an item, or pressed Enter on it. */
  onOpen?(item: Item): void
}

const SPARE_ROWS = 8
let lists = 0

/** A listbox that holds only the rows in sight, so its length does not matter. */
export class List<Item> {
  readonly element: HTMLElement
  readonly #options: ListOptions<Item>
  readonly #rows = h('div.rows', { role: 'presentation' })
  readonly #selectedId = `selected-${lists++}`
  #items: readonly Item[] = []
  #selected = -1

  constructor(options: ListOptions<Item>) {
    this.#options = options
    this.element = h('div.list', { role: 'listbox', tabIndex: 0, ariaLabel: options.label }, this.#rows)
    this.element.addEventListener('scroll', () => this.#draw())
    this.element.addEventListener('keydown', event => this.takeKey(event))
    new ResizeObserver(() => this.#draw()).observe(this.element)
  }

  /** It scrolls only if the selection is another item than before. */
  set(items: readonly Item[], selectedKey: string | undefined): void {
    const { keyOf, rowHeight } = this.#options
    const before = this.#items[this.#selected]
    this.#items = items
    this.#selected = items.findIndex(item => keyOf(item) === selectedKey)
    this.#rows.style.height = `${items.length * rowHeight}px`
    if (before === undefined || keyOf(before) !== selectedKey) this.#reveal()
    this.#draw()
  }

  takeKey(event: KeyboardEvent): void {
    if (event.altKey || event.ctrlKey || event.metaKey || this.#items.length === 0) return
    const page = Math.floor(this.element.clientHeight / this.#options.rowHeight)
    const all = this.#items.length
    const move = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: all, Home: -all, Enter: 0 }[event.key]
    if (move === undefined) return
    event.preventDefault()
    this.#select(Math.max(0, Math.min(all - 1, this.#selected + move)), event.key === 'Enter')
  }

  #select(index: number, opens: boolean): void {
    const item = this.#items[index]
    this.#selected = index
    this.#reveal()
    this.#draw()
    this.#options.onSelect?.(item)
    if (opens) this.#options.onOpen?.(item)
  }

  #reveal(): void {
    if (this.#selected < 0) return
    const { rowHeight } = this.#options
    const { scrollTop, clientHeight } = this.element
    const top = this.#selected * rowHeight
    this.element.scrollTop = Math.min(top, Math.max(scrollTop, top + rowHeight - clientHeight))
  }

  #draw(): void {
    const { rowHeight, render } = this.#options
    const { scrollTop, clientHeight } = this.element
    const first = Math.max(0, Math.floor(scrollTop / rowHeight) - SPARE_ROWS)
    const items = this.#items.slice(first, Math.ceil((scrollTop + clientHeight) / rowHeight) + SPARE_ROWS)
    const rows = items.map((item, offset) => {
      const index = first + offset
      const properties = {
        role: 'option',
        ariaSelected: String(index === this.#selected),
        ariaPosInSet: String(index + 1),
        ariaSetSize: String(this.#items.length),
        style: { top: `${index * rowHeight}px`, height: `${rowHeight}px` },
        onclick: () => this.#select(index, true),
      }
      return h('div.row', properties, render(item))
    })
    const selected = rows[this.#selected - first]
    if (selected) this.element.setAttribute('aria-activedescendant', (selected.id = this.#selectedId))
    else this.element.removeAttribute('aria-activedescendant')
    renew(this.#rows, rows)
  }
}
