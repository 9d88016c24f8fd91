import type { Graph } from '../data.ts'
import { type Child, fill, h, refill } from '../dom.ts'
import { formatBytes, formatShare } from '../format.ts'
import { List } from '../list.ts'
import { badge } from '../parts.ts'
import { currentRoute, hrefOf, type View } from '../route.ts'
import { type SizeNode, sizeTree, trailTo } from '../size-tree.ts'
import type { Source } from '../source.ts'
import { hueOf, Treemap } from './treemap.ts'

function open({ key, children }: SizeNode): void {
  location.hash = hrefOf(children.length > 0 ? 'sizes' : 'modules', key)
}

/** The list is the treemap's twin for the keyboard, and has the parts that are too small to draw. */
export function sizesView(source: Source): View {
  let tree: { graph: Graph; root: SizeNode } | undefined
  let trail: SizeNode[] = []
  let selected: string | undefined
  const hueAt = (node: SizeNode): number => hueOf(trail[1] ?? node, trail[0])

  const crumbs = h('nav.crumbs.grow', { ariaLabel: 'Place' })
  const total = h('span.figure')
  const duplicates = h('div.duplicates')
  const treemap = new Treemap(open)
  const list = new List<SizeNode>({
    label: 'Sizes',
    rowHeight: 30,
    keyOf: node => node.key,
    render: node => [
      h('i.swatch', { style: { '--hue': hueAt(node) } }),
      h(
        'span.grow',
        {},
        h('span.label', { title: node.key }, node.name),
        h('span.dim', {}, node.package?.version),
        node.package?.isDuplicate && badge('duplicate', 'warn'),
      ),
      h('span.figure', {}, formatBytes(node.bytes)),
      h('span.figure.dim.percent', {}, formatShare(node.bytes, trail.at(-1)!.bytes)),
    ],
    onSelect: node => treemap.mark((selected = node.key)),
    onOpen: open,
  })
  list.element.addEventListener('keydown', ({ key }) => {
    if ((key === 'Backspace' || key === 'Escape') && trail.length > 1) open(trail.at(-2)!)
  })

  const measure = source.isLive
    ? 'Compiled, before tree shaking and minifying'
    : 'Bytes in the output, before compression'
  const side = h('div.side', {}, h('div.toolbar', {}, crumbs, total), list.element, h('div.count', {}, measure))
  return {
    element: h('div.split', {}, side, h('div.map', {}, duplicates, treemap.element)),
    async show(subject) {
      const { graph } = await source.index()
      if (subject !== currentRoute().subject) return
      if (graph !== tree?.graph) tree = { graph, root: sizeTree(graph) }
      const left = trail.at(-1)?.key
      trail = trailTo(tree.root, subject)
      const place = trail.at(-1)!
      // On the way up, the cursor lands on the place that was left.
      if (place.key !== left) {
        selected = (place.children.find(child => child.key === left) ?? place.children.at(0))?.key
        list.element.scrollTop = 0
      }
      refill(
        crumbs,
        trail.map(node =>
          h('a', { href: hrefOf('sizes', node.key), ariaCurrent: node === place ? 'location' : null }, node.name),
        ),
      )
      fill(total, formatBytes(place.bytes))
      refill(duplicates, describeDuplicates(tree.root))
      list.set(place.children, selected)
      treemap.show(place, hueAt)
      treemap.mark(selected)
    },
  }
}

function describeDuplicates({ children }: SizeNode): Child {
  const copies = children.filter(node => node.package?.isDuplicate)
  return [...new Set(copies.map(copy => copy.name))].map(name => {
    const links = copies
      .filter(copy => copy.name === name)
      .map(({ key, bytes, package: info }) =>
        h('a', { href: hrefOf('sizes', key), title: key }, `${info?.version ?? key} (${formatBytes(bytes)})`),
      )
    return h('p', {}, badge('duplicate', 'warn'), h('b', {}, name), links)
  })
}
