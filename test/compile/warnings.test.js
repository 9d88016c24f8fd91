import t from 'tap'
import { transform } from '../../dist/server/index.js'
import { bundleFiles, idsOf } from './support.js'

const MISTAKES = {
  'impossible-typeof': `typeof a === 'strnig'`,
  'equals-nan': 'a === NaN',
  'equals-negative-zero': 'a === -0',
  'equals-new-object': 'a === []',
  'suspicious-boolean-not': '!a in b',
  'duplicate-case': 'switch (a) { case b.c: case 1: case b.c: }',
  'duplicate-object-key': `f({ a: 1, 'a': 2 })`,
  'duplicate-class-member': 'class A { b() {} b = 1 }',
  'delete-super-property': 'f({ a() { delete super.a } })',
  'private-name-will-throw': 'class A { get #b() {} c() { this.#b = 1 } }',
  'class-name-will-throw': 'class A { static [A.b] = 1 }',
  'call-import-namespace': `import * as a from 'node:path'; a()`,
  'commonjs-variable-in-esm': 'export const a = 1; module.exports.b = 2',
  'direct-eval': 'export const a = eval(b)',
  'unsupported-require-call': 'require(a)',
  'unsupported-dynamic-import': 'import(a)',
}

const FINE = `
  export const a = { get b() {}, set b(c) {}, [d]: 1, [d]: 2 }
  class A { static e; e; #f; get #g() {} set #g(h) {} [() => A]() { this.#g = this.#f = 1 } }
  const i = 1
  function j(k) { { var i } i = 2; for (let a of k) a++ }
  f(typeof a === 'bigint', a == [], (0, eval)(a), import(/* @vite-ignore */ a), import(a).catch(f), typeof __dirname)
  try { require(a); await import(a) } catch {}`

const options = { platform: 'node', target: 'es2020' }

t.test('mistakes in classes are the same whether or not the classes are lowered', async t => {
  const sources = [
    ...['duplicate-class-member', 'private-name-will-throw', 'class-name-will-throw'].map(id => MISTAKES[id]),
    'export default class A { b() { A = 1 } }',
    'export class A { #b() {} static { f(class { c = a => a.#b++ }) } }',
  ]
  for (const source of sources) {
    const found = []
    for (const [loader, target] of [
      ['js', 'es2020'],
      ['js', 'esnext'],
      ['jsx', 'esnext'],
    ]) {
      const { warnings } = await transform(`// A comment\n\n  ${source}`, { loader, target, logLevel: 'silent' })
      found.push(warnings.map(({ id, location }) => `${id} ${location.line}:${location.column}`).join())
    }
    t.match(found[0], /^[a-z-]+ 3:\d+$/)
    t.same(found, Array(found.length).fill(found[0]), source)
  }
})

t.test('a duplicate member is named as it is written, though it will be mangled', async t => {
  for (const source of ['class A { b_() {} b_() {} }', 'class A { b_() {} "b_"() {} }']) {
    const { warnings } = await transform(source, { mangleProps: /_$/, logLevel: 'silent' })
    t.same(
      warnings.map(({ text }) => text),
      ['"b_" is here twice, and only the last one counts'],
    )
  }
})

t.test('each likely mistake has its warning, in the source', async t => {
  for (const [id, source] of Object.entries(MISTAKES)) {
    const { warnings } = await bundleFiles(t, { 'main.ts': `type Removed = 1\n\n${source}` }, options)
    t.same(
      warnings.map(warning => [warning.id, warning.location.line]),
      [[id, 3]],
    )
  }
})

t.test('packages stay quiet, and so does code that only looks alike', async t => {
  const names = Object.keys(MISTAKES)
  const { warnings, errors } = await bundleFiles(
    t,
    {
      'main.js': names.map(id => `import 'p/${id}.js'\n`).join('') + FINE,
      ...Object.fromEntries(names.map(id => [`node_modules/p/${id}.js`, MISTAKES[id]])),
    },
    { platform: 'node', format: 'esm' },
  )
  t.same([...errors, ...warnings], [])
})

t.test('assigning to a constant is an error in a bundle and a warning otherwise', async t => {
  const source = 'function f() { const a = 1; [a] = [2] }'
  t.same(idsOf((await bundleFiles(t, { 'main.js': source })).errors), ['assign-to-constant'])
  t.same(idsOf((await transform(source)).warnings), ['assign-to-constant'])
})

t.test('__dirname is pointed out once a file, in packages too, until it is silenced or defined', async t => {
  const files = { 'main.js': `require('p'); f(__filename, __dirname)`, 'node_modules/p/index.js': 'f(__dirname)' }
  const warned = async more =>
    (await bundleFiles(t, files, { platform: 'node', ...more })).warnings.map(each => each.location.file)
  t.same((await warned()).sort(), ['main.js', 'node_modules/p/index.js'])
  t.same(await warned({ logOverride: { 'bundled-dirname': 'silent' } }), [])
  t.same(await warned({ define: { __dirname: '"."', __filename: '"a"' } }), [])
})

t.test('NODE_ENV defined without its quotes is pointed out', async t => {
  t.same(idsOf((await transform('', { define: { 'process.env.NODE_ENV': 'production' } })).warnings), [
    'suspicious-define',
  ])
})
