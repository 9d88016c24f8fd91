import { html } from 'devsrv/plugins'
import { createKit } from 'devsrv/testing'
import t from 'tap'
import { createReactApp } from '../../dist/plugins/create-react-app.js'
import { dedupe } from '../../dist/plugins/dedupe.js'
import { env } from '../../dist/plugins/env/env.js'
import { manifest } from '../../dist/plugins/manifest.js'
import { publicFiles } from '../../dist/plugins/public-files.js'
import { rootPaths } from '../../dist/plugins/root-paths.js'

function open(t, ...args) {
  const kit = createKit(...args)
  t.teardown(() => kit.close())
  return kit
}

t.test('html: a page loads as its references, and an inline module in its place', async t => {
  const kit = open(t, html(), {
    'main.js': '',
    'a.css': '',
    'page.html': '<link rel=stylesheet href=a.css>\n<script type=module>go()</script>',
  })
  const { loader, references } = await kit.load('page.html')
  t.equal(loader, 'html')
  t.match(references, [{ path: './a.css', as: 'style' }, { as: 'module' }])
  t.equal((await kit.load('page.html', { suffix: references[1].path })).contents, `\n${' '.repeat(20)}go()`)
})

t.test('html: an imported file is no page', async t => {
  const files = { 'main.js': 'export { default } from "./row.html"', 'row.html': '<img src="%SRC%">' }
  t.equal((await open(t, html(), files, { loader: { '.html': 'text' } }).run()).default, '<img src="%SRC%">')
})

t.test('html: a page reloads for all that it names, but for stylesheets', async t => {
  const kit = open(t, [], {
    'index.html': '<link rel=stylesheet href=a.css><link rel=manifest href=app.json><img src=a.png>',
    'a.css': 'a { color: red }',
    'a.png': 'one',
    'app.json': '{ "name": "One" }',
  })
  const served = async pattern => kit.served(pattern.exec(await kit.served('index.html'))[1])
  t.match(await kit.served('index.html'), 'src="/@devsrv/client.js"')
  t.equal((await kit.edit('a.css', 'a { color: blue }')).page, 'update')
  t.equal((await kit.edit('a.png', 'two')).page, 'reload')
  t.equal(await served(/<img src="\/(.*?)"/), 'two')
  await kit.edit('app.json', '{ "name": "Two" }')
  t.equal(await served(/manifest href="\/(.*?)"/), '{"name":"Two"}')
  t.match(await kit.edit('a.png', null), { errors: { length: 0 }, warnings: [{ id: 'missing-page-file' }] })
  await kit.edit('public/a.png', 'public')
  t.match(await kit.served('index.html'), '<img src="/a.png">')
})

t.test("env: names, whole objects, and the user's own define", async t => {
  const plugin = env({ meta: { A: '"</script>', 'B-C': 'dash', DEV: false }, process: { A: 'a' } })
  const code = `export const found = [import.meta.env.A, import.meta.env['B-C'], import.meta.env.DEV, process.env.HOME, { ...process.env }]`
  const kit = open(t, plugin, { 'main.js': code }, { define: { 'import.meta.env.DEV': '1' } })
  t.strictSame((await kit.run()).found, ['"</script>', 'dash', 1, undefined, { A: 'a' }])
})

t.test('root paths: sources, public files, and what is neither', async t => {
  const kit = open(t, rootPaths({ publicDir: 'public', base: '/app/' }), {
    'src/main.js': `import './a.css'
      export { default as word } from '/src/word'
      export { default as url } from '/a%20b.png'
      export { default as data } from '/data.json'`,
    'src/word.js': 'export default "word"',
    'src/a.css': 'a { background: url(/a%20b.png#x), url(/api/image) }',
    'public/a b.png': '',
    'public/data.json': '[1]',
  })
  t.same(await kit.run(), { word: 'word', url: '/app/a%20b.png', data: [1] })
  const { outputs, warnings } = await kit.build()
  t.match(outputs['main.css'], /\/app\/a%20b\.png#x.*\/api\/image/s)
  t.match(warnings, [{ id: 'missing-page-file', location: { file: 'src/a.css' } }])
})

t.test("dedupe: the app's copy, or the nearest if it has none", async t => {
  const kit = open(t, dedupe(['one.js', 'two']), {
    'main.js': 'export * from "lib"',
    'node_modules/lib/index.js': 'export * from "one.js"; export * from "two"',
    'node_modules/lib/node_modules/one.js/index.js': 'export const one = "nested"',
    'node_modules/lib/node_modules/two/index.js': 'export const two = "nested"',
    'node_modules/one.js/index.js': 'export const one = "app"',
  })
  t.same(await kit.run(), { one: 'app', two: 'nested' })
})

t.test('create-react-app: JSX in sources but not in packages', async t => {
  const kit = open(t, createReactApp(), { 'src/a.js': '', 'node_modules/b/index.js': '', 'src/c.md': '' })
  const loaderOf = async path => (await kit.transform(path)).loader
  t.same(
    [await loaderOf('src/a.js'), await loaderOf('node_modules/b/index.js'), await loaderOf('src/c.md')],
    ['jsx', 'js', 'file'],
  )
})

t.test('globals: an import reads the global, and a missing one is named', async t => {
  const files = { 'main.js': 'export { max } from "math"' }
  t.equal((await open(t, [], files, { globals: { math: 'Math' } }).run()).max, Math.max)
  await t.rejects(open(t, [], files, { globals: { math: 'No.Such' } }).run(), /"No\.Such"/)
})

/** A plugin that needs absolute paths, which are known only once the kit has a folder. */
const later = create => ({ name: 'later', setup: build => create().setup(build) })

t.test('public files: all are copied but pages and secrets', async t => {
  const plugin = later(() =>
    publicFiles({ publicDir: kit.path('public'), outdir: kit.path('dist'), pages: ['a.html'] }),
  )
  const kit = open(t, plugin, { 'main.js': '', 'public/b/c.txt': 'c', 'public/a.html': '', 'public/.env': '' })
  const { outputs } = await kit.build()
  t.same(Object.keys(outputs), ['main.js', 'b/c.txt'])
  t.equal(outputs['b/c.txt'], 'c')
})

t.test('manifest: each entry leads to its outputs', async t => {
  const plugin = later(() => manifest({ root: kit.path(), outdir: kit.path('dist'), name: 'manifest.json' }))
  const files = { 'main.js': 'import "./a.css"; import("./lazy.js")', 'a.css': 'a { top: 0 }', 'lazy.js': 'go()' }
  const kit = open(t, plugin, files, { splitting: true })
  const { outputs } = await kit.build()
  const written = JSON.parse(outputs['manifest.json'])
  t.match(written['main.js'], { file: 'main.js', isEntry: true, css: [/^main-\w+\.css$/], dynamicImports: ['lazy.js'] })
  t.match(outputs[written['lazy.js'].file], 'go()')
})
