import type { ModuleInfo } from '../data.ts'
import { fill, h } from '../dom.ts'
import { formatBytes, formatNumber, plural, sum } from '../format.ts'
import { List } from '../list.ts'
import type { ModuleIndex } from '../module-index.ts'
import { badge, pathLabel } from '../parts.ts'
import { currentRoute, hrefOf, type View } from '../route.ts'
import type { Source } from '../source.ts'
import { moduleDetail } from './module-detail.ts'

type Order = (index: ModuleIndex) => (a: ModuleInfo, b: ModuleInfo) => number

const collator = new Intl.Collator('en', { numeric: true })
const ORDERS: Readonly<Record<string, Order>> = {
  'By path': index => {
    const rank = (module: ModuleInfo): number => ['app', 'package', 'virtual'].indexOf(index.packageOf(module).kind)
    return (a, b) => rank(a) - rank(b) || collator.compare(a.id, b.id)
  },
  'By size': () => (a, b) => b.bytes - a.bytes,
  'By importers': index => (a, b) => index.importersOf(b).length - index.importersOf(a).length,
}

export function modulesView(source: Source): View {
  let index: ModuleIndex | undefined
  let sorted: ModuleInfo[] = []
  let selected = ''

  const detail = moduleDetail(source)
  const count = h('div.count', { role: 'status' })
  const search = h('input.grow', {
    type: 'search',
    placeholder: 'Search modules',
    ariaLabel: 'Search modules',
    spellcheck: false,
  })
  const order = h(
    'select',
    { ariaLabel: 'Order' },
    Object.keys(ORDERS).map(name => h('option', {}, name)),
  )
  const list = new List<ModuleInfo>({
    label: 'Modules',
    rowHeight: 30,
    keyOf: module => module.id,
    render: ({ id, loader, bytes }) => [
      h('span.grow', {}, pathLabel(id)),
      loader ? h('span.figure.dim', {}, formatBytes(bytes)) : badge('error', 'bad'),
    ],
    onSelect: module => location.replace(hrefOf('modules', module.id)),
  })

  function sort(): void {
    sorted = index?.graph.modules.toSorted(ORDERS[order.value](index)) ?? []
  }

  function filter(): void {
    const words = search.value.toLowerCase().split(/\s+/)
    const found = sorted.filter(({ id }) => words.every(word => id.toLowerCase().includes(word)))
    const part = found.length < sorted.length ? `${formatNumber(found.length)} of ` : ''
    fill(
      count,
      h('span', {}, part + plural(sorted.length, 'module')),
      h('span', {}, formatBytes(sum(found, module => module.bytes))),
    )
    list.set(found, selected)
  }

  function refilter(): void {
    list.element.scrollTop = 0
    filter()
  }

  search.oninput = refilter
  search.onkeydown = event => {
    if (event.key === 'Home' || event.key === 'End') return
    list.takeKey(event)
    if (event.key === 'Enter' || (event.key === 'Escape' && search.value === '')) list.element.focus()
  }
  order.onchange = () => {
    sort()
    refilter()
  }

  const toolbar = h('div.toolbar', {}, search, order)
  return {
    element: h('div.split', {}, h('div.side', {}, toolbar, list.element, count), detail.element),
    async show(subject) {
      const latest = await source.index()
      if (subject !== currentRoute().subject) return
      if (latest !== index) {
        index = latest
        sort()
      }
      selected = subject || (index.graph.modules[index.graph.entries[0]]?.id ?? '')
      filter()
      detail.show(selected, index)
    },
  }
}
