import { existsSync, readdirSync, readFileSync, symlinkSync, unwatchFile, watchFile } from 'node:fs'
import t from 'tap'
import { createHotSession } from '../../dist/bundler/index.js'
import { glob } from '../../dist/plugins/glob/glob.js'
import { html } from '../../dist/plugins/index.js'
import { openProject, styleOf } from '../support/app.js'
import { createProject } from '../support/project.js'

t.jobs = 4

const FOLDER = 'node_modules/.cache/devsrv/visit'
const PADDING = `// ${'x'.repeat(30_000)}\n`

/** Settles when the stored visit is next written with `text` in it: on a slow machine, a visit is saved in steps. */
function nextSave({ path }, text = '') {
  const file = path(`${FOLDER}/index.segment`)
  const isSaved = () => existsSync(file) && readFileSync(file).includes(text)
  return new Promise(done => watchFile(file, { interval: 20 }, () => isSaved() && done(unwatchFile(file))))
}

/** Under `GATED`, the scan stands still until a line is typed. devsrv cannot know that `TINT` is read. */
const APP = {
  'index.html': `<!doctype html><link rel="stylesheet" href="linked.css"><p id="out"></p><p id="lazy"></p><script type="module" src="main.js"></script>`,
  'main.js': `import './sheet.css'; import './word.js'; import('./lazy.js')\n${PADDING}`,
  'word.js': `out.textContent = 'first'; import.meta.hot.accept()`,
  'lazy.js': `lazy.textContent = 'lazy one'; import.meta.hot.accept()`,
  'sheet.css': '#out { color: TINT }',
  'linked.css': '#out { width: 7px; background: SHADE }',
  'public/data.txt': 'public',
  'postcss.config.cjs': `const gate = process.env.GATED && new Promise(open => process.stdin.once('data', open))
    module.exports = { plugins: [{ postcssPlugin: 'gate', async Once(root) {
      await gate
      root.walkDecls(one => void (one.value = one.value.replace(/TINT|SHADE/, name => process.env[name] ?? 'red')))
    } }] }`,
}

async function visited(t, files) {
  const project = createProject(t, { ...APP, ...files }, { name: 'mon été' })
  const saved = nextSave(project, 'load.js?')
  const first = await openProject(t, project)
  await first.page.getByText('lazy one').waitFor()
  await saved
  return { project, first }
}

async function reopen(t, { project, first }, env, path) {
  await first.page.close()
  await first.terminal.stop()
  const app = await openProject(t, project, { env: { GATED: '1', ...env }, path })
  await app.page.getByText('lazy one').waitFor()
  t.notMatch(app.terminal.output, /ready/, 'the app runs ahead of the scan')
  const finishScan = () => (app.terminal.child.stdin.write('\n'), app.terminal.waitFor('ready'))
  return Object.assign(app, { finishScan })
}

t.test('an unchanged app runs ahead of the scan, and then takes edits', async t => {
  const app = await reopen(t, await visited(t), {}, 'some/../route')
  t.equal(await styleOf(app.page, '#out', 'width'), '7px')
  t.equal(await app.page.evaluate(() => fetch('/data.txt').then(response => response.text())), 'public')
  await app.finishScan()
  app.edit('lazy.js', text => text.replace('one', 'two'))
  await app.page.getByText('lazy two').waitFor()
  t.same([app.reloads, app.errors, app.terminal.output.match(/ (update|reload) /g)], [0, [], [' update ']])
})

t.test('it is the app as last edited', async t => {
  const before = await visited(t)
  const saved = nextSave(before.project)
  before.first.write('added.js', `export default 'second'`)
  before.first.write('word.js', `import word from './added.js'; out.textContent = word; import.meta.hot.accept()`)
  await before.first.page.getByText('second').waitFor()
  await saved
  const app = await reopen(t, before)
  t.equal(await app.page.textContent('#out'), 'second')
  await app.finishScan()
  app.edit('added.js', text => text.replace('second', 'third'))
  await app.page.getByText('third').waitFor()
  t.same([app.reloads, app.terminal.output.match(/ (update|reload) /g)], [0, [' update ']])
  const labels = readdirSync(app.path(FOLDER)).map(name => name.replace(/-\w+\.js.*/, ''))
  t.same(labels, [...new Set(labels)], 'a pack that was replaced is gone')
})

t.test('what the scan finds to differ arrives as an update', async t => {
  const app = await reopen(t, await visited(t), { TINT: 'rgb(1, 2, 3)' })
  app.edit('lazy.js', text => text.replace('one', 'two'))
  await app.finishScan()
  await app.page.getByText('lazy two').waitFor()
  await app.page.waitForFunction(() => getComputedStyle(document.querySelector('#out')).color === 'rgb(1, 2, 3)')
  t.equal(app.reloads, 0)
})

t.test('or as a reload, where no module holds it', async t => {
  const app = await reopen(t, await visited(t), { SHADE: 'rgb(4, 5, 6)' })
  const reloaded = app.page.waitForEvent('load')
  await app.finishScan()
  await reloaded
  t.equal(await styleOf(app.page, '#out', 'background-color'), 'rgb(4, 5, 6)')
})

t.test('an error that the app throws ahead of the scan is traced to its source', async t => {
  const files = { 'word.js': `\n\nif (location.search) setTimeout(() => { throw new Error('early') })` }
  const app = await reopen(t, await visited(t, files), {}, '?fail')
  await app.finishScan()
  t.ok(await app.terminal.waitFor(/word\.js:3/))
})

t.test("a plugin of the user's runs before any page does", async t => {
  const config = `export default { plugins: [{ name: 'own', setup() {} }] }`
  const { project, first } = await visited(t)
  project.write('devsrv.config.js', config)
  await first.terminal.waitFor('restart')
  await first.terminal.stop()
  const { page } = await openProject(t, project, { env: { TINT: 'rgb(1, 2, 3)' } })
  t.equal(await styleOf(page, '#out', 'color'), 'rgb(1, 2, 3)')
})

const SOURCES = {
  'index.html': `<!doctype html><script type="module" src="src/main.js"></script>`,
  'src/main.js': `import './a'; import 'lib'; import 'linked'; import.meta.glob('../routes/*.js')\n${PADDING}`,
  'src/a.js': 'console.log(1)',
  'routes/one.js': '',
  'tsconfig.json': '{}',
  'node_modules/lib/package.json': '{ "main": "index.js" }',
  'node_modules/lib/index.js': 'console.log(1)',
  'node_modules/lib/other.js': '',
  'old/index.js': '',
  'new/index.js': '',
}

const link = ({ path }, to) => symlinkSync(path(to), path('node_modules/linked'), 'junction')
const CHANGES = {
  nothing: () => {},
  'an edit of the same length': ({ write }) => write('src/a.js', 'console.log(2)'),
  'a removed file': ({ remove }) => remove('src/a.js'),
  'a file that takes the place of another': ({ write }) => write('src/a.ts', ''),
  'a new match of a glob': ({ write }) => write('routes/two.js', ''),
  'an edited package': ({ write }) => write('node_modules/lib/index.js', 'console.log(2)'),
  'an edited manifest': ({ write }) => write('node_modules/lib/package.json', '{ "main": "other.js" }'),
  'a nearer package': ({ write }) => write('src/node_modules/lib/index.js', ''),
  'a link that leads elsewhere': project => (project.remove('node_modules/linked'), link(project, 'new')),
  'an edited tsconfig': ({ write }) => write('tsconfig.json', '{ "compilerOptions": {} }'),
  'an edited page': ({ edit }) => edit('index.html', text => `${text}<p>`),
  'a damaged pack': ({ path, edit }) => edit(`${FOLDER}/${readdirSync(path(FOLDER))[0]}`, text => `x${text.slice(1)}`),
  'a damaged index': ({ write }) => write(`${FOLDER}/index.segment`, 'x'),
  'another option': (_, options) => (options.define = { a: '1' }),
  'another alias': (_, options) => (options.alias = { lib: './old/index.js' }),
  'another key': (_, __, hot) => (hot.replayKey = 'other'),
}

t.test('any change between two sessions is noticed before a page is served', async t => {
  const replays = async change => {
    const project = createProject(t, SOURCES, { packages: false })
    link(project, 'old')
    const options = { absWorkingDir: project.root, entryPoints: ['index.html'], bundle: true, cache: true }
    const hot = { base: '/', transport: 'sse', replayKey: 'key' }
    const open = () => createHotSession({ ...options, plugins: [html(), glob()] }, hot)
    const [saved, first] = [nextSave(project), await open()]
    await first.output('index.html')
    await saved
    await first.close()
    change(project, options, hot)
    const second = await open()
    const replayed = second.replayed('index.html', new URLSearchParams())
    await second.close()
    return replayed !== undefined
  }
  const outcomes = await Promise.all(Object.values(CHANGES).map(replays))
  t.same(
    Object.keys(CHANGES).filter((_, index) => outcomes[index]),
    ['nothing'],
  )
})
