import { h, renew } from '../dom.ts'
import { formatBytes, sum } from '../format.ts'
import type { SizeNode } from '../size-tree.ts'
import { type Box, squarify } from '../squarify.ts'

/** In square pixels. Smaller parts share one tile, which bounds the number of tiles by the screen and not the app. */
const SMALLEST_AREA = 300
const TITLE_HEIGHT = 24
const PADDING = 4
const MOST_LEVELS = 3
const HUES = [275, 180, 345, 235, 145, 310, 20, 205]
const DUPLICATE_HUE = 75

/** Everything in a package has the package's colour. */
export function hueOf(owner: SizeNode, root: SizeNode): number {
  return owner.package?.isDuplicate ? DUPLICATE_HUE : HUES[root.children.indexOf(owner) % HUES.length]
}

export class Treemap {
  /** The list beside it tells a screen reader the same. */
  readonly element = h('div.treemap', { ariaHidden: 'true' })
  readonly #open: (node: SizeNode) => void
  #shown: { place: SizeNode; hueAt(node: SizeNode): number } | undefined
  #marked: string | undefined

  constructor(open: (node: SizeNode) => void) {
    this.#open = open
    new ResizeObserver(() => this.#draw()).observe(this.element)
  }

  show(place: SizeNode, hueAt: (node: SizeNode) => number): void {
    this.#shown = { place, hueAt }
    this.#draw()
  }

  mark(key: string | undefined): void {
    this.#marked = key
    for (const tile of this.element.children)
      tile.classList.toggle('marked', key !== undefined && tile.getAttribute('data-key') === key)
  }

  #draw(): void {
    const { clientWidth: width, clientHeight: height } = this.element
    if (!this.#shown || width * height === 0) return
    renew(this.element, this.#tiles(this.#shown.place, { x: 0, y: 0, width, height }, 1))
  }

  #tiles(parent: SizeNode, box: Box, level: number): HTMLElement[] {
    const nodes = withSmallOnesJoined(parent, box.width * box.height)
    const boxes = squarify(
      nodes.map(node => node.bytes),
      box,
    )
    return nodes.map((node, at) => {
      const { x, y, width, height } = boxes[at]
      const inside = {
        x: PADDING - 1,
        y: TITLE_HEIGHT,
        width: width - 2 * PADDING,
        height: height - TITLE_HEIGHT - PADDING,
      }
      const showsInside = node.children.length > 0 && level < MOST_LEVELS && Math.min(inside.width, inside.height) > 40
      const isRest = node.key === parent.key
      const version = node.package?.isDuplicate ? ` ${node.package.version ?? ''} (duplicate)` : ''
      const hue = level === 1 && { '--hue': this.#shown!.hueAt(node) }
      const tile = h(
        'div.tile',
        {
          title: `${node.name}${version} · ${formatBytes(node.bytes)}`,
          style: {
            left: `${x}px`,
            top: `${y}px`,
            width: `${width}px`,
            height: `${height}px`,
            '--level': level,
            ...hue,
          },
          onclick: event => {
            event.stopPropagation()
            this.#open(isRest ? parent : node)
          },
        },
        width > 44 &&
          height > 22 &&
          h('div.caption', {}, h('b', {}, node.name + version), h('span', {}, formatBytes(node.bytes))),
        showsInside && this.#tiles(node, inside, level + 1),
      )
      tile.dataset.key = node.key
      tile.classList.toggle('flat', showsInside || height < 42)
      tile.classList.toggle('rest', isRest)
      tile.classList.toggle('duplicate', node.package?.isDuplicate ?? false)
      tile.classList.toggle('marked', level === 1 && node.key === this.#marked)
      return tile
    })
  }
}

/** The tile that stands for the small parts has its parent's key. */
function withSmallOnesJoined({ key, children, bytes }: SizeNode, area: number): readonly SizeNode[] {
  const large = children.filter(child => (child.bytes / bytes) * area >= SMALLEST_AREA)
  const small = children.slice(large.length)
  if (small.length < 2) return children
  return [...large, { key, name: `${small.length} smaller`, bytes: sum(small, node => node.bytes), children: [] }]
}
