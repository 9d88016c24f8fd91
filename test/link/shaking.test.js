import t from 'tap'
import { linkProject, logOf } from './support.js'

/** Each case is a module of which only `kept` is imported. What says GONE must go, and what says STAYS must stay. */
const CASES = {
  'unused declarations': `function a() { return 'GONE' } class B { m() { 'GONE' } } const c = ['GONE', { a }], d = () => B`,
  'one declarator of several': `export const a = 'GONE', b = log('STAYS'), c = 'GONE'`,
  'pure annotations': `const a = /* @__PURE__ */ make('GONE'), b = /*#__PURE__*/ (new Make('GONE')), c = /* @__PURE__ */ String(log('STAYS'))`,
  'functions marked as having no side effects': `import { marked } from './helpers.js'
    /* @__NO_SIDE_EFFECTS__ */ const own = value => log(value); marked('GONE'); export const a = own('GONE')`,
  'calls of empty functions': `import { noop } from './helpers.js'; import * as helpers from './helpers.js'
    noop('GONE'); helpers.noop('GONE'); noop(log('STAYS'))`,
  'calls of functions that a define empties': `function check(value) { if (DEBUG && !value) throw new Error('GONE') } check('GONE')`,
  'calls of a function that is replaced': `function hook() {} hook = log; hook('STAYS')`,
  'properties of unused functions': `export function Button() {} Button.displayName = 'GONE'; Button.defaultProps = { size: 'GONE' }
    Button.prototype.render = function () { return 'GONE' }
    export const Input = /* @__PURE__ */ wrap(() => {}); Input.displayName = 'GONE'`,
  'properties that others can see': `import { shared } from './helpers.js'; const alias = shared; alias.a = 'STAYS'
    const spy = { set b(value) { log(value) } }; spy.b = 'STAYS'`,
  'static fields': `class A { static a = 'GONE'; static #b = 'GONE'; [Symbol.iterator]() {} } class B { static b = log('STAYS') }`,
  'a class that extends an import': `import { Base } from './common.cjs'; export class A extends Base { a = 'GONE' }`,
  'members of a namespace': `import * as helpers from './helpers.js'; log(helpers.used, helpers['used'])`,
  'tests for globals': `const a = typeof Missing !== 'undefined' ? Missing : 'GONE', b = new Map([['GONE', Math.PI]])`,
  'reads that may run code': `const { STAYS } = globalThis; const b = globalThis.log.STAYS, c = \`\${{ toString: () => 'STAYS' }}\``,
  'modules of a package without side effects': `import 'quiet'; import { unused } from 'quiet'`,
  'a dynamic import in dead code': `export const load = () => import('./noisy.js')`,
  'what only a branch that never runs uses': `const tools = () => import('./noisy.js'); log(DEBUG ? tools : 0)`,
  'the pure option': `const a = console.table('GONE')`,
}

const SHARED = {
  'main.js': `import { kept } from './case.js'; log(kept)`,
  'helpers.js': `export function noop() {} export const used = 1, unused = 'GONE', shared = {}
    /* #__NO_SIDE_EFFECTS__ */ export function marked(value) { log(value) }`,
  'common.cjs': 'exports.Base = class {}',
  'noisy.js': `log('GONE')`,
  'node_modules/quiet/package.json': '{ "sideEffects": false }',
  'node_modules/quiet/index.js': `log('GONE'); export const unused = 1`,
}

for (const [name, code] of Object.entries(CASES)) {
  t.test(name, async t => {
    const project = linkProject(t, { ...SHARED, 'case.js': `${code}\nexport const kept = 'kept'` })
    const output = await project.bundle({ define: { DEBUG: 'false' }, pure: ['console.table'] })
    t.notMatch(output.text, 'GONE')
    t.equal(output.text.split('STAYS').length, code.split('STAYS').length)
    t.equal((await logOf(output.load)).at(-1), 'kept')
  })
}

t.test('a function that is used keeps its properties', async t => {
  const project = linkProject(t, {
    'main.js': `import { Button } from './button.js'; log(Button.displayName)`,
    'button.js': `export function Button() {} Button.displayName = 'Button'`,
  })
  t.same(await project.run(), ['Button'])
})

t.test('a decorated class stays', async t => {
  const project = linkProject(t, {
    'main.ts': `const mark = () => log('marked'); @mark class A {} class B { @mark b() {} }`,
  })
  t.same(await project.run({ target: 'es2022' }), ['marked', 'marked'])
})

t.test('annotations can be ignored, and shaking turned off', async t => {
  const project = linkProject(t, {
    ...SHARED,
    'main.js': `import 'quiet'; /* @__PURE__ */ log('pure'); const unused = 'text'`,
  })
  t.same(await project.run(), [])
  t.same(await project.run({ ignoreAnnotations: true }), ['GONE', 'pure'])
  t.match((await project.bundle({ treeShaking: false })).text, 'unused')
})

t.test('enum members are inlined across files, and the enum goes unless it is used whole', async t => {
  const project = linkProject(t, {
    'main.ts': `import { Size, Whole } from './barrel'; import * as all from './barrel'
      log(Size.Small, Size.Below ** 2, Size['Small'].toFixed(1), all.Color.Red, Whole[Whole.A])`,
    'barrel.ts': `export * from './enums'`,
    'enums.ts': `enum Size { Small = 1, Below = -2 } export { Size }; export const enum Color { Red = 'red' } export enum Whole { A }`,
  })
  const output = await project.bundle()
  t.same(await logOf(output.load), [1, 4, '1.0', 'red', 'A'])
  t.notMatch(output.text, /Size|Color/)
})

t.test('only the keys of JSON and the classes of a stylesheet that are named stay', async t => {
  const project = linkProject(t, {
    'main.js': `import { a } from './data.json'; import styles from './a.module.css'; log(a, typeof styles.used)`,
    'data.json': '{ "a": 1, "b": "GONE" }',
    'a.module.css': '.used { color: red } .GONE { color: blue }',
  })
  const output = await project.bundle()
  t.same(await logOf(output.load), [1, 'string'])
  t.notMatch(output.text, 'GONE')
})
