import type { ModuleInfo } from '../data.ts'
import { type Child, h, refill } from '../dom.ts'
import { formatBytes, formatNumber } from '../format.ts'
import type { Link, ModuleIndex } from '../module-index.ts'
import { badge, blank, chain, moduleLink, note, pathLabel, section } from '../parts.ts'
import { hrefOf } from '../route.ts'
import { packageKey } from '../size-tree.ts'
import type { Source } from '../source.ts'
import { stepsPanel } from './steps.ts'

const FIRST_LINKS = 6
const MORE_LINKS = 500

export function moduleDetail(source: Source): { element: HTMLElement; show(id: string, index: ModuleIndex): void } {
  const facts = h('div')
  const steps = stepsPanel(source)
  const element = h('div.detail', {}, facts, steps.element)
  let shown: { id: string; index: ModuleIndex } | undefined
  return {
    element,
    show(id, index) {
      if (id === shown?.id && index === shown.index) return
      if (id !== shown?.id) element.scrollTop = 0
      shown = { id, index }
      const module = index.find(id)
      const missing = blank(id || 'No modules yet', 'This is not a module of the app, or no page has asked for it yet.')
      refill(facts, module ? describe(module, index, source.isLive) : missing)
      steps.element.hidden = !module || !source.isLive
      if (!steps.element.hidden) void steps.show(id)
    },
  }
}

function describe(module: ModuleInfo, index: ModuleIndex, isLive: boolean): Child {
  const owner = index.packageOf(module)
  const reasons = index
    .chainTo(module)
    .map(({ module: { id }, how }) => ({ id, tag: how ? howTag(how) : badge('entry', 'info') }))
  const size = isLive
    ? `${formatBytes(module.bytes)} compiled`
    : module.bytes > 0
      ? `${formatBytes(module.bytes)} in the output`
      : 'Adds nothing to the output'
  return [
    h('h2', {}, pathLabel(module.id)),
    h(
      'p.facts',
      {},
      module.loader ? [badge(module.loader), size] : badge('does not compile', 'bad'),
      h('a', { href: hrefOf('sizes', packageKey(owner)) }, [owner.name, owner.version].join(' ').trim()),
      owner.kind === 'package' && h('span.dim', {}, `in ${owner.folder}`),
      owner.isDuplicate && badge('duplicate', 'warn'),
    ),
    h(
      'div.columns',
      {},
      section('Why it is in the bundle', reasons.length > 0 ? chain(reasons) : note('No entry point leads to it.')),
      linkSection('Imported by', index.importersOf(module)),
      linkSection('Imports', index.importsOf(module)),
    ),
  ]
}

const howTag = (how: string): Child => how !== 'import' && badge(how)

/** A module such as React has thousands of importers, so they are shown a batch at a time. */
function linkSection(title: string, links: readonly Link[]): HTMLElement {
  const list = h('ul.links')
  const more = h('button.quiet', { onclick: () => extend(MORE_LINKS)[0].querySelector('a')?.focus() })
  function extend(count: number): HTMLElement[] {
    const from = list.childElementCount
    const items = links
      .slice(from, from + count)
      .map(({ module, how }) => h('li', {}, moduleLink(module.id), howTag(how)))
    list.append(...items)
    more.hidden = list.childElementCount === links.length
    more.textContent = `Show ${Math.min(MORE_LINKS, links.length - list.childElementCount)} more`
    return items
  }
  extend(FIRST_LINKS)
  return section(`${title} · ${formatNumber(links.length)}`, links.length > 0 ? [list, more] : note('Nothing.'))
}
