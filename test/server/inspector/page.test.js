import { setTimeout } from 'node:timers/promises'
import t from 'tap'
import { WORD_APP, visit, word } from '../support.js'
import { DUPLICATES, openInspector, startBareApp, wordPlugins } from './support.js'

t.test('updates show as they happen', async t => {
  const app = await startBareApp(t, {}, { plugins: wordPlugins() })
  const tab = await visit(t, app.url)
  await tab.shows('one')
  app.write('src/word.js', word('two'))
  await tab.shows('two')

  const { page, errors, heading, section, linksIn } = await openInspector(t, `${app.url}__devsrv`)
  await heading('word.js')
  t.same(await linksIn('Path to the boundary'), ['src/word.js', 'src/main.js'], 'it opens with what came before')
  t.match(await section('Time by stage').textContent(), /scan[\d.]+ m?s.*link[\d.]+ m?s/)

  app.write('src/word.js', 'export default =')
  t.match(await section('Errors').textContent(), 'src/word.js:1:15')

  app.write('src/word.js', word('three'))
  await section('Plugins in this update').getByText('shout').waitFor()
  await tab.shows('three')

  app.write('src/main.js', WORD_APP['src/main.js'].replace('import.meta.hot?.accept()', ''))
  await heading('main.js')
  app.write('src/word.js', word('four'))
  await heading('word.js')
  t.match(await section('Why it reloaded').textContent(), 'accepts the update')
  t.match(await linksIn('Why it reloaded'), ['src/word.js', 'src/main.js'])

  await page.keyboard.press('End')
  await heading('First build')
  await page.keyboard.press('3')
  await section('Since the inspector was opened')
    .getByRole('row', { name: /shout onTransform/ })
    .waitFor()
  await page.getByRole('button', { name: 'Measure a whole scan' }).press('Enter')
  await section('A whole scan')
    .getByRole('row', { name: /sign onTransform 1 .*word\.js/ })
    .waitFor()
  t.same(errors, [])

  await page.keyboard.press('1')
  await heading('word.js')
  await app.server.restart()
  await heading('First build')
  await app.server.close()
  await page.getByRole('status').getByText('No server').waitFor()
})

t.test('a module tells why it is there, and what each plugin made of it', async t => {
  const app = await startBareApp(t, {}, { plugins: wordPlugins() })
  const { page, errors, heading, linksIn } = await openInspector(t, `${app.url}__devsrv`)
  await heading('First build')
  await page.keyboard.press('/')
  await page.keyboard.type('SRC wor')
  await page.getByText('1 of 3 modules').waitFor()
  await page.keyboard.press('Enter')
  await heading('word.js')
  t.same(await linksIn('Why it is in the bundle'), ['index.html', 'src/main.js', 'src/word.js'])
  t.same(await linksIn('Imported by'), ['src/main.js'])

  await page.getByRole('button', { name: /^shout/ }).press('Enter')
  t.same(await page.locator('.added').allTextContents(), ['export const loud = true'])
  app.write('src/word.js', word('two'))
  await page.getByRole('region', { name: 'Code' }).getByText('"two"').waitFor()
  t.match(await page.locator(':focus').textContent(), 'shout', 'an update leaves the keyboard where it was')
  t.same(errors, [])
})

t.test('an update leaves the keyboard on a control whose text it changes', async t => {
  const slowOnTwo = build =>
    build.onTransform({ filter: /word\.js$/ }, async ({ contents }) => {
      // What is tested: a step that takes clearly longer than it did.
      if (contents.includes('"two"')) await setTimeout(200)
      return { contents: `${contents}// step\n` }
    })
  const twice = build => [1, 2].forEach(() => slowOnTwo(build))
  const importers = count => Array.from({ length: count }, (_, index) => `./importer${index}.js`)
  const main = count => ['./word.js', ...importers(count)].map(path => `import '${path}'\n`).join('')
  const files = Object.fromEntries(importers(9).map(path => [`src/${path}`, `import './word.js'`]))
  const app = await startBareApp(t, { ...files, 'src/main.js': main(7) }, { plugins: [{ name: 'slow', setup: twice }] })
  const { page, section } = await openInspector(t, `${app.url}__devsrv#modules/src/word.js`)
  const hasFocus = control => control.evaluate(element => element === document.activeElement)

  const step = page.getByRole('button', { name: /^slow/ }).nth(1)
  await step.press('Enter')
  app.write('src/word.js', word('two'))
  await page.getByRole('region', { name: 'Code' }).getByText('"two"').waitFor()
  t.ok(await hasFocus(step), 'the second step of a plugin, with another time')

  const more = section('Imported by').getByRole('button')
  await more.focus()
  app.write('src/main.js', main(8))
  await section('Imported by · 9').waitFor()
  t.ok(await hasFocus(more), 'a button with another count')

  const link = section('Imported by').getByRole('link', { name: 'main.js' })
  await link.focus()
  app.write('src/main.js', main(9))
  await section('Imported by · 10').waitFor()
  t.ok(await hasFocus(link), 'a link that another section has too')
})

t.test('a redraw does not swallow a click that is under way', async t => {
  const app = await startBareApp(t, DUPLICATES)
  const { page, heading } = await openInspector(t, `${app.url}__devsrv#sizes`)
  async function clickAcrossRedraw(target) {
    await target.hover()
    await page.mouse.down()
    await page.evaluate(() => void document.dispatchEvent(new Event('visibilitychange')))
    await page.mouse.up()
  }
  await clickAcrossRedraw(page.getByRole('option', { name: '1.0.0' }))
  await page.getByRole('option', { name: 'index.js' }).waitFor()
  await clickAcrossRedraw(page.locator('.tile'))
  await heading('index.js')
  t.pass('on a row, and on a tile')
})

t.test('a graph that comes late does not replace a newer one', async t => {
  const app = await startBareApp(t)
  const { page, heading } = await openInspector(t, `${app.url}__devsrv`)
  await heading('First build')
  await page.evaluate(() => {
    const { json } = Response.prototype
    Response.prototype.json = async function () {
      Response.prototype.json = json
      const graph = await this.json()
      return new Promise(resolve => (window.deliver = () => resolve(graph)))
    }
  })
  await page.keyboard.press('2')
  await page.waitForFunction(() => 'deliver' in window)
  app.write('src/main.js', '// It imports nothing now.')
  await page.getByText('2 modules').waitFor()
  await page.evaluate(() => window.deliver())
  t.equal(await page.getByRole('option', { name: /\.(js|html)/ }).count(), 2)
})

t.test('a long file is numbered and coloured as it is scrolled', async t => {
  const lines = Array.from({ length: 1000 }, (_, index) => `export const line${index + 1} = 0\n`)
  const app = await startBareApp(t, { 'src/main.js': lines.join('') })
  const { page } = await openInspector(t, `${app.url}__devsrv#modules/src/main.js`)
  await page.locator('.block').last().scrollIntoViewIfNeeded()
  t.equal(await page.locator('.line', { hasText: 'line987 ' }).getAttribute('data-number'), '987')
})

t.test('names and code stay text', async t => {
  const name = `</script><img src=x onerror=alert(1)> é#%?&'"`
  const markup = '<img src=x onerror=alert(1)>'
  const setup = build => {
    build.onResolve({ filter: /^odd$/ }, () => ({ path: name, namespace: 'odd' }))
    build.onLoad({ filter: /./, namespace: 'odd' }, () => ({ contents: word(markup) }))
  }
  const app = await startBareApp(t, { 'src/main.js': `import 'odd'` }, { plugins: [{ name: markup, setup }] })
  const { page, errors } = await openInspector(t, `${app.url}__devsrv#modules`)
  await page.getByRole('option', { name: 'odd:' }).click()
  await page.getByRole('region', { name: 'Code' }).getByText(markup).waitFor()
  t.equal(await page.locator('.detail h2').textContent(), `odd:${name}`)
  t.equal(await page.locator('img').count(), 0)
  t.same(errors, [])
})

t.test('the treemap marks a package that is there twice', async t => {
  const app = await startBareApp(t, DUPLICATES)
  const { page, errors, heading, linksIn } = await openInspector(t, `${app.url}__devsrv#sizes`)
  await page.getByRole('option').nth(3).waitFor()
  t.match(await page.getByRole('option').allTextContents(), [
    /^twice2.0.0duplicate/,
    /^twice1.0.0duplicate/,
    /^@scope\/outer3.1.4\d/,
    /^Your code/,
  ])
  t.equal(await page.locator('.tile.duplicate').count(), 2)

  await page.keyboard.press('ArrowDown')
  await page.keyboard.press('Enter')
  await page.getByRole('option', { name: 'index.js' }).waitFor()
  await page.keyboard.press('Backspace')
  await page.getByRole('option', { name: '1.0.0', selected: true }).waitFor()
  await page.locator('.tile.duplicate').last().locator('.tile').click()
  await heading('index.js')
  t.same(await linksIn('Imported by'), ['@scope/outer/index.js'])

  const background = () => page.locator('body').evaluate(body => getComputedStyle(body).backgroundColor)
  t.equal(await background(), 'rgb(255, 255, 255)')
  await page.emulateMedia({ colorScheme: 'dark' })
  t.equal(await background(), 'rgb(17, 18, 24)')
  t.same(errors, [])
})
