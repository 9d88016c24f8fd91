import type { ScanTimes } from '../data.ts'
import { type Child, fill, h } from '../dom.ts'
import { formatNumber, formatShare, formatTime, sum } from '../format.ts'
import { note, section } from '../parts.ts'
import type { View } from '../route.ts'
import type { Source } from '../source.ts'
import { hookTable } from './hook-table.ts'

const OVERLAP = 'Hooks that wait run side by side, so their times can add up to more than the whole.'

export function pluginsView(source: Source): View {
  const traced = h('div')
  return {
    element: h(
      'div.detail.wide',
      {},
      h('h2', {}, 'Time per plugin and hook'),
      source.isLive && scanSection(source),
      traced,
    ),
    show() {
      const { hooks } = source.activity
      const title = source.isLive ? 'Since the inspector was opened' : 'During the build'
      const nothing = source.isLive ? 'No hook has run yet. Save a file, and its hooks show here.' : 'No hook ran.'
      fill(traced, section(title, hooks.length > 0 ? [hookTable(hooks), note(OVERLAP)] : note(nothing)))
    },
  }
}

function scanSection(source: Source): HTMLElement {
  const result = h('div', { ariaLive: 'polite' })
  const button = h('button.primary', { onclick: measure }, 'Measure a whole scan')

  async function measure(): Promise<void> {
    // A button that is really disabled would lose the keyboard's focus.
    if (button.ariaDisabled) return
    button.ariaDisabled = 'true'
    fill(result, note('Measuring…'))
    fill(result, await source.measureScan().then(describeScan, (error: Error) => h('pre.error', {}, error.message)))
    button.ariaDisabled = null
  }

  const explanation = h(
    'span.dim',
    {},
    'Runs every module through the plugins again, one at a time. Open pages are not affected.',
  )
  return section('A whole scan', h('p.facts', {}, button, explanation), result)
}

function describeScan({ modules, milliseconds, hooks }: ScanTimes): Child {
  const inPlugins = sum(hooks, hook => hook.milliseconds)
  const figures = [
    [formatNumber(modules), 'modules'],
    [formatTime(milliseconds), 'in all'],
    [formatTime(inPlugins), `in plugins · ${formatShare(inPlugins, milliseconds)}`],
    [formatTime(milliseconds - inPlugins), 'reading and compiling'],
  ]
  return [
    h(
      'div.cards',
      {},
      figures.map(([figure, label]) => h('div', {}, h('b', {}, figure), label)),
    ),
    hooks.length > 0 && hookTable(hooks),
  ]
}
