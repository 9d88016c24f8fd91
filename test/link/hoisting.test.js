import t from 'tap'
import { linkProject, logOf, logsEverywhere } from './support.js'

t.test('names that clash or would be captured are kept apart', t =>
  logsEverywhere(
    t,
    {
      'main.js': `
        import { value as theirs, read } from './other.js'
        import label from './label.js'
        const value = 'main'
        function show(value2) { const text = 'inner'; return [value, theirs, value2, label, text, { theirs }] }
        log(show('argument'), read(), typeof JSON.stringify)`,
      'other.js': `export const value = 'other'; const JSON = 'shadow'; export const read = () => JSON`,
      'label.js': `const text = 'label'; export { text as default }`,
    },
    [['main', 'other', 'argument', 'label', 'inner', { theirs: 'other' }], 'shadow', 'function'],
  ),
)

t.test('code without semicolons survives what is taken out and put in', t =>
  logsEverywhere(
    t,
    {
      'main.js': `import './first.js'\nimport { say } from './lib.cjs'\nlet a = 1\nconst unused = 2\n;[a].forEach(n => log(n))\nlet b = a\nsay(b)\nrequire('./late.js')`,
      'first.js': `(() => log('first'))()\nlog('end of first') // no line break follows`,
      'lib.cjs': `exports.say = value => log('said ' + value)`,
      'late.js': `export let x = 1, unused = 2, { y } = { y: 3 }\nlog(x + y)`,
    },
    ['first', 'end of first', 1, 'said 1', 4],
  ),
)

t.test('bindings are live, and functions are ready before a cycle runs', t =>
  logsEverywhere(
    t,
    {
      'main.js': `import { count, bump } from './counter.js'; export function early() { return 'early' } log(count); bump(); log(count)`,
      'counter.js': `import { early } from './main.js'; log(early()); export let count = 0; export const bump = () => count++`,
    },
    ['early', 0, 1],
  ),
)

t.test('a cycle is entered where the unbundled program enters it', t =>
  logsEverywhere(
    t,
    {
      'main.js': `import { Circle } from './shapes/index.js'; log(new Circle().kind())`,
      'shapes/package.json': '{ "sideEffects": false }',
      'shapes/index.js': `export * from './shape.js'; export * from './circle.js'`,
      'shapes/shape.js': `import { Circle } from './index.js'; export class Shape { kind() { return this instanceof Circle } }`,
      'shapes/circle.js': `import { Shape } from './index.js'; export class Circle extends Shape {}`,
    },
    [true],
  ),
)

t.test('export * hides what is shadowed, drops what is ambiguous and keeps what agrees', t =>
  logsEverywhere(
    t,
    {
      'main.js': `import * as all from './all.js'; import { same, own } from './all.js'; log(Object.keys(all), same, own)`,
      'all.js': `export * from './a.js'; export * from './b.js'; export const own = 'all'`,
      'a.js': `export * from './c.js'; export const clash = 1, own = 'a'; export default 1`,
      'b.js': `export { same } from './c.js'; export const clash = 2`,
      'c.js': `export const same = 'c'`,
    },
    [['own', 'same'], 'c', 'all'],
  ),
)

t.test('a module that runs on demand keeps every kind of declaration', t =>
  logsEverywhere(
    t,
    {
      'main.js': `log('before'); const all = require('./lazy.js'); log(all.list(), all.default.name2, all === require('./lazy.js'))`,
      'lazy.js': `
        log('lazy')
        const [a, { b = 2 }] = [1, {}]
        for (var c of [3]);
        if (a) var { d } = { d: 4 }
        class Box { static self = Box; static e = 5 }
        export default class { static name2 = 'anonymous' }
        export function list() { return [a, b, c, d, Box.self.e] }`,
    },
    ['before', 'lazy', [1, 2, 3, 4, 5], 'anonymous', true],
  ),
)

t.test('top-level this is undefined in a module and the exports in CommonJS', t =>
  logsEverywhere(
    t,
    { 'main.js': `import { a } from './a.cjs'; log(typeof this, a)`, 'a.cjs': `this.a = this === exports` },
    ['undefined', true],
  ),
)

t.test('direct eval finds the variables of its module', t =>
  logsEverywhere(
    t,
    {
      'main.js': `import { secret as other } from './a.js'; import { read } from './b.js'; log(other, read(), require('./c.js').made)`,
      'a.js': `export const secret = 'a'`,
      'b.js': `const secret = 'b'; export const read = () => eval('secret')`,
      'c.js': `eval('exports.made = true')`,
    },
    ['a', 'b', true],
  ),
)

t.test('keepNames holds through renaming', t => {
  const module = `export function f() {} export class C { static own = this.name } export const g = () => {}; export default function () {}`
  return logsEverywhere(
    t,
    {
      'main.js': `import * as a from './a.js'; import * as b from './b.js'
        for (const m of [a, b, require('./c.js')]) log([m.f.name, m.C.name, m.C.own, m.g.name, m.default.name].join())`,
      'a.js': module,
      'b.js': module,
      'c.js': module,
    },
    Array(3).fill('f,C,C,g,default'),
    { keepNames: true },
  )
})

t.test('an entry hands on its exports in each format', async t => {
  const project = linkProject(t, {
    'main.js': `const a = 1; export { a as 'a b' }; export default 2; export { c } from './c.cjs'; export * from './d.js'`,
    'c.cjs': 'exports.c = 3',
    'd.js': 'export let d = 4',
  })
  const expected = { 'a b': 1, c: 3, d: 4, default: 2 }
  t.same({ ...(await (await project.bundle()).load()) }, expected)
  const required = await (await project.bundle({ format: 'cjs' })).load()
  t.same({ ...required }, expected)
  t.equal(required.__esModule, true)
  for (const target of ['esnext', 'es2020']) {
    const globals = await (await project.bundle({ format: 'iife', globalName: 'my.lib["v-1"]', target })).load()
    t.same({ ...globals.my.lib['v-1'] }, expected)
  }
})

t.test('Node finds the names of a CommonJS bundle, and no others', async t => {
  const project = linkProject(t, {
    'main.js': `export { inner as outer } from './dep.cjs'; export function fill(exports) { exports.stray = 1 }`,
    'dep.cjs': 'exports.inner = 1',
  })
  const output = await project.bundle({ format: 'cjs', platform: 'node' })
  const names = Object.keys(await import(`file://${output.pathOf('main')}`)).filter(name => name !== 'module.exports')
  t.same(names, ['default', 'fill', 'outer'])
})

t.test('a hashbang leads the file, and "use strict" keeps its force', async t => {
  const isStrict = `log((function () { return this })() === undefined)`
  const project = linkProject(t, {
    'main.js': `#!/usr/bin/env node\nimport './strict.js'; import './sloppy.js'; require('./strict.cjs')`,
    'strict.js': `#!/bin/other\n'use strict'; ${isStrict}`,
    'sloppy.js': isStrict,
    'strict.cjs': `'use strict'; exports.a = shimmed; ${isStrict}`,
    'shim.js': 'export const shimmed = 1',
  })
  const output = await project.bundle({ format: 'cjs', banner: { js: '// banner' }, inject: ['shim.js'] })
  t.match(output.text, /^#!\/usr\/bin\/env node\n\/\/ banner\n/)
  t.same(await logOf(output.load), [true, false, true])
})

t.test('an injected file runs once, before the entry', async t => {
  const project = linkProject(t, {
    'main.js': `import './a.js'; log('main', shared); require('./b.cjs')`,
    'a.js': `log('a', shared)`,
    'b.cjs': `exports.b = log('b', shared)`,
    'shim.js': `log('shim'); export const shared = 1`,
  })
  const output = await project.bundle({ inject: ['shim.js'] })
  t.same(await logOf(output.load), ['shim', 'a', 1, 'main', 1, 'b', 1])
  t.notMatch(output.text, 'init_shim', 'no module calls for it')
})

t.test('while one module awaits, its siblings go on', async t => {
  const project = linkProject(t, {
    'main.js': `import './slow.js'; import './quick.js'; log('main')`,
    'slow.js': `log('slow starts'); await 0; log('slow ends')`,
    'quick.js': `log('quick')`,
  })
  t.same(await project.run(), ['slow starts', 'quick', 'slow ends', 'main'])
})

t.test('a module that fails, fails the same way each time that it is imported', async t => {
  const project = linkProject(t, {
    'main.js': `const load = task => task().catch(error => error)
      for (const task of [() => import('./sync.js'), () => import('./user.js')]) log(await load(task) === await load(task))`,
    'sync.js': `export {}; log('sync'); throw new Error()`,
    'user.js': `import './async.js'; log('never')`,
    'async.js': `log('async'); await 0; throw new Error()`,
  })
  t.same(await project.run(), ['sync', true, 'async', true])
})

t.test('a resource is disposed of when its module ends', t =>
  logsEverywhere(
    t,
    {
      'main.js': `import './user.js'; log('main')`,
      'user.js': `export {}; using file = { [Symbol.dispose ?? Symbol.for('Symbol.dispose')]: () => log('closed') }; log('used')`,
    },
    ['used', 'closed', 'main'],
    { target: 'es2022' },
  ),
)
