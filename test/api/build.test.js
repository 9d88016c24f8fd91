import { existsSync, mkdirSync, readdirSync, statSync, symlinkSync } from 'node:fs'
import { createRequire } from 'node:module'
import t from 'tap'
import * as devsrv from 'devsrv'
import { createBuildProject, exportsOf, failureOf, pluginOf } from '../support/bundle.js'

const FILES = {
  'src/a.ts': 'import { b } from "./lib/b"\nexport const a: number = b + 1',
  'src/lib/b.ts': 'export const b = 1',
}
const listing = folder =>
  readdirSync(folder, { recursive: true })
    .map(path => path.replaceAll('\\', '/'))
    .sort()

t.test('the package loads by import, default import and require', async t => {
  const require = createRequire(import.meta.url)
  t.equal(typeof require('devsrv').buildSync, 'function')
  t.equal(devsrv.default.build, devsrv.build)
  t.equal(devsrv.version, require('../../package.json').version)
  await devsrv.initialize({})
  await t.rejects(devsrv.initialize({ wasmURL: 'x.wasm' }), /"wasmURL"/)
})

t.test('write: false returns the outputs and writes nothing', async t => {
  const project = createBuildProject(t, FILES)
  const result = await project.build({ entryPoints: ['src/a.ts'], outdir: 'out', write: false, metafile: true })
  const [file] = result.outputFiles
  t.equal(file.path, project.path('out/a.js'))
  t.equal(exportsOf(file.text).a, 2)
  t.same(Object.keys(result.metafile.inputs).sort(), ['src/a.ts', 'src/lib/b.ts'])
  t.notOk(existsSync(project.path('out')))
  file.contents = new TextEncoder().encode('new')
  t.equal(file.text, 'new')
})

t.test('each form of entryPoints names its outputs', async t => {
  const project = createBuildProject(t, { ...FILES, 'src/a.css': 'a{color:red}', 'src/[id].ts': '' })
  const outputsOf = async entryPoints => {
    const { outputFiles } = await project.build({ entryPoints, outdir: 'out', write: false })
    return outputFiles.map(file => file.path.slice(project.path('out').length + 1).replaceAll('\\', '/')).sort()
  }
  t.same(await outputsOf(['src/a.ts', 'src/lib/b.ts']), ['a.js', 'lib/b.js'])
  t.same(await outputsOf({ 'x/one': 'src/a.ts' }), ['x/one.js'])
  t.same(await outputsOf(['src/a.ts', 'src/a.css'].map(path => ({ in: path, out: 'app' }))), ['app.css', 'app.js'])
  t.same(await outputsOf(['src/*.ts']), ['[id].js', 'a.js'])
  t.same(await outputsOf(['./src/**/*.ts']), ['[id].js', 'a.js', 'lib/b.js'])
  t.same(await outputsOf(['*/[id].ts']), ['[id].js'], 'only a star is special')
  t.match(await project.build({ entryPoints: ['none/*.ts'], outdir: 'out' }), { warnings: [{ id: 'empty-glob' }] })
})

t.test('stdin resolves its imports from resolveDir', async t => {
  const project = createBuildProject(t, FILES)
  const stdin = { contents: new TextEncoder().encode('export * from "./a"'), resolveDir: 'src' }
  const [file] = (await project.build({ stdin, write: false })).outputFiles
  t.equal(file.path, '<stdout>')
  t.equal(exportsOf(file.text).a, 2)
})

t.test('a failure lists its errors', async t => {
  const project = createBuildProject(t, { 'a.js': '\nimport "./gone"' })
  const error = await failureOf(project.build({ entryPoints: ['a.js'], write: false }))
  t.match(error.message, /^Build failed with 1 error:\na\.js:2:7: ERROR: /)
  t.match(error.errors, [{ pluginName: '', location: { file: 'a.js', line: 2, column: 7, length: 8 } }])
  t.same(error.warnings, [])
})

t.test('absPaths makes the paths of messages, comments and the metafile absolute', async t => {
  const project = createBuildProject(t, { 'a.js': 'exports.zero = n => n === -0' })
  const path = project.path('a.js')
  const options = { entryPoints: ['a.js'], write: false, metafile: true, absPaths: ['log', 'code', 'metafile'] }
  const { warnings, outputFiles, metafile } = await project.build(options)
  t.equal(warnings[0].location.file, path)
  t.match(outputFiles[0].text, `// ${path}`)
  t.match(Object.keys(metafile.inputs), [/project.a\.js$/])
})

t.test('options that cannot work together are refused', async t => {
  const project = createBuildProject(t, FILES)
  for (const [options, text] of [
    [{ entryPoints: ['a', 'b'] }, /need a folder/],
    [{ outfile: 'a', outdir: 'b' }, /cannot be used together/],
    [{ splitting: true, outdir: 'b' }, /only with ES modules/],
    [{ sourcemap: true }, /cannot go to stdout/],
    [{ external: ['a'], bundle: false }, /no effect/],
    [{ external: ['*a*'] }, /several wildcards/],
    [{ loader: { png: 'text' } }, /not a file extension/],
    [{ absWorkingDir: 'relative' }, /working directory/],
    [{ globalName: 'my-lib' }, /cannot name a global/],
    [{ pure: ['log()'] }, /cannot name a global/],
    [{ watch: true }, /no option "watch"/],
  ])
    t.match((await failureOf(project.build(options))).errors, [{ text }])
})

t.test('an input is never overwritten unasked', async t => {
  const project = createBuildProject(t, { 'src/a.js': 'export let a = 1 // mine' })
  symlinkSync(project.path('src'), project.path('alias'), 'junction')
  for (const outdir of ['src', 'alias']) {
    const { errors } = await failureOf(project.build({ entryPoints: ['src/a.js'], outdir }))
    t.match(errors, [{ id: 'overwrites-input' }])
  }
  t.equal(project.read('src/a.js'), 'export let a = 1 // mine')
  await project.build({ entryPoints: ['src/a.js'], outdir: 'src', allowOverwrite: true })
  t.equal(exportsOf(project.read('src/a.js')).a, 1)
})

t.test('a build that fails, even as it writes, leaves the last output whole', async t => {
  const project = createBuildProject(t, { 'a.js': 'exports.v = 1', 'z.js': '' })
  const options = { entryPoints: ['a.js'], outdir: 'out', removeStale: true }
  await project.build(options)
  project.write('a.js', 'exports.v = ')
  await failureOf(project.build(options))
  project.write('a.js', 'exports.v = 2')
  mkdirSync(project.path('out/z.js'))
  const { errors } = await failureOf(project.build({ ...options, entryPoints: ['a.js', 'z.js'] }))
  t.match(errors, [{ id: 'unwritable-output', text: 'out/z.js' }])
  t.equal(exportsOf(project.read('out/a.js')).v, 1)
  t.same(listing(project.path('out')), ['a.js', 'z.js'])
})

t.test('removeStale deletes only what an earlier build wrote and nobody changed', async t => {
  const project = createBuildProject(t, { 'a.js': 'f(1)', 'b.js': 'g()', 'deep/c.js': 'h()', 'out/notes.txt': 'mine' })
  const options = { outdir: 'out', entryNames: '[dir]/[name]-[hash]', removeStale: true }
  await project.build({ ...options, entryPoints: ['a.js', 'b.js', 'deep/c.js'] })
  const [oldA, b] = listing(project.path('out'))
  project.write(`out/${b}`, 'patched')
  project.write('a.js', 'f(2)')
  await project.build({ ...options, entryPoints: ['a.js'] })
  const [newA, ...rest] = listing(project.path('out'))
  t.not(newA, oldA)
  t.same(rest, [b, 'notes.txt'])
})

t.test('a script with a hashbang can be run', { skip: process.platform === 'win32' }, async t => {
  const project = createBuildProject(t, { 'cli.js': '#!/usr/bin/env node\nrun()' })
  await project.build({ entryPoints: ['cli.js'], outfile: 'bin/cli.js' })
  t.ok(statSync(project.path('bin/cli.js')).mode & 0o100)
})

t.test('transform compiles one text, and follows no import', async t => {
  const result = await devsrv.transform('export const n: number = 4', {
    loader: 'ts',
    format: 'cjs',
    sourcemap: true,
    sourcefile: 'n.ts',
    banner: '// top',
  })
  t.equal(exportsOf(result.code).n, 4)
  t.match(result.code, /^\/\/ top\n/)
  t.notMatch(result.code, 'sourceMappingURL')
  t.same(JSON.parse(result.map).sources, ['n.ts'])
  t.match((await devsrv.transform('import "./nowhere"')).code, './nowhere')
  t.match(await devsrv.transform('/*! mine */ f()', { legalComments: 'external' }), { legalComments: 'mine' })
  await t.rejects(devsrv.transform('let'.repeat(2) + ' x y'), /^Transform failed with 1 error:\n<stdin>:1:/)
  await t.rejects(devsrv.transform({}), /"input" must be a string or a Uint8Array/)
  await t.rejects(devsrv.transform('', { bundle: true }), /no option "bundle"/)
  await t.rejects(devsrv.transform('', { sourcemap: 'linked' }), /no file/)
})

t.test('the sync forms give what the async ones do, before and after stop()', async t => {
  const project = createBuildProject(t, FILES)
  const options = { absWorkingDir: project.root, entryPoints: ['src/a.ts'], bundle: true, write: false, metafile: true }
  t.strictSame(devsrv.buildSync(options), await devsrv.build(options))
  t.throws(() => devsrv.transformSync('x y'), { message: /^Transform failed/, errors: [{ location: { line: 1 } }] })
  t.throws(() => devsrv.buildSync({ ...options, plugins: [pluginOf(() => {})] }), /Plugins cannot run/)
  t.throws(() => devsrv.transformSync('', { banner: () => {} }), { errors: [{ id: 'invalid-option' }] })
  await devsrv.stop()
  const mangling = { mangleProps: /_$/, mangleCache: {} }
  t.strictSame(devsrv.transformSync('a.b_', mangling), await devsrv.transform('a.b_', mangling))
})

t.test('globals reads a package from a global, however it is imported', async t => {
  const project = createBuildProject(t, {
    'a.js': `import whole, { answer } from 'my.lib'; import * as space from 'my.lib'
      export const seen = [whole.answer, answer, space.answer, require('my.lib').answer]`,
  })
  const bundle = async globals =>
    (await project.build({ entryPoints: ['a.js'], write: false, globals })).outputFiles[0].text
  const code = await bundle({ 'my.lib': 'Vendor.lib' })
  t.throws(() => exportsOf(code), /"my.lib" is read from the global "Vendor.lib", which is not defined/)
  globalThis.Vendor = { lib: { answer: 42 } }
  t.same(exportsOf(code).seen, [42, 42, 42, 42])
  t.match((await failureOf(bundle({ 'my.lib': 'a()' }))).errors, [{ id: 'invalid-global' }])
})
