import t from 'tap'
import { openApp, openPlayground, styleOf } from '../support/app.js'

const INDEX = '<!doctype html><p id="text">text</p><script type="module" src="/main.js"></script>'

/** An app whose modules call `log()`. `logged(n)` waits for n more lines and gives them. */
async function openLogging(t, files) {
  const app = await openApp(t, {
    'index.html': `<script>lines = []; log = (...all) => lines.push(all.join(' '))</script>${INDEX}`,
    ...files,
  })
  app.logged = async count => {
    await app.page.waitForFunction(count => lines.length >= count, count)
    return app.page.evaluate(() => lines.splice(0))
  }
  return app
}

const colourBecomes = (page, selector, colour) =>
  page.waitForFunction(
    ([selector, colour]) => getComputedStyle(document.querySelector(selector)).color === colour,
    [selector, colour],
  )

t.test('the vanilla playground', async t => {
  const app = await openPlayground(t, 'vanilla')
  const { page } = app
  await page.click('#count')
  app.edit('src/counter.js', text => text.replace('Clicks', 'Taps'))
  await page.getByText('Taps: 1').waitFor()
  app.edit('src/settings.json', text => text.replace('"step": 1', '"step": 5'))
  app.edit('src/greeting.js', text => text.replace('Hello', 'Goodbye'))
  await page.getByText('Goodbye, world').waitFor()
  await page.click('#count')
  t.equal(await page.textContent('#count'), 'Taps: 6', 'the old listener was disposed of')

  await page.evaluate(() => {
    window.colours = new Set()
    const look = () => colours.add(getComputedStyle(document.body).color)
    new MutationObserver(look).observe(document, { subtree: true, childList: true, attributes: true })
  })
  app.edit('src/page.css', text => text.replace('rgb(19, 42, 40)', 'rgb(1, 2, 3)'))
  await colourBecomes(page, 'body', 'rgb(1, 2, 3)')
  await page.waitForFunction(() => document.querySelectorAll('link[rel=stylesheet]').length === 1)
  t.same(await page.evaluate(() => [...colours]), ['rgb(19, 42, 40)', 'rgb(1, 2, 3)'], 'a linked sheet is never absent')
  t.equal(app.reloads, 0)

  app.edit('index.html', text => text.replace('Running', 'Walking'))
  await page.getByText('Walking').waitFor()
  t.same([app.reloads, app.errors], [1, []])
})

t.test('accept of several, invalidate, data and prune', async t => {
  const app = await openLogging(t, {
    'main.js': `import './a.js'; import './b.js'; import './picky.js'
      import.meta.hot.accept(['./a.js', './b'], ([a, b]) => log('got', a?.value, b?.value))
      import.meta.hot.accept('./picky.js', picky => log('passed on', picky.value))`,
    'a.js': `import './extra.js'; export const value = 'a1'`,
    'b.js': `export const value = 'b1'; import.meta.hot.data.runs = (import.meta.hot.data.runs ?? 0) + 1; log('run', import.meta.hot.data.runs)`,
    'picky.js': `export const value = 1; import.meta.hot.accept(next => next.value > 2 ? import.meta.hot.invalidate() : log('kept', next.value))`,
    'extra.js': `import './extra.css'; import.meta.hot.dispose(() => log('disposed')); import.meta.hot.prune(() => log('pruned')); log('extra')`,
    'extra.css': 'p { color: rgb(1, 1, 1) }',
  })
  t.same(await app.logged(2), ['extra', 'run 1'])
  app.edit('b.js', text => text.replace('b1', 'b2'))
  t.same(await app.logged(2), ['run 2', 'got  b2'])
  app.edit('picky.js', text => text.replace('= 1', '= 2'))
  t.same(await app.logged(1), ['kept 2'])
  app.edit('picky.js', text => text.replace('= 2', '= 3'))
  t.same(await app.logged(1), ['passed on 3'])
  app.write('a.js', `export const value = 'a2'`)
  t.same(await app.logged(3), ['got a2 ', 'disposed', 'pruned'])
  await colourBecomes(app.page, 'p', 'rgb(0, 0, 0)')
  app.write('a.js', `import './extra.js'; export const value = 'a3'`)
  t.same(await app.logged(2), ['extra', 'got a3 '])
  t.same([app.reloads, app.errors], [0, []])
})

t.test('acceptExports keeps some exports to itself, and the others go through barrels to their readers', async t => {
  const widget = version => `export default ${version}; export const size = ${version}
    import.meta.hot.decline()
    import.meta.hot.acceptExports('default', next => log('accepted', next.default))`
  const app = await openLogging(t, {
    'main.js': `import { Widget } from './barrel.js'; import './reader.js'; log('main', Widget)
      import.meta.hot.on('vite:beforeUpdate', async ({ updates }) => { await 0; log('before', updates.map(each => each.path)) })
      window.newest = () => import(location.origin + '/barrel.js').then(barrel => barrel.Widget)`,
    'barrel.js': `export { default as Widget } from './widget.js'; export * from './widget.js'; log('barrel')`,
    'reader.js': `import { size } from './barrel.js'; log('size', size); import.meta.hot.accept()`,
    'widget.js': widget(1),
  })
  t.same(await app.logged(3), ['barrel', 'size 1', 'main 1'])
  app.write('widget.js', widget(2))
  t.same(await app.logged(3), ['before /widget.js', 'accepted 2', 'size 2'])
  t.same([await app.page.evaluate('newest()'), app.reloads, app.errors], [2, 0, []])

  app.edit('main.js', text => `import { size } from './widget.js'; log(size)\n${text}`)
  await app.page.waitForFunction(() => window.lines?.includes('main 2'))
  app.write('widget.js', widget(3))
  await app.terminal.waitFor(/reload.*widget\.js.*main\.js/)
  await app.page.waitForFunction(() => window.lines?.includes('main 3'))
})

t.test('events: on, off, and send to a plugin and back', async t => {
  const app = await openLogging(t, {
    'devsrv.config.js': `export default { plugins: [{ name: 'echo', setup({ channel }) { channel.on('ping', data => channel.send('pong', data.n + 1)) } }] }`,
    'main.js': `const { hot } = import.meta
      const unwanted = () => log('unwanted')
      hot.on('pong', unwanted); hot.off('pong', unwanted)
      hot.on('pong', n => log('pong', n))
      hot.on('vite:beforeUpdate', ({ updates }) => log('before', updates[0].path))
      hot.send('ping', { n: 1 })
      import.meta.hot.accept()`,
  })
  t.same(await app.logged(1), ['pong 2'])
  app.edit('main.js', text => text.replace('n: 1', 'n: 5'))
  t.same(await app.logged(2), ['before /main.js', 'pong 6'], "the old run's listeners are gone")
})

t.test('an update that throws leaves the page running, and the next one applies', async t => {
  const app = await openLogging(t, {
    'main.js': `import { value } from './value.js'; log(value); import.meta.hot.accept()`,
    'value.js': 'export const value = 1',
  })
  await app.logged(1)
  const thrown = app.page.waitForEvent('pageerror')
  app.write('value.js', `export const value = 2; throw new Error('at the top')`)
  t.equal((await thrown).message, 'at the top')
  app.write('value.js', 'export const value = 3')
  t.same([await app.logged(1), app.reloads], [['3'], 0])
})

t.test('an invalidate that nothing accepts reloads, and the terminal says why', async t => {
  const app = await openLogging(t, {
    'main.js': `import './a.js'`,
    'a.js': `log(1); import.meta.hot.accept(() => import.meta.hot.invalidate('too much'))`,
  })
  await app.logged(1)
  const reloaded = app.page.waitForEvent('load')
  app.edit('a.js', text => text.replace('1', '2'))
  await reloaded
  await app.terminal.waitFor(/a\.js.*main\.js[^]*too much|too much[^]*a\.js.*main\.js/)
  t.equal(app.reloads, 1)
})

t.test('stylesheets keep the order of a fresh page as imports come, move and change', async t => {
  const sheet = n => `p { color: rgb(${n}, 0, 0) }`
  const imports = (...names) =>
    names.map(name => `import './${name}.css'\n`).join('') + `log(); import.meta.hot.accept()`
  const app = await openLogging(t, {
    'main.js': `import './part.js'; import './last.css'`,
    'part.js': imports('a'),
    'a.css': `${sheet(1)} p { margin-left: 1px }`,
    'b.css': `@import './inner.css';`,
    'inner.css': `${sheet(2)} p { margin-left: 2px }`,
    'last.css': sheet(9),
  })
  await app.logged(1)
  const look = async () => [await styleOf(app.page, 'p', 'color'), await styleOf(app.page, 'p', 'margin-left')]
  app.write('part.js', imports('a', 'b'))
  await app.logged(1)
  t.same(await look(), ['rgb(9, 0, 0)', '2px'])
  app.write('part.js', imports('b', 'a'))
  await app.logged(1)
  t.same(await look(), ['rgb(9, 0, 0)', '1px'])
  app.edit('inner.css', text => `${text} html { color: rgb(3, 3, 3) }`)
  await colourBecomes(app.page, 'html', 'rgb(3, 3, 3)')
  t.same([await look(), app.reloads], [['rgb(9, 0, 0)', '1px'], 0])
})

t.test('a first build that fails is started by its fix; a new file and a new package heal their imports', async t => {
  const app = await openApp(t, {
    'index.html': INDEX,
    'main.js': `import { a } from './a.js'; import b from 'not-yet'; text.textContent = a + b(`,
  })
  const overlay = app.page.locator('devsrv-overlay')
  await overlay.getByText('main.js').first().waitFor()
  app.edit('main.js', text => `${text})`)
  await overlay.getByText('There is no file at "./a.js"').waitFor()
  app.write('a.js', `export const a = 'heal'`)
  await overlay.getByText('There is no file').waitFor({ state: 'detached' })
  // The file that heals comes last, so that no second reload can follow.
  app.write('node_modules/not-yet/package.json', '{}')
  app.write('node_modules/not-yet/index.js', `module.exports = () => 'ed'`)
  await app.page.getByText('healed').waitFor()
  t.equal(await overlay.count(), 0)
})

t.test('a lazy module with an error waits for its fix', async t => {
  const app = await openLogging(t, {
    'main.js': `log((await import('./lazy.js')).url)`,
    'lazy.js': 'export const url = import.meta.url +',
  })
  await app.page.locator('devsrv-overlay').getByText('lazy.js').first().waitFor()
  app.write('lazy.js', 'export const url = import.meta.url')
  t.same([await app.logged(1), app.reloads], [[`${app.url}lazy.js`], 0])
})

t.test('the app runs before DOMContentLoaded, and two entries share their modules', async t => {
  const app = await openLogging(t, {
    'main.js': `import { list } from './shared.js'; list.push('first'); addEventListener('DOMContentLoaded', () => log(list))`,
    'shared.js': 'export const list = []',
  })
  app.edit(
    'index.html',
    text => `${text}<script type="module">import { list } from './shared.js'; list.push('second')</script>`,
  )
  await app.page.waitForFunction(() => window.lines?.[0] === 'first,second')
  t.equal(app.reloads, 1)
})
