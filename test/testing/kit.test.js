import { existsSync } from 'node:fs'
import MagicString from 'magic-string'
import t from 'tap'
import { createKit } from 'devsrv/testing'
import { originalPosition } from '../../dist/bundler/index.js'
import { globalsPlugin } from '../../dist/plugins/globals.js'
import { pluginOf } from '../support/bundle.js'

const PAGE = '<!doctype html><head></head><body><script type="module" src="./main.js"></script></body>'

const prepending = line =>
  pluginOf(build =>
    build.onTransform({ filter: /main\.js$/ }, ({ contents, path }) => {
      const text = new MagicString(contents).prepend(`${line}\n`)
      return { contents: text.toString(), map: text.generateMap({ source: path, hires: true }) }
    }),
  )

t.test('two transforms work on one file, and their maps are composed', async t => {
  const files = { 'main.js': 'export const sum = a + b' }
  const kit = createKit([prepending('const a = 1'), prepending('const b = 2')], files, { sourcemap: true })
  const { contents, map } = await kit.transform('main.js')
  t.equal(contents, 'const b = 2\nconst a = 1\nexport const sum = a + b')
  t.match(originalPosition(map, 2, 13), { line: 0, column: 13 })
  t.equal((await kit.run()).sum, 3)

  const { outputs } = await kit.build()
  t.same(JSON.parse(outputs['main.js.map']).sourcesContent, [files['main.js']])
  const lines = outputs['main.js'].split('\n')
  const line = lines.findIndex(text => text.includes('sum ='))
  t.match(originalPosition(JSON.parse(outputs['main.js.map']), line, lines[line].indexOf('sum')), {
    line: 0,
    column: 13,
  })
})

t.test('a hook that fails alone is thrown, and traced', async t => {
  const kit = createKit(
    pluginOf(build => build.onLoad({ filter: /./, namespace: 'n' }, () => Promise.reject(new Error('no')))),
  )
  await t.rejects(kit.load('x', { namespace: 'n' }), { errors: [{ text: 'no', pluginName: 'probe' }] })
  t.match(kit.trace, [
    { plugin: 'probe', hook: 'setup' },
    { hook: 'onLoad', args: { path: 'x' }, error: { message: 'no' }, milliseconds: Number },
  ])
})

t.test('run() handles chunks, top-level await and installed packages', async t => {
  const files = {
    'main.js': 'import names from "classnames"; export const v = names("a", (await import("./lazy.js")).b)',
    'lazy.js': 'export const b = "b"',
  }
  const kit = createKit([], files, { splitting: true, external: ['classnames'] })
  t.equal((await kit.run()).v, 'a b')
  await kit.edit('lazy.js', text => text.replace('"b"', '"c"'))
  t.equal((await kit.run()).v, 'a c')
})

t.test('an edit tells what a page would do', async t => {
  const kit = createKit([], {
    'main.js': 'import "./a.js"',
    'a.js': 'import "./b.js"; import.meta.hot?.accept()',
    'b.js': '',
  })
  t.match(await kit.edit('b.js', 'f()'), { page: 'update', rebuilt: ['b.js'] })
  t.match(await kit.edit('b.js', 'f('), { page: 'error', errors: [{ location: { file: 'b.js' } }] })
  t.match(await kit.edit('b.js', 'g()'), { page: 'update' })
  t.match(await kit.edit('unused.js', ''), { page: 'nothing' })
  t.match(await kit.edit('main.js', text => `${text}; h()`), { page: 'reload', reloadChain: ['main.js'] })
  t.match(await kit.edit('b.js', null), { page: 'error' })
  await t.rejects(kit.edit('../outside.js', ''), /outside/)
})

t.test('onHotUpdate narrows and widens an update', async t => {
  const plugin = pluginOf(build => {
    build.onHotUpdate({ filter: /quiet\.js$/ }, () => ({ modules: [] }))
    build.onHotUpdate({ filter: /\.txt$/ }, () => ({ modules: ['view.js'] }))
  })
  const files = {
    'main.js': 'import "./view.js"; import "./quiet.js"',
    'view.js': 'import.meta.hot?.accept()',
    'quiet.js': '',
  }
  const kit = createKit(plugin, files)
  t.match(await kit.edit('quiet.js', 'f()'), { page: 'nothing' })
  t.match(await kit.edit('data.txt', 'x'), { page: 'update', rebuilt: ['view.js'] })
})

t.test('routes and events work with no port', async t => {
  const plugin = pluginOf(build => {
    build.onServer(server => server.get('/ping', () => ({ hot: build.hot })))
    build.channel.on('ask', data => build.channel.send('answer', data + 1))
  })
  const kit = createKit(plugin, { 'main.js': '' })
  t.same((await kit.request('/ping')).json(), { hot: true })
  await kit.send('ask', 1)
  t.same(kit.events, [{ event: 'answer', data: 2 }])
})

t.test('emitFile, addEntryPoint and onHtml work in a build and under start', async t => {
  const plugin = pluginOf(build => {
    build.addEntryPoint('extra.js')
    build.onHtml({ filter: /./ }, ({ html, references }) => {
      const { url } = references.find(({ source }) => source === 'main.js')
      const list = build.emitFile({ path: 'scripts.txt', contents: url })
      return {
        html: html.replace('<body>', '<body class="x">'),
        tags: [{ tag: 'meta', attrs: { name: 'list', content: list } }],
      }
    })
  })
  const kit = createKit(plugin, { 'index.html': PAGE, 'main.js': 'console.log(1)', 'extra.js': 'console.log("extra")' })
  const { outputs } = await kit.build()
  t.match(outputs['index.html'], /<meta name="list" content="scripts.txt">[^]*<body class="x">/)
  t.match(outputs['scripts.txt'], /^\/assets\/main-\w+\.js$/)
  t.ok(outputs[outputs['scripts.txt'].slice(1)], 'the hook saw the hashed name')
  t.ok(Object.values(outputs).some(text => text.includes('extra')))

  t.match(await kit.served('index.html'), /<meta name="list" content="scripts.txt">[^]*<body class="x">/)
  t.match(await kit.served('scripts.txt'), 'main.js')
  t.ok(await kit.served('extra.js'))
})

t.test('the globals plugin claims its packages and no others', async t => {
  const kit = createKit(globalsPlugin, { 'main.js': 'export { PI } from "math"' }, { globals: { math: 'Math' } })
  t.match(await kit.resolve('math'), { namespace: 'global' })
  t.equal(await kit.resolve('math/trig'), undefined)
  t.equal((await kit.run()).PI, Math.PI)
})

t.test('close() disposes of the plugins and removes the files', async t => {
  let disposed = 0
  const kit = createKit(
    pluginOf(build => build.onDispose(() => disposed++)),
    { 'main.js': '' },
  )
  await kit.build()
  await kit.close()
  t.equal(disposed, 1)
  t.notOk(existsSync(kit.path()))
})
