import { cpSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { createServer } from '../../dist/server/index.js'
import { send } from '../server/support.js'
import { openPlayground, styleOf } from '../support/app.js'
import { openPage } from '../support/browser.js'
import { runCli, spawnCli } from '../support/cli.js'
import { checkout, createProject } from '../support/project.js'

async function serverFor(t, files, options) {
  const project = createProject(t, files, options)
  const server = await createServer({
    root: project.root,
    appType: 'custom',
    logLevel: 'silent',
    server: { middlewareMode: true },
  })
  t.teardown(() => server.close())
  /** Asks again until the watcher has heard of a save. */
  async function load(path, isNew = () => true) {
    for (;;) {
      const outcome = await server.ssrLoadModule(path).catch(error => ({ error }))
      if (isNew(outcome)) return outcome
      await new Promise(setImmediate)
    }
  }
  return { ...project, server, load }
}

t.test('the playground arrives styled, hydrates, and takes edits on both sides', async t => {
  const project = createProject(t, {}, { packages: 'ecosystem' })
  cpSync(join(checkout, 'playground/ssr'), project.root, { recursive: true })
  const [url] = await spawnCli(t, project.root, [], { command: 'server.js', env: { PORT: '0' } }).waitFor(
    /http:\S+(?=\s)/,
  )
  const edit = (file, before, after) => project.edit(file, text => text.replace(before, after), project.save)

  const still = await openPage(t, { javaScriptEnabled: false })
  await still.page.goto(url)
  t.equal(await styleOf(still.page, 'h1', 'color'), 'rgb(0, 128, 0)')

  const { page, errors } = await openPage(t)
  await page.goto(url)
  await page.click('button')
  await page.getByText('Hello, number 1').waitFor()
  edit('src/App.jsx', 'Rendered', 'Drawn')
  await page.getByText('Drawn /').waitFor()
  t.equal(await page.textContent('output'), 'Hello, number 1', 'the state is kept')
  t.match((await send(url, '/')).body, 'Drawn /')

  const reloaded = page.waitForEvent('load')
  edit('src/api.js', 'Hello', 'Welcome')
  await reloaded
  await page.click('button')
  await page.getByText('Welcome, number 2').waitFor()
  edit('src/app.module.css', 'color: rgb(0, 128, 0)', 'top: 0')
  await page.waitForFunction(() => getComputedStyle(document.querySelector('h1')).color === 'rgb(0, 0, 0)')
  t.same(errors, [])
  t.equal((await send(url, '/', { headers: { host: 'elsewhere.example' } })).status, 403)
})

t.test('prerendered routes are pages of the build', async t => {
  const app = await openPlayground(t, 'ssr', {
    command: 'build',
    path: 'about/',
    browser: { javaScriptEnabled: false },
  })
  t.equal(await app.page.textContent('h1'), 'Rendered /about')
  t.equal(await styleOf(app.page, 'h1', 'color'), 'rgb(0, 128, 0)')
})

t.test('only what changed and its importers run again, once for all who ask', async t => {
  const counted = (name, rest) => `globalThis.runs.push('${name}')\n${rest}`
  globalThis.runs = []
  const { load, save } = await serverFor(t, {
    'entry.js': counted('entry', `import './pool.js'\nexport { word } from './middle.js'`),
    'pool.js': counted('pool', 'await null\nexport {}'),
    'middle.js': counted('middle', `import leaf from './leaf.js'\nexport const word = leaf`),
    'leaf.js': counted('leaf', `export default 'one'`),
  })
  await Promise.all([load('/entry.js'), load('/entry.js')])
  t.same(globalThis.runs.splice(0).sort(), ['entry', 'leaf', 'middle', 'pool'])
  save('leaf.js', counted('leaf', `export default 'two'`))
  await load('/entry.js', ({ word }) => word === 'two')
  t.same(globalThis.runs, ['leaf', 'middle', 'entry'])
})

t.test('errors name the source and heal', async t => {
  const { load, save, remove } = await serverFor(t, {
    'a.ts': `interface A {\n  b: 1\n}\nthrow new Error('no')`,
    'b.js': 'export const b = 1',
  })
  t.match((await load('/a.ts')).error.stack, /a\.ts:4:7/)
  save('a.ts', 'export const a = ')
  t.match((await load('/a.ts', ({ error }) => error?.errors)).error.message, /a\.ts:1/)
  save('a.ts', 'export const a = 1')
  t.equal((await load('/a.ts', ({ error }) => !error)).a, 1)
  t.match((await load('/none.js')).error.message, /none\.js/)
  await load('/b.js')
  remove('a.ts')
  save('b.js', 'export const b = 2')
  t.equal((await load('/b.js', ({ b }) => b === 2)).b, 2, 'an entry that has gone holds nothing back')
})

t.test('packages are Node’s, and run in the order of their imports', async t => {
  const installed = (name, fields, code) => ({
    [`node_modules/${name}/package.json`]: JSON.stringify({ name, ...fields }),
    [`node_modules/${name}/index.js`]: code,
  })
  const { load } = await serverFor(t, {
    'entry.js': `import './first.js'\nimport common, { seen } from 'common'\nimport { late } from 'waits'\nexport * from 'waits'
      export const all = [seen, common.file === import.meta.dirname + '/node_modules/common/index.js', late, import.meta.env.SSR]`,
    'first.js': `globalThis.order = 'first'`,
    ...installed('common', {}, 'exports.seen = globalThis.order; exports.file = __filename'),
    ...installed('waits', { type: 'module' }, `export const late = await 'late'`),
  })
  t.same({ ...(await load('/entry.js')) }, { all: ['first', true, 'late', true], late: 'late' })
})

const RENDERERS = {
  vue: {
    'App.vue': `<script setup>const word = 'vue'</script><template><p>{{ word }}</p></template><style scoped>p { top: 0 }</style>`,
    'entry.js': `import { createSSRApp } from 'vue'; import { renderToString } from 'vue/server-renderer'; import App from './App.vue'
      export const html = await renderToString(createSSRApp(App))`,
  },
  svelte: {
    'App.svelte': `<script>let word = $state('svelte')</script><p>{word}</p>`,
    'entry.js': `import { render } from 'svelte/server'; import App from './App.svelte'; export const html = render(App).body`,
  },
  'solid-js': {
    'App.jsx': `export default () => <p>{'solid' + '-js'}</p>`,
    'entry.js': `import { renderToString } from 'solid-js/web'; import App from './App.jsx'; export const html = renderToString(App)`,
  },
}

for (const [name, files] of Object.entries(RENDERERS)) {
  t.test(`the built-in ${name} compiles for the server`, async t => {
    const manifest = JSON.stringify({ type: 'module', dependencies: { [name]: '*' } })
    const { load, root } = await serverFor(t, {
      ...files,
      'package.json': manifest,
      'print.js': `import { html } from './dist/entry.js'; console.log(html)`,
    })
    const markup = new RegExp(`<p[^>]*>${name}</p>`)
    t.match(await load('/entry.js'), { html: markup })
    t.equal((await runCli(t, root, ['build', '--ssr', 'entry.js'])).code, 0)
    t.match((await runCli(t, root, [], { command: 'print.js' })).output, markup)
  })
}

t.test('an API of Node’s kind gets the body and the env files, on a port of its own', async t => {
  const project = createProject(t, {
    'index.html': '<p>page</p>',
    '.env': 'SECRET_OF_THE_API=kept',
    'devsrv.config.js': `export default { api: { entry: 'api.ts', prefix: '/rpc' } }`,
    'api.ts': `import { text } from 'node:stream/consumers'
      export default async (request, response) => response.end([request.url, await text(request), process.env.SECRET_OF_THE_API].join())`,
  })
  const server = await (await createServer({ root: project.root, logLevel: 'silent' })).listen(0)
  t.teardown(() => server.close())
  const [url] = server.resolvedUrls.local
  t.equal((await send(url, '/rpc/a', { method: 'POST', body: 'b' })).body, '/rpc/a,b,kept')
  t.equal((await send(url, '/rpcs')).status, 404)
  t.match((await send(url, '/')).body, '<p>page</p>')
})
