import t from 'tap'
import { parseScript } from '../../dist/bundler/index.js'
import { transform } from '../../dist/server/index.js'
import { bundleFiles, bundleProject, idsOf, reportsOf, runFiles } from './support.js'
import { createProject } from '../support/project.js'

const MODERN = `
  class Counter {
    static #made = 0
    static first = report('field')
    static { report('block') }
    #count = 1
    #tag(parts) { return this.#count + parts[0] }
    constructor() { Counter.#made ||= 2 ** 3 }
    static get made() { return Counter.#made }
    show() { return this.#tag\`th\` }
  }
  const { a, ...rest } = { a: 1, ...{ b: 2 } }
  const box = { inner: { value: 5, get() { return this } } }
  for (const each of [a, rest.b]) report((() => each)())
  report(new Counter().show(), Counter.made, box?.inner.get?.().value ?? 0)`
const REPORTS = ['field', 'block', 1, 2, '1th', 8, 5]

t.test('lowered code does what the source does, bundled or not', async t => {
  for (const target of ['es2021', 'es2015', 'chrome60', 'deno1', 'es5']) {
    t.same(reportsOf((await transform(MODERN, { target })).code), REPORTS, target)
    t.same(
      await runFiles(t, { 'main.js': `${MODERN}; export {}` }, { target, minify: true }),
      REPORTS,
      `${target}, bundled`,
    )
  }
})

t.test('an ES5 bundle has no later syntax, even from the linker and the minifier', async t => {
  const files = {
    'main.js': `import * as all from './a.js'; report(Object.keys(all), require('./b.js'))`,
    'a.js': `export const line = "\\n"; ${MODERN}`,
    'b.js': 'exports.b = 1',
  }
  const { code, errors } = await bundleFiles(t, files, { target: 'ie11', format: 'iife', minify: true })
  t.same(errors, [])
  const tree = JSON.stringify(parseScript(code).program)
  t.notMatch(
    tree,
    /"(Arrow\w+|Class\w+|Template\w+|ForOf\w+|Spread\w+|\w+Pattern)"|"kind":"(let|const)"|"(shorthand|method)":true/,
  )
})

t.test('helpers come from devsrv, once for a bundle, and no plugin is asked for them', async t => {
  const spread = 'export default { ...globalThis.nothing, a: 1 }'
  const files = {
    'main.js': `import a from './a.js'; import b from './b.js'; report(a, b)`,
    'a.js': spread,
    'b.js': spread,
    'node_modules/@oxc-project/runtime/helpers/objectSpread2.js': 'throw 1',
  }
  const asked = []
  const spy = { name: 'spy', setup: build => build.onResolve({ filter: /./ }, ({ path }) => void asked.push(path)) }
  const { code, run } = await bundleProject(createProject(t, files, { packages: false }), 'main.js', {
    target: 'es2017',
    plugins: [spy],
  })
  t.same(run(), [{ a: 1 }, { a: 1 }])
  t.equal(code.match(/function _objectSpread/g).length, 1)
  t.same(asked.sort(), ['./a.js', './b.js', './main.js'])
})

t.test('copied helpers work together', async t => {
  const source = `
    async function* count() { yield await 1; yield* [2] }
    report((async () => { const seen = []; for await (const n of count()) seen.push(n); return seen })())`
  t.same(await reportsOf((await transform(source, { target: 'es2015' })).code)[0], [1, 2])
})

t.test('an unused class goes even when its static fields are lowered', async t => {
  const { code } = await bundleFiles(
    t,
    { 'main.js': `export {}; class Unused { static size = 1 }` },
    { target: 'es2020' },
  )
  t.notMatch(code, 'Unused')
})

t.test('supported lowers one feature whatever the target', async t => {
  const lowered = async (source, supported) => (await transform(source, { supported })).code
  t.notMatch(await lowered('a?.b', { 'optional-chain': false }), '?.')
  t.match(await lowered('const f = () => 1', { arrow: false }), /const f = function/)
  t.same(reportsOf(await lowered('report(0xffn)', { bigint: false })), [255n])
  t.notMatch(await lowered('report(1n)', { bigint: false }), '1n')
})

t.test('what cannot be lowered, and options that make no sense, are refused', async t => {
  const errorsOf = async (source, options) =>
    idsOf((await bundleFiles(t, { 'main.js': source }, { format: 'esm', ...options })).errors)
  t.same(await errorsOf('await 1', { target: 'es2020' }), ['unsupported-syntax'])
  t.same(await errorsOf('await 1', { target: 'es2020', supported: { 'top-level-await': true } }), [])
  const faulty = [
    { target: 'netscape4' },
    { supported: { arow: false } },
    { define: { a: 'two words' } },
    { jsxFactory: 'a()' },
    { alias: { './a': 'b' } },
  ]
  for (const options of faulty) t.same(await errorsOf('', options), ['invalid-option'])
})

t.test('a built-in loses its prefix for a Node that does not know it', async t => {
  const codeFor = async target =>
    (
      await bundleFiles(
        t,
        { 'main.js': `require('node:fs'); require.resolve('node:os')` },
        { platform: 'node', target },
      )
    ).code
  t.match(await codeFor('node14.17'), /"fs"[^]*"os"/)
  t.match(await codeFor('node14.18'), 'node:fs')
})

t.test('a tag in parentheses keeps its this when it is lowered', async t => {
  const source = 'const a = { b() { return this === a } }; class C { #d() { return this } e() { return (this.#d)`` } }'
  t.same(
    await runFiles(t, { 'main.js': `${source}; report((a?.b)\`\`, new C().e() instanceof C)` }, { target: 'es2015' }),
    [true, true],
  )
})

t.test('a classic script keeps its meaning in an ES module', async t => {
  const source = `
    if (true) { function hoisted() { return 1 } hoisted = null }
    if (true) function bare() { return 2 }
    label: function labelled() { return 3 }
    function outer() { function twice() {} { var twice = 4 } return twice }
    for (var key = 5 in {});
    report(hoisted(), bare(), labelled(), outer(), key)`
  for (const minify of [false, true]) {
    const { code } = await bundleFiles(t, { 'main.js': source }, { format: 'esm', minify })
    t.same(reportsOf(`'use strict'; ${code}`), [1, 2, 3, 4, 5])
  }
  t.same(reportsOf((await transform(source)).code), [1, 2, 3, 4, 5])
})

t.test('magic comments survive compiling', async t => {
  const source = `import(/* webpackChunkName: "a" */ name as string); new Worker(/* @vite-ignore */ url)\n/* @__NO_SIDE_EFFECTS__ */ function f() {}`
  const { code } = await transform(source, { loader: 'ts', target: 'es2020' })
  t.match(code, /webpackChunkName[^]*@vite-ignore[^]*__NO_SIDE_EFFECTS__/)
})
