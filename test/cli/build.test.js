import { execFileSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import t from 'tap'
import { globSync } from 'tinyglobby'
import { runCli, spawnCli } from '../support/cli.js'
import { createProject } from '../support/project.js'

const APP = {
  'index.html':
    '<link rel="icon" href="icon.svg"><a href="/docs/">Docs</a><script type="module" src="src/main.js"></script>',
  'docs/index.html': '<script type="module" src="../src/docs.js"></script>',
  'coverage/index.html': 'Not linked, so not a page',
  'icon.svg': '<svg/>',
  'public/.well-known/a b.txt': 'kept',
  'public/.env': 'SECRET=1',
  'public/index.html': 'left over',
  'src/main.js': `import './main.css'; import { shared } from './shared.js'
    if (import.meta.hot) console.log('only in development')
    const aLongLocalName = shared(); console.log(aLongLocalName, aLongLocalName); import('./lazy.js')`,
  'src/main.css': 'a { color: red }',
  'src/docs.js': `import { shared } from './shared.js'; console.log(shared())`,
  'src/shared.js': `export const shared = () => Math.random() + ${JSON.stringify('x'.repeat(30_000))}`,
  'src/lazy.js': 'console.log("lazy")',
}

const listing = (project, folder = 'dist') => globSync('**', { cwd: project.path(folder), dot: true }).sort()
const snapshot = project => listing(project).map(name => [name, project.read(`dist/${name}`)])

t.test('an app becomes dist/', async t => {
  const project = createProject(t, APP)
  const { code, output } = await runCli(t, project.root, ['build', '--base=https://example.com/v1/'])
  t.equal(code, 0, output)
  const files = listing(project)
  t.same(
    files.filter(name => !name.startsWith('assets/')),
    ['.well-known/a b.txt', 'docs/index.html', 'index.html'],
  )
  const page = project.read('dist/index.html')
  for (const pattern of [/icon-\w+\.svg/, /main-\w+\.js/, /rel="stylesheet"/, /rel="modulepreload"/])
    t.match(page, pattern)
  const urls = page.match(/(?<=https:\/\/example\.com\/v1\/)[^"]+/g)
  t.same(urls.filter(url => files.includes(url)).length, 4, 'each URL is a file')
  t.notMatch(project.read(`dist/${urls.find(url => /main-\w+\.js/.test(url))}`), /aLongLocalName|only in development/)
  t.match(output, 'index.html', 'the sizes are listed')

  project.write('dist/notes.txt', 'mine')
  const before = snapshot(project)
  project.write('src/lazy.js', '(')
  t.match(await runCli(t, project.root, ['build']), { code: 1, output: /src\/lazy\.js:1/ })
  t.same(snapshot(project), before, 'a failed build changes nothing')

  project.write('src/lazy.js', 'console.log("changed")')
  await runCli(t, project.root, ['build'])
  t.equal(listing(project).length, before.length, 'old outputs go')
  t.equal(project.read('dist/notes.txt'), 'mine', 'other files stay')
})

t.test('a backend gets a manifest', async t => {
  const project = createProject(t, APP)
  const { code, output } = await runCli(t, project.root, [
    'build',
    'src/main.js',
    'src/docs.js',
    '--manifest',
    '--outdir=static',
  ])
  t.equal(code, 0, output)
  const manifest = JSON.parse(project.read('static/.devsrv/manifest.json'))
  const main = manifest['src/main.js']
  t.match(main, { isEntry: true, file: /^assets\/main-\w+\.js$/, css: [/\.css$/], dynamicImports: ['src/lazy.js'] })
  t.same(manifest['src/docs.js'].imports, main.imports)
  t.match(manifest['src/lazy.js'], { isDynamicEntry: true })
  for (const file of [main.file, ...main.css, manifest[main.imports[0]].file])
    t.ok(existsSync(project.path(`static/${file}`)), file)
})

t.test('entry files are bundled as a library or a program', async t => {
  const project = createProject(t, {
    'cli.ts': 'import { sep } from "node:path"; import n from "./n"; console.log(n, sep.length)',
    'n.ts': 'export default 42',
  })
  t.match(await runCli(t, project.root, ['build', 'cli.ts', '--platform=node']), { code: 0 })
  t.equal(execFileSync(process.execPath, [project.path('dist/cli.js')], { encoding: 'utf8', env: {} }), '42 1\n')
  await runCli(t, project.root, ['build', 'n.ts', '--format=esm', '--outfile=lib/n.mjs'])
  t.same(listing(project, 'lib'), ['n.mjs'])
})

t.test('mistakes are named, and sources are safe', async t => {
  const project = createProject(t, { 'index.html': '<p>%MODE%' })
  t.match(await runCli(t, project.root, ['build', '--outdir=.']), { code: 1, output: /overwrites-input/ })
  t.equal(project.read('index.html'), '<p>%MODE%')
  t.match(await runCli(t, project.root, ['build', '--bsae=/a/']), { code: 1, output: /--base/ })
  project.remove('index.html')
  t.match(await runCli(t, project.root, ['build']), { code: 1, output: /index\.html/ })
})

t.test('--watch builds again', async t => {
  const project = createProject(t, {
    'index.html': '<script type="module" src="a.js"></script>',
    'a.js': 'console.log(1)',
  })
  const terminal = spawnCli(t, project.root, ['build', '--watch'])
  await terminal.waitFor(/finished|index\.html/i)
  project.save('a.js', 'console.log(')
  await terminal.waitFor('a.js:1')
  t.pass()
})
