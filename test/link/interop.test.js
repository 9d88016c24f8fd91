import { join } from 'node:path'
import { transform } from 'devsrv'
import t from 'tap'
import { exportsOf } from '../support/bundle.js'
import { linkProject, logOf, logsEverywhere } from './support.js'

t.test('the default of CommonJS follows __esModule, except under Node’s rule', t => {
  const importer = `import marked from '../marked.cjs'; import plain from '../plain.cjs'; import bare from '../bare.cjs'
    log(typeof marked, plain.a, typeof bare)`
  return logsEverywhere(
    t,
    {
      'main.js': `import './a/babel.js'; import './a/node.mjs'; import './typed/node.js'`,
      'a/babel.js': importer,
      'a/node.mjs': importer,
      'typed/node.js': importer,
      'typed/package.json': '{ "type": "module" }',
      'marked.cjs': `exports.__esModule = true; exports.default = 'text'`,
      'plain.cjs': 'exports.a = 1',
      'bare.cjs': 'exports.__esModule = true',
    },
    ['string', 1, 'undefined', 'object', 1, 'object', 'object', 1, 'object'],
  )
})

t.test('only require() sees the __esModule marker', t =>
  logsEverywhere(
    t,
    {
      'main.js': `import * as plain from './plain.js'; import * as own from './own.js'; const key = '__esModule'
        log(key in plain, own[key], require('./plain.js')[key], require('./own.js')[key])`,
      'plain.js': 'export const a = 1',
      'own.js': `export const __esModule = 'mine'`,
    },
    [false, 'mine', true, true],
  ),
)

t.test('inherited and hidden properties of CommonJS are exports', t =>
  logsEverywhere(
    t,
    {
      'main.js': `import { inherited, hidden } from './lib.cjs'; import * as all from './lib.cjs'
        log(inherited, hidden(), ...['inherited', 'hidden'].map(key => typeof all[key]))`,
      'lib.cjs': `class Base { static inherited = 1 } module.exports = class extends Base { static hidden() { return 2 } }`,
    },
    [1, 2, 'number', 'function'],
  ),
)

t.test('an imported function gets no this', t =>
  logsEverywhere(
    t,
    {
      'main.js': 'import { who } from "./lib.cjs"; log(who(), who``)',
      'lib.cjs': `'use strict'; exports.who = function () { return typeof this }`,
    },
    ['undefined', 'undefined'],
  ),
)

t.test('CommonJS can be exported again, from a package without side effects too', t =>
  logsEverywhere(
    t,
    {
      'main.js': `import { a, b, whole } from 'lib'; import * as all from 'lib'; log(a, b, whole.a, Object.keys(all).sort())`,
      'node_modules/lib/package.json': '{ "sideEffects": false }',
      'node_modules/lib/index.js': `export { a, default as whole } from './a.cjs'; export * from './star.js'`,
      'node_modules/lib/star.js': `export * from './b.cjs'`,
      'node_modules/lib/a.cjs': 'exports.a = 1',
      'node_modules/lib/b.cjs': 'exports.b = 2; exports.default = 3',
    },
    [1, 2, 1, ['a', 'b', 'whole']],
  ),
)

t.test('require is always a function, and one in a try may fail at run time', t =>
  logsEverywhere(
    t,
    {
      'main.js': `log(typeof require, require('./umd.js'), require('./data.json').a, module.require('./umd.js'))
        try { require('not-installed') } catch (error) { log(error.code) }`,
      'umd.js': `if (typeof require === 'function' && typeof module === 'object') module.exports = 'common'`,
      'data.json': '{ "a": 1 }',
    },
    ['function', 'common', 1, 'common', 'MODULE_NOT_FOUND'],
  ),
)

t.test('CommonJS in a cycle sees partial exports, and runs again after it throws', t =>
  logsEverywhere(
    t,
    {
      'main.js': `require('./a.js'); for (const _ of [1, 2]) try { require('./bad.js') } catch {}`,
      'a.js': `exports.early = 1; require('./b.js'); exports.late = 2`,
      'b.js': `log(Object.keys(require('./a.js')))`,
      'bad.js': `log('bad'); throw 1`,
    },
    [['early'], 'bad', 'bad'],
  ),
)

t.test('externals stay imports, once each, and unused built-ins go', async t => {
  const project = linkProject(t, {
    'main.js': `import unused from 'node:zlib'; import * as path from 'node:path'
      export const joined = [require('./a.js').join, require('./b.js').join, path.join]
      export * from 'node:querystring'; export const later = () => import('node:path')`,
    'a.js': `export { join } from 'node:path'`,
    'b.js': `export { join } from 'node:path'`,
  })
  for (const format of ['esm', 'cjs']) {
    const output = await project.bundle({ format, platform: 'node' })
    const { joined, later, escape } = await output.load()
    t.same(joined, [join, join, join])
    t.equal((await later()).join, join)
    t.equal(escape('a b'), 'a%20b')
    t.notMatch(output.text, 'zlib')
  }
})

t.test('import() becomes require() for a target that lacks it', async t => {
  const project = linkProject(t, {
    'main.js': `const name = 'path'; export const done = Promise.all([import('path'), import(name).catch(log)]).then(all => log(...all.map(m => m.default.sep === m.sep)))`,
  })
  const output = await project.bundle({ format: 'cjs', platform: 'node', target: 'node10' })
  t.notMatch(output.text, /\bimport\(/)
  t.same(await logOf(async () => (await output.load()).done), [true, true])
})

t.test('a format is converted without bundling', async t => {
  const convert = async (code, options) => (await transform(code, { format: 'cjs', ...options })).code
  const run = code => {
    const module = { exports: {} }
    new Function('module', 'require', code)(module, name => ({ name, other: 2 }))
    return module.exports
  }
  const source = `import whole, { name } from 'dep'; export * from 'star'; export default whole.other; export const own = name`
  t.same({ ...run(await convert(source)) }, { default: 2, own: 'dep', name: 'star', other: 2 })
  t.notMatch(await convert(`import { a } from 'dep'; a()`), /module|__toESM/, 'with no helper that it does not need')
  t.equal(exportsOf(await convert('some text', { loader: 'text', format: undefined })), 'some text')
  t.same(exportsOf(await convert('{ "a": [1] }', { loader: 'json' })), { a: [1] })
  const wrapped = await convert('exports.a = 1', { format: 'esm' })
  t.same((await import(`data:text/javascript,${encodeURIComponent(wrapped)}`)).default, { a: 1 })
  t.equal(await convert('export const a = 1;\n', { format: undefined }), 'export const a = 1;\n')
})
