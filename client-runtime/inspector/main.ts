import type { Seed } from './data.ts'
import { fill, h } from './dom.ts'
import { currentRoute, hrefOf, type View } from './route.ts'
import { Source } from './source.ts'
import { adoptStyles } from './styles/index.ts'
import { modulesView } from './views/modules.ts'
import { pluginsView } from './views/plugins.ts'
import { sizesView } from './views/sizes.ts'
import { updatesView } from './views/updates.ts'

const STATUS = { connecting: 'Connecting', live: 'Live', lost: 'No server' }

const seed = JSON.parse(document.getElementById('seed')!.textContent) as Seed
const source = new Source(seed, () => void show())
const views: Record<string, View> = source.isLive
  ? {
      updates: updatesView(source),
      modules: modulesView(source),
      plugins: pluginsView(source),
      sizes: sizesView(source),
    }
  : { sizes: sizesView(source), modules: modulesView(source), plugins: pluginsView(source) }
const names = Object.keys(views)
const tabs = names.map((name, index) =>
  h(
    'a',
    { href: hrefOf(name), ariaKeyShortcuts: String(index + 1) },
    name[0].toUpperCase() + name.slice(1),
    h('kbd', { ariaHidden: 'true' }, String(index + 1)),
  ),
)
const status = h('span.status', { role: 'status' })
const main = h('main')

async function show(): Promise<void> {
  status.dataset.state = source.isLive ? source.connection : 'build'
  status.textContent = source.isLive ? STATUS[source.connection] : 'Production build'
  // A tab in the background must not make the server describe its graph on each edit.
  if (document.hidden) return
  const route = currentRoute()
  const name = names.includes(route.view) ? route.view : names[0]
  const view = views[name]
  for (const [index, tab] of tabs.entries()) tab.ariaCurrent = names[index] === name ? 'page' : null
  if (!view.element.isConnected) {
    fill(main, view.element)
    view.element.querySelector<HTMLElement>('.list')?.focus()
  }
  await view.show(route.subject)
}

function onKey(event: KeyboardEvent): void {
  if (event.target instanceof HTMLInputElement || event.ctrlKey || event.metaKey || event.altKey) return
  if (/^\d$/.test(event.key)) tabs[Number(event.key) - 1]?.click()
  else if (event.key === '/') {
    event.preventDefault()
    if (currentRoute().view !== 'modules') history.pushState(null, '', hrefOf('modules'))
    void show()
    main.querySelector('input')?.select()
    main.querySelector('input')?.focus()
  }
}

adoptStyles()
document.title = `${seed.project} · devsrv inspector`
const brand = h('h1', {}, h('span.logo', {}, h('i'), h('i'), h('i')), 'devsrv', h('span.project', {}, seed.project))
document.body.append(h('header', {}, brand, h('nav', { ariaLabel: 'Views' }, tabs), status), main)
addEventListener('hashchange', show)
addEventListener('keydown', onKey)
document.addEventListener('visibilitychange', show)
void show()
