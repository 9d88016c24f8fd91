import { renameSync } from 'node:fs'
import t from 'tap'
import { openSession, registryOn } from '../support/hot.js'
import { createProject } from '../support/project.js'

async function open(t, files, options) {
  const project = createProject(t, files)
  return { project, ...(await openSession(t, project, { entryPoints: ['main.js'], ...options })) }
}

const APP = {
  'main.js': `import './view.js'; import 'library'`,
  'view.js': `import { a } from './a.js'; export const view = a; import.meta.hot?.accept()`,
  'a.js': 'export const a = 1',
  'node_modules/library/index.js': 'exports.library = 1',
}

t.test('an edit loads one module and reports its way to the boundary', async t => {
  const loaded = []
  const spy = { name: 'spy', setup: build => build.onLoad({ filter: /./ }, ({ path }) => void loaded.push(path)) }
  const { project, change, reports } = await open(t, APP, { plugins: [spy] })
  loaded.length = 0
  t.match(await change({ 'a.js': 'export const a = 2' }), [{ type: 'update', update: 1, changed: ['a.js'] }])
  t.same(loaded, [project.path('a.js')])
  t.match(reports.at(-1), { paths: [['a.js', 'view.js']], reloadChain: undefined })
})

t.test('nothing is sent for the same bytes, for an error that is undone, or for a file that comes back', async t => {
  const { change } = await open(t, APP)
  const kinds = async files => (await change(files)).map(message => message.errors?.length ?? message.type)
  t.same(await kinds({ 'a.js': APP['a.js'], 'unrelated.txt': '' }), [])
  t.same(await kinds({ 'a.js': 'export const' }), [1])
  t.same(await kinds({ 'a.js': APP['a.js'] }), [0])
  t.same(await kinds({ 'view.js': null }), [1])
  t.same(await kinds({ 'view.js': APP['view.js'] }), [0])
})

t.test('an edit changes the URL of its own pack alone', async t => {
  const { session, change } = await open(t, APP)
  const packs = async () => (await session.output('main.js')).contents.match(/packs\/[^"]+/g).sort()
  const [app, packages] = await packs()
  await change({ 'a.js': 'export const a = 2' })
  const after = await packs()
  t.same([after[0] === app, after[1] === packages], [false, true])
  t.ok((await session.output(`@devsrv/${app}`)).immutable, 'a page that is loading can still get the old one')
})

t.test('a missing export is an error, from either side, and holds updates back', async t => {
  const { change, errors } = await open(t, APP)
  await change({ 'a.js': 'export const ab = 1' })
  t.match(errors(), [{ id: 'missing-export', location: { file: 'view.js', line: 1, column: 9 } }])
  const [update] = await change({ 'view.js': APP['view.js'].replace('{ a }', '{ ab as a }') })
  t.same(update.changed.toSorted(), ['a.js', 'view.js'])
})

t.test('an error goes with the last import of its module, also from a cycle', async t => {
  const { change, errors } = await open(t, {
    'main.js': `import './x.js'`,
    'x.js': `import './y.js'`,
    'y.js': `import './x.js'`,
  })
  await change({ 'y.js': `import './x.js'; import './absent.js'` })
  t.equal(errors().length, 1)
  const [update] = await change({ 'main.js': '' })
  t.same([errors(), update.pruned.toSorted()], [[], ['x.js', 'y.js']])
})

t.test('a new file takes over an import, and a renamed folder is seen by its own path', async t => {
  const { project, session, change, errors } = await open(t, {
    'main.js': `export { n } from './lib'`,
    'lib/index.js': 'export const n = 1',
  })
  await change({ 'lib.ts': 'export const n = 2' })
  t.equal((await registryOn(session).run('main.js')).n, 2)
  await change({ 'lib.ts': null })
  renameSync(project.path('lib'), project.path('other'))
  await session.filesChanged([project.path('lib'), project.path('other')])
  t.match(errors(), [{ id: 'unresolved-import' }])
})

t.test('a page catches up on what it missed, or is told to reload', async t => {
  const { session, change } = await open(t, APP)
  const start = session.version
  for (let n = 2; n < 4; n++) await change({ 'a.js': `export const a = ${n}` })
  t.match(session.catchUp(start), [{ type: 'hello', update: 2 }, { update: 1 }, { update: 2 }, { type: 'errors' }])
  for (let n = 4; n < 110; n++) await change({ 'a.js': `export const a = ${n}` })
  t.match(session.catchUp(start), [{ type: 'hello' }, { type: 'reload' }])
})

t.test('plugins: watchFiles, virtual modules filled by their importer, and onHotUpdate', async t => {
  const parts = new Map()
  const plugin = {
    name: 'parts',
    setup(build) {
      build.onLoad({ filter: /\.parts$/ }, ({ path }) => {
        const watched = path.replace('.parts', '.txt')
        parts.set('part', project.read('a.txt'))
        return { contents: `export { default } from 'part'`, watchFiles: [watched] }
      })
      build.onResolve({ filter: /^part$/ }, ({ path }) => ({ path, namespace: 'part' }))
      build.onLoad({ filter: /./, namespace: 'part' }, ({ path }) => ({ contents: parts.get(path), loader: 'text' }))
      build.onHotUpdate({ filter: /\.wide$/ }, () => ({ modules: ['main.js'] }))
      build.onHotUpdate({ filter: /\.all$/ }, () => ({ reload: true }))
    },
  }
  const project = createProject(t, { 'main.js': `export { default } from './a.parts'`, 'a.parts': '', 'a.txt': 'one' })
  const { session, change } = await openSession(t, project, { entryPoints: ['main.js'], plugins: [plugin] })
  t.match(await change({ 'a.txt': 'two' }), [{ changed: ['part:part'] }])
  t.equal((await registryOn(session).run('main.js')).default, 'two')
  t.match(await change({ 'x.wide': '' }), [{ changed: ['main.js'] }])
  t.same(await change({ 'x.all': '' }), [{ type: 'reload' }])
})
