import { EventEmitter, once } from 'node:events'
import { readFileSync } from 'node:fs'
import t from 'tap'
import * as devsrv from 'devsrv'
import { buildOnce } from '../../dist/bundler/index.js'
import { createBuildProject, exportsOf, failureOf, pluginOf } from '../support/bundle.js'

const FILES = { 'main.js': 'export { default as v } from "./v.js"', 'v.js': 'export default "disk"' }

function buildWith(t, setup, { files = FILES, ...options } = {}) {
  const plugins = [setup].flat().map(each => (typeof each === 'function' ? pluginOf(each) : each))
  return createBuildProject(t, files).build({ entryPoints: ['main.js'], write: false, plugins, ...options })
}

const valueOf = result => exportsOf(result.outputFiles[0].text).v

t.test('an async setup may change the options, and has the whole API', async t => {
  const result = await buildWith(t, async build => {
    const { code } = await build.esbuild.transform('export default V as string', { loader: 'ts' })
    t.equal(build.esbuild.version, devsrv.version)
    build.initialOptions.define = { V: '"set up"' }
    build.onLoad({ filter: /v\.js$/ }, () => ({ contents: code }))
  })
  t.equal(valueOf(result), 'set up')
  const broken = buildWith(t, build => void (build.initialOptions.format = 'umd'))
  t.match((await failureOf(broken)).errors, [{ id: 'invalid-option' }])
})

t.test('what onResolve returns reaches onLoad, and what that returns reaches its imports', async t => {
  const seen = []
  const files = { 'main.js': 'export { default as v } from "data" with { as: "x" }', 'lib/v.js': 'module.exports = 7' }
  const result = await buildWith(
    t,
    build => {
      build.onResolve({ filter: /./ }, ({ path, kind, pluginData }) => void seen.push([path, kind, pluginData]))
      build.onResolve({ filter: /^data$/ }, () => ({ path: 'p', namespace: 'n', suffix: '?s', pluginData: 1 }))
      build.onLoad({ filter: /./, namespace: 'n' }, args => {
        t.same(args, { path: 'p', namespace: 'n', suffix: '?s', pluginData: 1, with: { as: 'x' } })
        return { contents: 'export default require("./v")', resolveDir: 'lib', pluginData: 2 }
      })
    },
    { files },
  )
  t.equal(valueOf(result), 7)
  t.same(seen, [
    ['./main.js', 'entry-point', undefined],
    ['data', 'import-statement', undefined],
    ['./v', 'require-call', 2],
  ])
})

t.test('sideEffects: false lets an unused import go', async t => {
  const result = await buildWith(
    t,
    build => {
      build.onResolve({ filter: /^loud$/ }, ({ path }) => ({ path, namespace: 'n', sideEffects: false }))
      build.onLoad({ filter: /./, namespace: 'n' }, () => ({ contents: 'export let x; throw 1' }))
    },
    { files: { 'main.js': 'import { x } from "loud"; export const v = 1' } },
  )
  t.equal(valueOf(result), 1)
})

t.test('resolving an entry point elsewhere does not move its output', async t => {
  const project = createBuildProject(t, { 'pages/a/index.js': '', 'pages/b/index.js': '' })
  const plugin = pluginOf(build => {
    build.onResolve({ filter: /./ }, () => ({ path: 'shared', namespace: 'n' }))
    build.onLoad({ filter: /./ }, () => ({ contents: 'exports.v = 1' }))
  })
  await project.build({ entryPoints: ['pages/a/index.js', 'pages/b/index.js'], outdir: 'out', plugins: [plugin] })
  t.same(
    ['a', 'b'].map(name => exportsOf(project.read(`out/${name}/index.js`)).v),
    [1, 1],
  )
})

t.test('an external in the file namespace is imported relative to the output', async t => {
  const project = createBuildProject(t, { 'main.js': 'import "beside"' })
  const answer = { path: project.path('lib/beside.js'), external: true, namespace: 'file' }
  const plugins = [pluginOf(build => build.onResolve({ filter: /^beside$/ }, () => answer))]
  await project.build({ entryPoints: ['main.js'], outdir: 'out', plugins })
  t.match(project.read('out/main.js'), '"../lib/beside.js"')
})

t.test('stdin imports under the name of its sourcefile', async t => {
  const importers = []
  const setup = build =>
    build.onResolve({ filter: /./ }, args => (importers.push([args.namespace, args.importer]), { external: true }))
  for (const stdin of [{}, { sourcefile: 'in.js' }, { sourcefile: 'in.js', resolveDir: '.' }])
    await buildWith(t, setup, { entryPoints: [], stdin: { contents: 'import "x"', ...stdin } })
  t.match(importers, [
    [/^$/, '<stdin>'],
    [/^$/, /^in\.js$/],
    ['file', /project.in\.js$/],
  ])
})

t.test('build.resolve() works only while there is a build', async t => {
  let resolve
  await buildWith(t, async build => {
    resolve = build.resolve
    await t.rejects(resolve('./v', { kind: 'require-call' }), /until every plugin is set up/)
    build.onStart(async () => {
      t.match(await resolve('./v', { kind: 'require-call', resolveDir: '.' }), { path: /v\.js$/, namespace: 'file' })
      t.match(await resolve('./no', { kind: 'require-call', resolveDir: '.' }), { errors: [{ pluginName: 'probe' }] })
      await t.rejects(resolve('./v', { kind: 'require' }), /"options.kind" must be/)
      await t.rejects(resolve('./v'), /"options.kind" must be/)
    })
  })
  await t.rejects(resolve('./v', { kind: 'require-call' }), /once the build is over/)
})

t.test('a throw names the plugin, the hook, and the lines that threw and registered', async t => {
  const thrown = new Error('out of cheese')
  const setup = build => {
    build.onLoad({ filter: /v\.js$/ }, () => Promise.reject(thrown))
  }
  const [error] = (await failureOf(buildWith(t, setup))).errors
  t.match(error, {
    pluginName: 'probe',
    text: 'out of cheese',
    location: { file: /host\.test\.js$/, lineText: 'const thrown' },
  })
  t.equal(error.detail, thrown)
  t.match(error.notes, [{ text: '"onLoad" for "v.js"', location: { lineText: 'build.onLoad(' } }])
  const [bare] = (
    await failureOf(buildWith(t, build => build.onLoad({ filter: /v\.js$/ }, () => Promise.reject(null))))
  ).errors
  t.match(bare, { text: 'null', location: { file: 'main.js' } }, 'with no stack, it points at the import')
})

t.test('returned messages keep their detail, and get short paths', async t => {
  const detail = { code: 7 }
  const result = await buildWith(t, build =>
    build.onLoad({ filter: /v\.js$/ }, ({ path }) => ({
      warnings: [{ text: 'hm', detail, location: { file: path, line: 3 } }],
    })),
  )
  t.match(result.warnings, [{ pluginName: 'probe', text: 'hm', location: { file: /^v\.js$/, line: 3, column: 0 } }])
  t.equal(result.warnings[0].detail, detail)
})

t.test('a plugin that misuses the API is told how', async t => {
  const resolving = result => build => build.onResolve({ filter: /v\.js/ }, () => result)
  const loading = result => build => build.onLoad({ filter: /v\.js/ }, () => result)
  for (const [plugin, text] of [
    [{ setup() {} }, '"plugins[0].name" must be a string'],
    [{ name: 'x' }, '"plugins[0].setup" must be a function'],
    [{ name: 'x', setup() {}, enforce: 'pre' }, 'no option "plugins[0].enforce"'],
    [build => build.onLoad({}, () => {}), 'filter" must be a regular expression'],
    [build => build.onResolve({ filter: /./, nameSpace: 'a' }, () => {}), 'Did you mean "namespace"?'],
    [build => build.onEnd(), '"onEnd callback" must be a function'],
    [loading('code'), '"result" must be an object'],
    [loading({ content: '' }), 'no option "result.content"'],
    [loading({ contents: '', loader: 'scss' }), '"result.loader" must be'],
    [loading({ errors: ['bad'] }), '"result.errors[0]" must be an object'],
    [resolving({ path: 'relative.js' }), 'must be absolute'],
    [resolving({ path: '/v.js', suffix: 'x' }), 'must start with "?" or "#"'],
    [resolving({ path: 'x', namespace: 'nobody' }), 'No plugin loads'],
    [build => build.onTransform({ filter: /v\.js/ }, () => ({ contents: '', map: '{' })), '"result.map" must be'],
    [build => build.emitFile({ path: '../up.txt', contents: '' }), 'inside the output folder'],
    [build => build.emitFile({ contents: '' }), 'either a "path" or a "name"'],
  ])
    t.match((await failureOf(buildWith(t, plugin))).errors, [{ text }], text)
  const ignored = await buildWith(t, resolving({ suffix: '?x' }))
  t.match(ignored.warnings, [{ pluginName: 'probe', text: '"suffix"' }])
})

t.test('onEnd hooks run in order, and only a returned error fails the build', async t => {
  const order = []
  const ending = (name, result) => build =>
    build.onEnd(async ({ warnings }) => (order.push(`${name}${warnings.length}`), result))
  const hooks = [ending('a', { warnings: [{ text: 'w' }] }), ending('b', { errors: [{ text: 'e' }] }), ending('c')]
  t.match(await failureOf(buildWith(t, hooks)), { errors: [{ text: 'e' }], warnings: [{ text: 'w' }] })
  t.same(order, ['a0', 'b1'])
})

t.test('onDispose runs after a build, also one whose setup failed', async t => {
  const events = new EventEmitter()
  const disposing = build => build.onDispose(() => events.emit('disposed'))
  await Promise.all([once(events, 'disposed'), buildWith(t, disposing)])
  const [, error] = await Promise.all([
    once(events, 'disposed'),
    failureOf(buildWith(t, [disposing, () => Promise.reject(new Error('no'))])),
  ])
  t.match(error.errors, [{ text: 'no', notes: [{ text: '"setup"' }] }])
})

t.test('transforms chain', async t => {
  const appending = word => build =>
    build.onTransform({ filter: /v\.js$/ }, ({ contents }) => ({ contents: `${contents} + " ${word}"` }))
  t.equal(valueOf(await buildWith(t, [appending('one'), appending('two')])), 'disk one two')
})

t.test('a plugin adds files and entry points, to each build that it asks for them in', async t => {
  const project = createBuildProject(t, {
    'main.js': 'import "./a.cfg"',
    'a.cfg': '',
    'worker.js': 'exports.v = "worker"',
  })
  const plugin = pluginOf(build => {
    build.emitFile({ path: 'robots.txt', contents: 'Allow: /' })
    build.onLoad({ filter: /\.cfg$/ }, () => {
      build.addEntryPoint({ in: 'worker.js', out: 'bg' })
      return {
        contents: `globalThis.emitted = "${build.emitFile({ name: 'data.bin', contents: new Uint8Array([1]) })}"`,
      }
    })
  })
  const context = await project.context({
    entryPoints: ['main.js'],
    outdir: 'out',
    assetNames: 'a/[name]-[hash]',
    plugins: [plugin],
  })
  await context.rebuild()
  exportsOf(project.read('out/main.js'))
  t.match(globalThis.emitted, /^a\/data-\w{8}\.bin$/)
  t.same([...readFileSync(project.path(`out/${globalThis.emitted}`))], [1])
  t.equal(exportsOf(project.read('out/bg.js')).v, 'worker')

  project.write('main.js', '')
  await context.rebuild()
  t.equal(project.read('out/robots.txt'), 'Allow: /')
  t.throws(() => project.read('out/bg.js'))
  t.throws(() => project.read(`out/${globalThis.emitted}`))

  const clash = buildWith(t, build => build.emitFile({ path: 'main.js', contents: '' }), { outdir: 'out' })
  t.match((await failureOf(clash)).errors, [{ id: 'emitted-file' }])
})

t.test('a long build shows progress on a terminal, and names a slow hook', async t => {
  const project = createBuildProject(t, FILES)
  let printed = ''
  const stderr = { isTTY: true, write: text => (printed += text) }
  const now = performance.now.bind(performance)
  let skipped = 0
  t.capture(performance, 'now', () => now() + skipped)
  const plugin = pluginOf(build => build.onLoad({ filter: /v\.js$/ }, () => void (skipped += 11_000)), 'snail')
  const options = {
    absWorkingDir: project.root,
    entryPoints: ['main.js'],
    bundle: true,
    outdir: 'out',
    plugins: [plugin],
  }
  await buildOnce({ ...options, logLevel: 'info', color: false }, { stderr })
  t.match(printed, 'The plugin "snail" has spent over 10 seconds in "onLoad" for "v.js"')
  t.match(printed, /Linking 2 modules \(\d+\.\d s\)\r.\[K\n {2}out\/main\.js +\d+b\n\nBuilt in/)
})

t.test('a hook that only waits while many others run is not named as slow', async t => {
  let printed = ''
  const now = performance.now.bind(performance)
  let skipped = 0
  t.capture(performance, 'now', () => now() + skipped)
  const plugin = pluginOf(build => {
    build.onStart(() => new Promise(resolve => setImmediate(resolve)))
    for (let count = 0; count < 11; count++) build.onStart(() => void (skipped += 1000))
  })
  await buildOnce({ write: false, plugins: [plugin] }, { stderr: { write: text => (printed += text) } })
  t.equal(printed, '')
})
