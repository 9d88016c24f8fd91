import t from 'tap'
import { context, transform } from '../../dist/server/index.js'
import { bundleFiles, idsOf, reportsOf, runFiles } from './support.js'
import { createProject } from '../support/project.js'

t.test('define replaces globals alone, and never the target of an assignment with a constant', async t => {
  const files = {
    'main.js': `report(MODE, typeof window, app.name, (MODE => MODE)(1), ALIAS); app.name = 'b'; report(app['na' + 'me'])`,
  }
  const define = { MODE: '"fast"', window: 'undefined', 'app.name': '"a"', ALIAS: 'Math.PI' }
  t.same((await bundleFiles(t, files, { define })).run({ app: {} }), ['fast', 'undefined', 'a', 1, Math.PI, 'b'])
})

t.test('an object of define is one value for the whole bundle', async t => {
  const define = { 'app.flags': '{ "list": [] }' }
  const files = {
    'main.js': `import './a.cjs'; report(app.flags.list)`,
    'a.cjs': `app.flags.list.push(1); module.exports = 1`,
  }
  t.same(await runFiles(t, files, { define }), [[1]])
  t.same(reportsOf((await transform('report(app.flags === app.flags)', { define })).code), [true])
})

t.test('inject provides globals and their members, runs once and first, and leaves scripts as they were', async t => {
  const files = {
    'main.js': `import './sloppy.js'; import './strict.js'; report(version, env.mode, (version => version)(0))`,
    'sloppy.js': `with ({ a: version }) report(a); module.exports = 1`,
    'strict.js': `'use strict'; exports.a = version; report(function () { return this }())`,
    'shim.js': `report('shim'); export const version = 2; const mode = 'test'; export { mode as 'env.mode' }`,
  }
  t.same(await runFiles(t, files, { inject: ['shim.js'] }), ['shim', 2, undefined, 2, 'test', 0])
})

t.test('define can name an injected export, and a JSX factory can be one', async t => {
  const files = {
    'main.jsx': `report(process.cwd(), <p />)`,
    'shim.js': `export const fakeCwd = () => '/', h = tag => tag`,
  }
  t.same(await runFiles(t, files, { inject: ['shim.js'], define: { 'process.cwd': 'fakeCwd' }, jsxFactory: 'h' }), [
    '/',
    'p',
  ])
})

t.test('drop removes console calls with their arguments, debugger, and labelled statements', async t => {
  const source = `
    if (report) console.log(report('argument')); else debugger
    console.warn.call(console, 1)
    const log = console.log.bind(console)
    report(console.info(1), log(1), (console => console.log())({ log: () => 'own' }))
    DEV: { report('dev'); require('./missing') }
    KEPT: report('kept')`
  const { code, run } = await bundleFiles(
    t,
    { 'main.js': source },
    { drop: ['console', 'debugger'], dropLabels: ['DEV'] },
  )
  t.same(run({ console: null }), [undefined, undefined, 'own', 'kept'])
  t.notMatch(code, 'debugger')
})

t.test('an import of a computed path bundles every file that may match', async t => {
  const files = {
    'main.js': `
      const load = name => require('./locale/' + name + '.json').hello
      report(load('en'), load('deep/fr'), require('./pages/' + 'ab'[0]).default)
      const page = name => import(\`./pages/\${name}.js\`)
      report(page('a'), page('none').catch(error => error.message))`,
    'locale/en.json': '{ "hello": "hi" }',
    'locale/deep/fr.json': '{ "hello": "salut" }',
    'pages/a.js': 'export default "page a"',
    'pages/notes.md': '',
  }
  const [en, fr, required, page, missing] = await runFiles(t, files)
  t.same([en, fr, required, (await page).default], ['hi', 'salut', 'page a', 'page a'])
  t.match(await missing, './pages/none.js')
})

t.test('a file that starts to match is in the next build', async t => {
  const project = createProject(t, { 'main.js': `report(require('./parts/' + name + '.js'))` })
  const options = {
    absWorkingDir: project.root,
    entryPoints: ['main.js'],
    bundle: true,
    write: false,
    logLevel: 'silent',
  }
  const builder = await context(options)
  t.teardown(() => builder.dispose())
  t.same(idsOf((await builder.rebuild()).warnings), ['empty-glob'])
  project.write('parts/a.js', 'module.exports = 1')
  t.same(reportsOf((await builder.rebuild()).outputFiles[0].text, { name: 'a' }), [1])
})

t.test('a computed path keeps its query for plugins', async t => {
  const files = { 'main.js': 'report(require(`./${"a"}.txt?upper`))', 'a.txt': '' }
  const suffix = {
    name: 'suffix',
    setup: build => build.onLoad({ filter: /\.txt$/ }, args => ({ contents: args.suffix, loader: 'text' })),
  }
  t.same(await runFiles(t, files, { plugins: [suffix] }), ['?upper'])
})

t.test('inject works without bundle', async t => {
  const files = { 'main.js': 'report(version)', 'shim.js': 'export const version = 2' }
  t.same(await runFiles(t, files, { bundle: false, inject: ['shim.js'] }), [2])
})
