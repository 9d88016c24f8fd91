import { EventEmitter, once } from 'node:events'
import { existsSync, readdirSync, renameSync, statSync, symlinkSync, unlinkSync, utimesSync } from 'node:fs'
import t from 'tap'
import { createBuildProject, exportsOf, failureOf, pluginOf } from '../support/bundle.js'

const OPTIONS = { entryPoints: ['main.js'], outfile: 'out/main.js' }
const FILES = { 'main.js': 'export { v } from "./lib/v"', 'lib/v.js': 'export const v = 1' }
const valueIn = project => exportsOf(project.read('out/main.js')).v

/** A plugin that tells of each build. `after(change, test)` gives the first result after `change` that passes `test`. */
function observeBuilds() {
  const events = new EventEmitter()
  const after = (change, test = () => true) =>
    new Promise(resolve => {
      events.on('end', function check(result) {
        if (!test(result)) return
        events.off('end', check)
        resolve(result)
      })
      change()
    })
  return { after, plugin: pluginOf(build => build.onEnd(result => void events.emit('end', result))) }
}

const fails = result => result.errors.length > 0
const passes = result => !fails(result)

t.test('rebuilds that overlap share one build', async t => {
  const project = createBuildProject(t, FILES)
  let starts = 0
  const context = await project.context({
    ...OPTIONS,
    plugins: [pluginOf(build => build.onStart(() => void starts++))],
  })
  t.equal(starts, 0, 'a context builds nothing until asked')
  const [first, second] = await Promise.all([context.rebuild(), context.rebuild()])
  t.equal(first, second)
  await context.rebuild()
  t.equal(starts, 2)
  await context.dispose()
  await t.rejects(context.rebuild(), /after dispose/)
  await t.rejects(context.watch(), /after dispose/)
})

t.test('a rebuild sees every kind of change on disk', async t => {
  const project = createBuildProject(t, FILES)
  const context = await project.context(OPTIONS)
  const expect = async (value, what) => {
    // Twice, so that the next change meets a context that has settled.
    for (const _ of [1, 2]) await context.rebuild()
    t.equal(valueIn(project), value, what)
  }
  await expect(1, 'the first build')

  const { atime, mtime } = statSync(project.path('lib/v.js'))
  project.write('lib/v.js', 'export const v = 2')
  utimesSync(project.path('lib/v.js'), atime, mtime)
  await expect(2, 'an edit that keeps the size and the time')
  project.write('lib/v.ts', 'export const v = 3')
  await expect(3, 'a new file that comes first by extension')
  project.remove('lib/v.ts')
  await expect(2, 'and its removal')
  project.write('other/v.js', 'export const v = 4')
  renameSync(project.path('lib'), project.path('old'))
  renameSync(project.path('other'), project.path('lib'))
  await expect(4, 'a folder swapped for another')

  project.write('main.js', 'export { v } from "pkg"')
  await failureOf(context.rebuild())
  project.write('node_modules/pkg/index.js', 'exports.v = 5')
  project.write('node_modules/pkg/next.js', 'exports.v = 6')
  await expect(5, 'a package that is installed')
  project.write('node_modules/pkg/package.json', '{ "main": "next.js" }')
  await expect(6, 'a new package.json')
  project.remove('node_modules/pkg')
  project.write('store/one/index.js', 'exports.v = 7')
  project.write('store/two/index.js', 'exports.v = 8')
  symlinkSync(project.path('store/one'), project.path('node_modules/pkg'), 'junction')
  await expect(7, 'a linked package')
  unlinkSync(project.path('node_modules/pkg'))
  symlinkSync(project.path('store/two'), project.path('node_modules/pkg'), 'junction')
  await expect(8, 'a link that moves')

  project.write('first/other.js', '')
  project.write('second/pkg.js', 'exports.v = 9')
  project.write('tsconfig.json', '{ "compilerOptions": { "paths": { "*": ["./first/*", "./second/*"] } } }')
  await expect(9, 'a new tsconfig')
  project.write('first/pkg.js', 'exports.v = 10')
  await expect(10, 'a file at an earlier one of its paths')
})

t.test('onResolve and onLoad run again in each rebuild', async t => {
  const project = createBuildProject(t, {
    'main.js': 'export { v } from "./mid"',
    'mid.js': 'export { v } from "pick"',
  })
  let [name, count] = ['a', 0]
  const plugin = pluginOf(build => {
    build.onResolve({ filter: /^pick$/ }, () => ({ path: 'same', namespace: 'n', pluginData: name }))
    build.onLoad({ filter: /./, namespace: 'n' }, args => ({
      contents: `export const v = "${args.pluginData}${++count}"`,
    }))
  })
  const context = await project.context({ ...OPTIONS, plugins: [plugin] })
  for (const expected of ['a1', 'b2', 'c3']) {
    name = expected[0]
    await context.rebuild()
    t.equal(valueIn(project), expected)
  }
})

t.test('a rebuild removes the outputs that it has replaced', async t => {
  const project = createBuildProject(t, FILES)
  const context = await project.context({ entryPoints: ['main.js'], outdir: 'out', entryNames: '[hash]' })
  await context.rebuild()
  project.write('lib/v.js', 'export const v = 2')
  await context.rebuild()
  t.same(
    readdirSync(project.path('out')).map(name => exportsOf(project.read(`out/${name}`)).v),
    [2],
  )
})

t.test('a cancelled build fails, writes nothing and still runs onEnd', async t => {
  const project = createBuildProject(t, FILES)
  const gate = new EventEmitter()
  const ends = []
  const plugin = pluginOf(build => {
    build.onLoad({ filter: /main/ }, async () => {
      if (gate.emit('reached')) await once(gate, 'open')
    })
    build.onEnd(result => void ends.push(result.errors.map(error => error.id)))
  })
  const context = await project.context({ ...OPTIONS, plugins: [plugin] })
  await context.cancel()
  const building = failureOf(context.rebuild())
  await once(gate, 'reached')
  const cancelling = context.cancel()
  setImmediate(() => gate.emit('open'))
  await cancelling
  t.same(ends, [['build-cancelled']])
  t.match((await building).errors, [{ id: 'build-cancelled' }])
  t.notOk(existsSync(project.path('out')))
  await context.rebuild()
  t.equal(valueIn(project), 1)
})

t.test('watch outlives a first build that fails, and follows edits', async t => {
  const project = createBuildProject(t, { 'main.js': FILES['main.js'] })
  const { plugin, after } = observeBuilds()
  const context = await project.context({ ...OPTIONS, plugins: [plugin] })
  await after(() => context.watch(), fails)
  await t.rejects(context.watch(), /already/)
  await after(() => project.write('lib/v.js', 'export const v = 1'), passes)
  t.equal(valueIn(project), 1)
  await after(() => project.write('lib/v.js', 'export const v ='), fails)
  t.equal(valueIn(project), 1, 'the last output stays')
  await after(() => project.write('lib/v.js', 'export const v = 2'), passes)
  t.equal(valueIn(project), 2)
  await after(() => project.remove('main.js'), fails)
  await after(() => project.write('main.js', 'export const v = 3'), passes)
  t.equal(valueIn(project), 3)
})

t.test('watch follows watchFiles, watchDirs and globs', async t => {
  const project = createBuildProject(t, { 'pages/main.js': '', 'data.txt': 'a', 'list/one': '' })
  const { plugin, after } = observeBuilds()
  const reader = pluginOf(build =>
    build.onLoad({ filter: /main\.js$/ }, () => ({
      contents: `exports.v = "${project.read('data.txt')}${readdirSync(project.path('list')).length}"`,
      watchFiles: [project.path('data.txt')],
      watchDirs: [project.path('list')],
    })),
  )
  const context = await project.context({ entryPoints: ['pages/*.js'], outdir: 'out', plugins: [reader, plugin] })
  await after(() => context.watch({ delay: 1 }))
  await after(
    () => project.write('data.txt', 'b'),
    () => valueIn(project) === 'b1',
  )
  await after(
    () => project.write('list/two', ''),
    () => valueIn(project) === 'b2',
  )
  await after(
    () => project.write('pages/more.js', 'exports.v = 1'),
    () => existsSync(project.path('out/more.js')),
  )
  t.same(readdirSync(project.path('out')), ['main.js', 'more.js'])
})

t.test('watch and serve work together, with the routes of onServer', async t => {
  const project = createBuildProject(t, FILES)
  const { plugin, after } = observeBuilds()
  const routes = pluginOf(build => build.onServer(server => server.get('/health', () => 'fine')))
  const context = await project.context({ ...OPTIONS, write: false, plugins: [plugin, routes] })
  await t.rejects(context.serve({ prot: 1 }), /no option "prot"/)
  const { port } = await context.serve({ host: '127.0.0.1', port: 0 })
  const get = (path, headers) => fetch(`http://127.0.0.1:${port}${path}`, { headers })
  await after(() => context.watch())
  t.equal(await (await get('/health')).text(), 'fine')
  t.equal(exportsOf(await (await get('/main.js')).text()).v, 1)

  const stream = await get('/esbuild', { accept: 'text/event-stream' })
  project.write('lib/v.js', 'export const v = 2')
  let text = ''
  for await (const chunk of stream.body) if (/^data: .*\n/m.test((text += Buffer.from(chunk)))) break
  t.same(JSON.parse(/^data: (.*)/m.exec(text)[1]), { added: [], removed: [], updated: ['/main.js'] })
  t.equal(exportsOf(await (await get('/main.js')).text()).v, 2)
})
