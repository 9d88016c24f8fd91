import type { Update } from '../data.ts'
import { type Child, h, refill } from '../dom.ts'
import { formatTime, plural, sum } from '../format.ts'
import { List } from '../list.ts'
import { badge, blank, chain, moduleLink, note, pathLabel, section, type Tone } from '../parts.ts'
import { hrefOf, type View } from '../route.ts'
import type { Source } from '../source.ts'
import { hookTable } from './hook-table.ts'

const KINDS: Readonly<Record<Update['kind'], { tone: Tone; title: string; summary: string }>> = {
  start: { tone: 'info', title: 'First build', summary: 'Everything that the entry points need at once was compiled.' },
  lazy: { tone: 'info', title: 'Added entry points', summary: 'Compiled when it was first asked for.' },
  hot: { tone: 'good', title: 'Update', summary: 'Applied in place, with no reload.' },
  reload: { tone: 'warn', title: 'Reload', summary: 'The page had to reload.' },
  fixed: { tone: 'good', title: 'Fixed', summary: 'The errors are gone, and the page had nothing to change.' },
  error: { tone: 'bad', title: 'Errors', summary: 'Updates are held back until the errors are fixed.' },
}

const STAGES: Readonly<Record<string, string | undefined>> = {
  scan: 'resolve, load, transform, compile',
  link: 'find boundaries, write, send',
}

const toneOf = ({ kind, warnings }: Update): Tone => (warnings && kind !== 'error' ? 'warn' : KINDS[kind].tone)
const clock = ({ time }: Update): string => new Date(time).toTimeString().slice(0, 8)
const totalOf = ({ stages }: Update): number => sum(Object.values(stages), time => time)
const titleOf = ({ files, kind }: Update): Child => (files.length > 0 ? pathLabel(files[0]) : KINDS[kind].title)

/** With no subject it follows the newest update. */
export function updatesView(source: Source): View {
  const detail = h('div.detail')
  const heading = h('div.toolbar')
  const list = new List<Update>({
    label: 'Updates',
    rowHeight: 40,
    keyOf: update => String(update.number),
    render: update => [
      h('span.kind', {}, badge(update.kind, toneOf(update))),
      h('span.grow', {}, titleOf(update), update.fileCount > 1 && h('span.dim', {}, `+${update.fileCount - 1}`)),
      h('span.figure', {}, totalOf(update) > 0 && formatTime(totalOf(update))),
      h('time.figure.dim', {}, clock(update)),
    ],
    onSelect: update =>
      location.replace(hrefOf('updates', update === source.activity.updates[0] ? '' : String(update.number))),
  })
  return {
    element: h('div.split', {}, h('div.side', {}, heading, list.element), detail),
    show(subject) {
      const { updates } = source.activity
      const update = updates.find(({ number }) => String(number) === subject) ?? updates.at(0)
      const times = updates
        .filter(({ kind }) => kind === 'hot')
        .map(totalOf)
        .sort((a, b) => a - b)
      refill(
        heading,
        h('h2.grow', {}, 'Recent updates'),
        times.length > 1 && h('span.dim', {}, `median ${formatTime(times[times.length >> 1])}`),
      )
      list.set(updates, String(update?.number))
      refill(detail, update ? describe(update) : blank('No updates yet', 'Save a file, and its update shows here.'))
    },
  }
}

function describe(update: Update): Child {
  const { kind, files, fileCount, paths, reasons, hooks, warnings } = update
  const { summary } = KINDS[kind]
  const more = fileCount - files.length
  return [
    h('h2', {}, files.length > 0 ? moduleLink(files[0]) : titleOf(update)),
    h('p.facts', {}, badge(kind, toneOf(update)), summary, h('span.dim', {}, clock(update))),
    kind === 'error' &&
      section(
        'Errors',
        reasons.map(reason => h('pre.error', {}, reason)),
      ),
    warnings &&
      section(
        'Warnings',
        warnings.map(warning => h('pre', {}, warning)),
      ),
    kind === 'reload' &&
      section(
        'Why it reloaded',
        h('p', {}, sentence(reasons[0] ?? 'nothing on the way to the entry point accepts the update')),
        paths.map(path => pathOf(path, badge('reloads', 'warn'))),
      ),
    kind === 'hot' &&
      section(
        'Path to the boundary',
        paths.length > 0
          ? paths.map(path => pathOf(path, badge('boundary', 'good')))
          : note('Styles are swapped in place: no module had to run again.'),
      ),
    fileCount > 1 &&
      section(
        plural(fileCount, 'file'),
        h(
          'ul.links',
          {},
          files.map(id => h('li', {}, moduleLink(id))),
        ),
        more > 0 && note(`And ${more} more.`),
      ),
    totalOf(update) > 0 && section(`Time by stage · ${formatTime(totalOf(update))}`, stagesOf(update)),
    hooks && hooks.length > 0 && section('Plugins in this update', hookTable(hooks)),
  ]
}

const sentence = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1).replace(/\.?$/, '.')

function pathOf(ids: readonly string[], end: Child): Child {
  return chain(ids.map((id, at) => ({ id, tag: [at === 0 && badge('changed'), at === ids.length - 1 && end] })))
}

function stagesOf(update: Update): Child {
  const stages = Object.entries(update.stages)
  const colored = (at: number): Record<string, string> => ({ background: `var(--series-${at % 4})` })
  return [
    h(
      'div.stages',
      {},
      stages.map(([, time], at) => h('i', { style: { ...colored(at), flex: time / totalOf(update) } })),
    ),
    h(
      'ul.legend',
      {},
      stages.map(([name, time], at) =>
        h(
          'li',
          {},
          h('i', { style: colored(at) }),
          name,
          h('b', {}, formatTime(time)),
          h('span.dim', {}, STAGES[name]),
        ),
      ),
    ),
  ]
}
