import type { HookTime } from '../data.ts'
import { type Child, h } from '../dom.ts'
import { formatNumber, formatTime, sum } from '../format.ts'
import { bar, pathLabel } from '../parts.ts'

const timeOf = (hooks: readonly HookTime[]): number => sum(hooks, hook => hook.milliseconds)

/** A row for each plugin, slowest first. One with several hooks has a row for each below it. */
export function hookTable(hooks: readonly HookTime[]): HTMLElement {
  const names = [...new Set(hooks.map(hook => hook.plugin))]
  const plugins = names.map(name => hooks.filter(hook => hook.plugin === name)).sort((a, b) => timeOf(b) - timeOf(a))
  const longest = timeOf(plugins[0] ?? [])

  function row(plugin: string | undefined, members: readonly HookTime[]): Child {
    const only = members.length === 1 ? members[0] : undefined
    return h(
      plugin ? 'tr' : 'tr.part',
      {},
      h('th', { scope: 'row' }, plugin),
      h('td.hook', {}, only?.hook),
      h('td.figure', {}, formatNumber(sum(members, hook => hook.calls))),
      h('td.figure', {}, formatTime(timeOf(members))),
      h('td.share', {}, bar(timeOf(members) / longest)),
      h(
        'td.slowest',
        {},
        only?.slowest.subject &&
          h('div', {}, pathLabel(only.slowest.subject), h('span.dim', {}, formatTime(only.slowest.milliseconds))),
      ),
    )
  }

  const head = ['Plugin', 'Hook', 'Calls', 'Time', 'Share', 'Slowest call'].map(text =>
    h(/Calls|Time/.test(text) ? 'th.figure' : 'th', { scope: 'col' }, text),
  )
  const bodies = plugins.map(own =>
    h('tbody', {}, row(own[0].plugin, own), own.length > 1 && own.map(hook => row(undefined, [hook]))),
  )
  return h('table', {}, h('thead', {}, h('tr', {}, head)), bodies)
}
