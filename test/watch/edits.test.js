import { execFile } from 'node:child_process'
import { mkdirSync, renameSync, statSync, symlinkSync, utimesSync } from 'node:fs'
import { promisify } from 'node:util'
import t from 'tap'
import { WORD_APP, listenToChannel, shows, startApp, startProject, visit, word } from '../server/support.js'
import { openApp } from '../support/app.js'
import { createProject } from '../support/project.js'
import { takingAtMost } from '../support/time.js'
import { SAVES } from './operations.js'

const from = path => `export { default } from '${path}'\n`
const overlayOf = ({ page }) => page.locator('devsrv-overlay')

async function openWords(t, files, options) {
  const app = await startApp(t, files, options)
  const tab = await visit(t, app.url)
  await tab.shows('one')
  return { ...app, tab, channel: await listenToChannel(t, app.url) }
}

for (const poll of [false, 20]) {
  const how = poll ? 'polling' : 'events'

  t.test(`${how}: each way to save shows, with no error and no reload`, async t => {
    const app = await openWords(t, {}, { poll })
    for (const [name, save] of Object.entries(SAVES)) {
      await save(app.path('src/word.js'), word(name))
      await app.tab.shows(name)
      // A build for this save's last events must not meet the next save halfway.
      await app.get('/')
    }
    t.notMatch(JSON.stringify(app.channel.all), '"errors":[{')
    t.equal(app.tab.loads, 1)
  })

  t.test(`${how}: files and folders that go, come back and change their names`, async t => {
    const app = await openWords(t, { 'src/word.js': from('./a/b/leaf.js'), 'src/a/b/leaf.js': word('one') }, { poll })
    const rename = (before, after) => renameSync(app.path(before), app.path(after))
    async function story(value, fault, remedy) {
      fault()
      await overlayOf(app.tab).waitFor()
      remedy()
      await overlayOf(app.tab).waitFor({ state: 'detached' })
      await app.tab.shows(value)
    }
    await story(
      'two',
      () => app.remove('src/a/b/leaf.js'),
      () => app.write('src/a/b/leaf.js', word('two')),
    )
    await story(
      'three',
      () => app.remove('src/a'),
      () => app.write('src/a/b/leaf.js', word('three')),
    )
    await story(
      'three',
      () => rename('src/a', 'src/c'),
      () => app.write('src/word.js', from('./c/b/leaf.js')),
    )
    await story(
      'four',
      () => app.write('src/word.js', from('../x/y/z.js')),
      () => app.write('x/y/z.js', word('four')),
    )

    app.write('other/y/z.js', word('five'))
    rename('x', 'old')
    rename('other', 'x')
    await app.tab.shows('five')
    app.write('x/y/z.js', word('six'))
    await app.tab.shows('six')

    rename('x/y/z.js', 'x/y/Z.js')
    app.write('src/word.js', from('../x/y/Z.js'))
    app.write('x/y/Z.js', word('seven'))
    await app.tab.shows('seven')
    t.pass()
  })
}

t.test('a save that changes no bytes sends nothing, and one that keeps size and time is seen', async t => {
  const app = await openWords(t)
  for (const name of ['in place', 'rename over', 'truncate then write', 'backup and swap files']) {
    await SAVES[name](app.path('src/word.js'), word('one'))
    await app.get('/')
  }
  const { atime, mtime } = statSync(app.path('src/word.js'))
  app.write('src/word.js', word('two'))
  utimesSync(app.path('src/word.js'), atime, mtime)
  t.match(await app.channel.next('update'), { update: 1, code: /two/ })
  t.equal(app.channel.all.length, 1)
})

t.test('a save during a build, the first included', async t => {
  const overtake = { one: 'two', three: 'four' }
  const project = createProject(t, WORD_APP)
  const editor = {
    name: 'editor',
    setup: build =>
      build.onTransform({ filter: /word\.js$/ }, ({ contents }) => {
        const next = overtake[/"(.*)"/.exec(contents)[1]]
        if (next) project.write('src/word.js', word(next))
      }),
  }
  const tab = await visit(t, (await startProject(t, project, { plugins: [editor] })).url)
  await tab.shows('two')
  project.write('src/word.js', word('three'))
  await tab.shows('four')
  t.pass()
})

t.test('a burst whose first file is being compiled when the second is written is one update', async t => {
  let second
  const editor = { name: 'editor', setup: build => build.onStart(() => void second?.()) }
  const both = first => `import rest from './rest.js'\nexport default '${first}' + rest`
  const app = await openWords(t, { 'src/word.js': both('o'), 'src/rest.js': word('ne') }, { plugins: [editor] })
  second = () => {
    second = undefined
    app.write('src/rest.js', word('wo'))
  }
  app.write('src/word.js', both('t'))
  await app.tab.shows('two')
  t.same((await app.channel.next('update')).changed, ['src/word.js', 'src/rest.js'])
  t.equal(app.channel.all.length, 1)
})

t.test('a save that has only truncated the file when the build reads it', async t => {
  let interrupt
  const editor = { name: 'editor', setup: build => build.onStart(() => void interrupt?.()) }
  const app = await openWords(t, {}, { plugins: [editor] })
  interrupt = () => {
    interrupt = undefined
    return SAVES['truncate then write'](app.path('src/word.js'), word('three'))
  }
  app.write('src/word.js', word('two'))
  await app.tab.shows('three')
  t.notMatch(JSON.stringify(app.channel.all), '"errors":[{')
})

t.test('a branch switch that touches 1,000 files is one update', async t => {
  const names = Array.from({ length: 1000 }, (_, n) => `d${n % 20}/f${n}.js`)
  const imports = names.map((name, n) => `import v${n} from './${name}'\n`).join('')
  const all = `${imports}export default [...new Set([${names.map((_, n) => `v${n}`)}])].join()`
  const project = createProject(t, { ...WORD_APP, 'src/word.js': all })
  const settings = [
    'user.name=test',
    'user.email=test@example.invalid',
    'commit.gpgsign=false',
    'maintenance.auto=false',
  ].flatMap(setting => ['-c', setting])
  const git = line => promisify(execFile)('git', [...settings, ...line.split(' ')], { cwd: project.root })
  await git('init -q')
  for (const branch of ['two', 'one']) {
    for (const name of names) project.write(`src/${name}`, word(branch))
    for (const line of [`checkout -qb ${branch}`, 'add .', `commit -qm ${branch}`]) await git(line)
  }
  const app = await startProject(t, project)
  const tab = await visit(t, app.url)
  await tab.shows('one')
  const channel = await listenToChannel(t, app.url)
  // The watcher waits for git for five seconds at most.
  await takingAtMost(2000, () => git('checkout -q two'))
  await tab.shows('two')
  t.equal((await channel.next('update')).changed.length, 1000)

  for (const name of names) project.write(`src/${name}`, word('three'))
  await tab.shows('three')
  t.equal((await channel.next('update')).changed.length, 1000, 'and so is a burst without git')
  t.equal(channel.all.length, 2)
})

t.test('a linked workspace package', async t => {
  const project = createProject(t, {
    ...WORD_APP,
    'src/word.js': from('words'),
    '../packages/words/package.json': '{ "main": "lib/index.js" }',
    '../packages/words/lib/index.js': word('one'),
  })
  mkdirSync(project.path('node_modules'))
  symlinkSync(project.path('../packages/words'), project.path('node_modules/words'), 'junction')
  const tab = await visit(t, (await startProject(t, project)).url)
  await tab.shows('one')
  project.write('../packages/words/lib/index.js', word('two'))
  await tab.shows('two')
  project.remove('../packages/words/lib')
  await overlayOf(tab).waitFor()
  project.write('../packages/words/lib/index.js', word('three'))
  await tab.shows('three')
  t.pass()
})

for (const poll of [false, 20]) {
  t.test(`npm install while running${poll ? ', with polling' : ''}`, async t => {
    const app = await openWords(t, { 'package.json': '{}' }, { poll })
    async function install(version, value) {
      app.write(
        `../v${version}/package.json`,
        JSON.stringify({ name: '@a/words', version: `${version}.0.0`, main: 'lib/a.js' }),
      )
      app.write(`../v${version}/lib/a.js`, word(value))
      const flags = ['--install-links', '--offline', '--no-audit', '--no-fund', `--cache=${app.path('../cache')}`]
      await promisify(execFile)('npm', ['install', `../v${version}`, ...flags], {
        cwd: app.root,
        shell: process.platform === 'win32',
      })
    }
    app.write('src/word.js', from('@a/words'))
    await overlayOf(app.tab).waitFor()
    await install(1, 'two')
    await app.tab.shows('two')
    await install(2, 'three')
    await app.tab.shows('three')
    t.pass()
  })
}

t.test('a changed tsconfig', async t => {
  const paths = file => JSON.stringify({ compilerOptions: { paths: { word: [file] } } })
  const app = await openWords(t, {
    'src/word.js': from('word'),
    'src/a.js': word('one'),
    'src/b.js': word('two'),
    'tsconfig.json': '{ "extends": "./config/base.json" }',
    'config/base.json': paths('../src/a.js'),
  })
  app.write('config/base.json', paths('../src/b.js'))
  await app.tab.shows('two')
  app.write('tsconfig.json', paths('./src/a.js'))
  await app.tab.shows('one')
  t.pass()
})

t.test('out of watches, it says what to do and polls', async t => {
  const exhaust = `require('fs').watch = () => { throw Object.assign(new Error('full'), { code: 'ENOSPC' }) }
require('module').syncBuiltinESMExports()`
  const preload = createProject(t, { 'exhaust.cjs': exhaust }).path('exhaust.cjs')
  const app = await openApp(t, WORD_APP, { env: { NODE_OPTIONS: `--require ${JSON.stringify(preload)}` } })
  await app.terminal.waitFor(/run out of file watches[^]*Raise the limit with ".+", or start with "--poll"/)
  await shows(app.page, 'one')
  app.write('src/word.js', word('two'))
  await shows(app.page, 'two')
  t.equal(app.terminal.output.split('out-of-watches').length, 2)
})
