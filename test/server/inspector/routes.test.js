import { EventEmitter } from 'node:events'
import { readdirSync } from 'node:fs'
import t from 'tap'
import { PluginHost } from '../../../dist/bundler/index.js'
import { Feed } from '../../../dist/server/inspector/feed.js'
import { UpdateHistory } from '../../../dist/server/inspector/history.js'
import { serveCli } from '../../support/cli.js'
import { createProject } from '../../support/project.js'
import { AS_PAGE, WORD_APP, listenToChannel, pageWith, send, startOther, word } from '../support.js'
import { listenToInspector, startBareApp, wordPlugins } from './support.js'

const PARTS = ['', '/events', '/graph', '/steps?id=src/word.js', '/scan']
const json = async (app, path) => JSON.parse((await app.get(path)).body)

t.test('every route is behind the guard', async t => {
  const app = await startBareApp(t)
  const strangers = [{ host: 'other.example' }, { 'sec-fetch-site': 'cross-site' }, { origin: 'http://other.example' }]
  for (const part of PARTS) {
    for (const headers of strangers) {
      const { status } = await send(app.url, `/__devsrv${part}`, { headers, method: part === '/scan' ? 'POST' : 'GET' })
      t.equal(status, 403, `${part} with ${JSON.stringify(headers)}`)
    }
  }
  t.equal((await app.get('/__devsrv/scan')).status, 404, 'a link cannot start a scan')
})

t.test('code is shown for modules of the app alone', async t => {
  const app = await startBareApp(t, { '.env': 'SECRET=1', 'src/unused.js': word('unused') })
  await app.get('/', AS_PAGE)
  for (const id of ['.env', 'src/unused.js', '../project/.env', app.path('.env'), '']) {
    t.equal((await app.get(`/__devsrv/steps?id=${encodeURIComponent(id)}`)).status, 404)
  }
})

t.test('it answers with and without the base, ahead of a proxy', async t => {
  const backend = await startOther(t, (_request, response) => response.end('backend'))
  const app = await startBareApp(t, {}, { base: '/my app/', proxy: { '^/.*_': backend.origin } })
  t.equal((await app.get('/__other')).body, 'backend')
  for (const path of ['/__devsrv', '/__devsrv/', '/my%20app/__devsrv']) t.match((await app.get(path)).body, 'id="seed"')
})

t.test('steps follow the plugins, and leave the app alone', async t => {
  const files = {
    'src/main.js': `import './word.js'\nimport './typed.ts'\nimport './dot.bin'\nimport 'virtual:a'\n`,
    'src/typed.ts': 'export const a: number = 1\n',
    'src/dot.bin': Buffer.from([137, 0, 1]),
  }
  const virtual = build => {
    build.onResolve({ filter: /^virtual:/ }, () => ({ path: 'a', namespace: 'virtual', pluginData: 42 }))
    build.onLoad({ filter: /./, namespace: 'virtual' }, ({ pluginData }) => ({ contents: word(pluginData) }))
  }
  const app = await startBareApp(t, files, {
    loader: { '.bin': 'binary' },
    plugins: [...wordPlugins(), { name: 'virtual', setup: virtual }],
  })
  await app.get('/', AS_PAGE)
  const channel = await listenToChannel(t, app.url)
  const stepsOf = async id => (await json(app, `/__devsrv/steps?id=${id}`)).steps

  const steps = await stepsOf('src/word.js')
  t.same(
    steps.flatMap(step => step.plugin ?? []),
    ['shout', 'sign'],
  )
  t.equal(steps[0].code, word('one'))
  t.equal(steps[1].code, `${word('one')}export const loud = true\n`)
  t.match(steps.at(-1).code, /loud[^]*signed/)
  t.match(await stepsOf('src/typed.ts'), [{ code: /: number/ }, { action: 'Compiled', code: /a = 1/ }])
  t.match((await stepsOf('virtual:a'))[0], { plugin: 'virtual', action: 'onLoad', code: word(42) })
  t.notOk('code' in (await stepsOf('src/dot.bin'))[0])

  const scan = JSON.parse((await send(app.url, '/__devsrv/scan', { method: 'POST' })).body)
  const own = scan.hooks.filter(hook => hook.plugin === 'virtual').map(({ hook, calls }) => `${hook} ${calls}`)
  t.same(own.sort(), ['onLoad 1', 'onResolve 1'])

  app.write('src/word.js', word('two'))
  t.match(await channel.next('update'), { update: 1, changed: ['src/word.js'] })
})

t.test('the graph has what pages get, and not what waits to be asked for', async t => {
  const app = await startBareApp(t, {
    'src/main.js': `import { a } from 'barrel'\nglobalThis.a = a\n`,
    'node_modules/barrel/package.json': '{ "name": "barrel", "sideEffects": false }',
    'node_modules/barrel/index.js': `export { a } from './a.js'\nexport { b } from './b.js'\n`,
    'node_modules/barrel/a.js': 'export const a = 1',
    'node_modules/barrel/b.js': 'export const b = 1',
  })
  await app.get('/', AS_PAGE)
  const { modules, entries } = await json(app, '/__devsrv/graph')
  t.same(modules.map(({ id }) => id).sort(), [
    'index.html',
    'node_modules/barrel/a.js',
    'node_modules/barrel/index.js',
    'src/main.js',
  ])
  t.same(
    entries.map(index => modules[index].id),
    ['index.html'],
  )
})

t.test('each reload has its reason', async t => {
  const reload = build => build.onHotUpdate({ filter: /word\.js$/ }, () => ({ reload: true }))
  const app = await startBareApp(t, { 'public/a.txt': 'a' }, { plugins: [{ name: 'reload', setup: reload }] })
  await app.get('/', AS_PAGE)
  await app.get('/a.txt')
  const feed = await listenToInspector(t, app.url)
  for (const [file, contents, shown, reason] of [
    ['index.html', pageWith('<title>b</title>'), 'index.html', 'the page itself changed'],
    ['src/word.js', word('two'), 'src/word.js', 'a plugin asked for it'],
    ['public/a.txt', 'b', 'a.txt', 'a file of the public folder changed'],
  ]) {
    app.write(file, contents)
    const { updates } = await feed.until(({ updates }) => updates[0].files[0] === shown)
    t.match(updates[0], { kind: 'reload', reasons: [reason] })
  }
})

t.test('hooks are traced only while a page listens', async t => {
  const host = new PluginHost()
  const trace = host.trace.bind(host)
  let tracers = 0
  host.trace = listener => {
    const stop = trace(listener)
    tracers++
    return () => void (tracers--, stop())
  }
  const history = new UpdateHistory()
  const feed = new Feed(history, host)
  const pages = [1, 2].map(() =>
    Object.assign(new EventEmitter(), {
      socket: { destroyed: false },
      writeHead() {},
      write() {},
      cork() {},
      uncork() {},
    }),
  )
  t.equal(tracers, 0)
  for (const page of pages) feed.join(page)
  pages[0].emit('close')
  t.equal(tracers, 1)
  pages[1].emit('close')
  t.equal(tracers, 0)
  t.equal(history.listener, undefined)
})

t.test('the history is bounded', async t => {
  const history = new UpdateHistory()
  const files = Array.from({ length: 1000 }, (_, index) => `${index}.js`)
  for (let count = 0; count < 200; count++) history.add({ kind: 'hot', files, paths: files.map(file => [file]) })
  t.equal(history.updates.length, 50)
  t.match(history.updates[0], { number: 200, fileCount: 1000, files: { length: 20 }, paths: { length: 20 } })
})

t.test('a server runs none of the inspector until it is opened', async t => {
  const runsFor = async path => {
    const project = createProject(t, { ...WORD_APP, 'exit.cjs': `process.on('SIGTERM', () => process.exit())` })
    const env = {
      NODE_OPTIONS: '--require ./exit.cjs',
      NODE_V8_COVERAGE: project.path('coverage'),
      NODE_DISABLE_COMPILE_CACHE: '1',
    }
    const { url, terminal } = await serveCli(t, project.root, ['start'], { env })
    await terminal.waitFor(`Inspector: ${url}__devsrv`)
    await send(url, path, { headers: AS_PAGE })
    await terminal.stop()
    const reports = readdirSync(project.path('coverage')).map(name => JSON.parse(project.read(`coverage/${name}`)))
    const functions = reports.flatMap(({ result }) => result).flatMap(script => script.functions)
    return functions.find(({ functionName }) => functionName === 'Inspector')?.ranges[0].count ?? 0
  }
  t.equal(await runsFor('/'), 0)
  t.equal(await runsFor('/__devsrv/graph'), 1)
})
