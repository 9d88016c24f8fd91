import fc from 'fast-check'
import t from 'tap'
import { createHotSession } from '../../dist/bundler/index.js'
import { html } from '../../dist/plugins/index.js'
import { send } from '../server/support.js'
import { openApp } from '../support/app.js'
import { pluginOf } from '../support/bundle.js'
import { createProject } from '../support/project.js'

const PAGE = `<!DOCTYPE html>\n<html lang="fr"><head><title>Été</title></head><script type="module" src="main.js"></script>`
const padding = kilobytes => `// ${'x'.repeat(1000)}\n`.repeat(kilobytes)

/** The scan stands still at `late.js` until `/go-on` is asked for. */
const GATED_APP = {
  'index.html': PAGE,
  'main.js': `import './large.js'; import late from './late.js'; document.body.textContent = late`,
  'large.js': `import './large.css'\n${padding(500)}`,
  'large.css': 'body { color: rgb(1, 2, 3) }',
  'late.js': `export default 'arrived'`,
  'devsrv.config.js': `export default { plugins: [{ name: 'gate', setup(build) {
    const gate = new Promise(open => build.onServer(server => void server.get('/go-on', () => (open(), 'on'))))
    build.onLoad({ filter: /late\\.js$/ }, () => gate)
  } }] }`,
}

async function visitDuringScan(t, files) {
  const app = await openApp(t, { ...GATED_APP, ...files }, { path: false })
  const firstPack = app.page.waitForResponse(/\/packs\//)
  await app.page.goto(app.url, { waitUntil: 'commit' })
  t.equal((await firstPack).status(), 200, 'a pack arrives while the scan stands still')
  await send(app.url, '/go-on')
  return app
}

t.test('a page that is opened during the first scan fetches packs early, and is the same page', async t => {
  const { page, edit } = await visitDuringScan(t)
  const facts = async () => {
    await page.getByText('arrived').waitFor()
    return page.evaluate(() => ({
      page: [document.compatMode, document.documentElement.lang, document.title, document.head.childElementCount > 0],
      color: getComputedStyle(document.body).color,
      packs: [...new Set([...document.querySelectorAll('link[href*=packs]')].map(link => link.href))].sort(),
    }))
  }
  const early = await facts()
  t.match(early, { page: ['CSS1Compat', 'fr', 'Été', true], color: 'rgb(1, 2, 3)' })
  await page.reload()
  t.same(await facts(), early)
  edit('late.js', text => text.replace('arrived', 'edited'))
  await page.getByText('edited').waitFor()
})

t.test('an error later in that scan is shown, and its fix starts the app', async t => {
  const { page, write } = await visitDuringScan(t, { 'late.js': 'export default (' })
  await page.getByText('late.js:1').first().waitFor()
  write('late.js', `export default 'mended'`)
  await page.getByText('mended').waitFor()
})

async function openSession(t, project, plugins) {
  const options = { absWorkingDir: project.root, entryPoints: ['index.html'], plugins: [...plugins, html()] }
  const session = await createHotSession(options, { base: '/', transport: 'sse' })
  t.teardown(() => session.close())
  return session
}

t.test('a page whose meaning the links could change gets none', async t => {
  const hasPrelude = async (page, ...plugins) => {
    const { promise: gate, open } = opener()
    const gated = pluginOf(build => build.onLoad({ filter: /late\.js$/ }, () => gate))
    const session = await openSession(t, createProject(t, { ...GATED_APP, 'index.html': page }), [gated, ...plugins])
    const prelude = await session.preludeFor('index.html')
    open()
    await session.output('')
    return prelude !== undefined
  }
  t.ok(await hasPrelude(PAGE))
  t.notOk(await hasPrelude(PAGE.replace('<!DOCTYPE html>', '')), 'quirks mode')
  t.notOk(await hasPrelude(PAGE.replace('<head>', '<head prefix="og">')))
  t.notOk(await hasPrelude(PAGE.replace('<head>', '<head><script type="importmap">{}</script>')))
  const rewriter = pluginOf(build => build.onHtml({ filter: /./ }, () => {}))
  t.notOk(await hasPrelude(PAGE, rewriter))
})

function opener() {
  let open
  return { promise: new Promise(resolve => (open = resolve)), open }
}

t.test('the packs do not depend on the order in which modules load, or on an early page', async t => {
  const module = fc.record({
    size: fc.constantFrom(0, 150, 300),
    imports: fc.array(fc.nat(7), { maxLength: 3 }),
    isStyled: fc.boolean(),
    turns: fc.nat(30),
  })
  let earlyPacks = 0
  const property = fc.asyncProperty(fc.array(module, { minLength: 8, maxLength: 8 }), async modules => {
    const files = modules.flatMap(({ size, imports, isStyled }, at) => [
      [
        `${at}.js`,
        [...imports.map(other => `${other}.js`), ...(isStyled ? [`${at}.css`] : [])]
          .map(name => `import './${name}'\n`)
          .join('') + padding(size),
      ],
      [`${at}.css`, `@import './inner-${at}.css';`],
      [`inner-${at}.css`, `.inner${at} { color: red }`],
    ])
    const main = `import './0.js'; import './1.js'; import './2.js'`
    const project = createProject(t, { 'index.html': PAGE, 'main.js': main, ...Object.fromEntries(files) })
    const uneven = pluginOf(build =>
      build.onLoad({ filter: /\d\.(js|css)$/ }, async ({ path }) => {
        for (let turn = modules[/\d(?=\.\w+$)/.exec(path)[0]].turns; turn > 0; turn--)
          await new Promise(go => setTimeout(go))
      }),
    )
    const early = await openSession(t, project, [uneven])
    let prelude = ''
    for await (const text of (await early.preludeFor('index.html')) ?? []) prelude += text
    const page = (await (await openSession(t, project, [])).output('index.html')).contents
    t.equal((await early.output('index.html')).contents, page)
    const urls = prelude.match(/\/@devsrv[^"]+/g) ?? []
    t.same(
      urls.filter(url => !page.includes(url)),
      [],
      'nothing was fetched in vain',
    )
    earlyPacks += urls.length
  })
  await fc.assert(property, { seed: 5, numRuns: 15, endOnFailure: true })
  t.ok(earlyPacks > 0)
})
