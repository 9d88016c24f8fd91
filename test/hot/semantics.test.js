import t from 'tap'
import { openSession, registryOn, runHot } from '../support/hot.js'
import { createProject } from '../support/project.js'

const run = (t, files, options) => runHot(createProject(t, files), 'main.js', options)

t.test('bindings are live, through re-exports too', async t => {
  const { seen } = await run(t, {
    'main.js': `import { n, bump } from './again.js'\nimport * as all from './again.js'\nbump()\nexport const seen = [n, all.n, { n }]`,
    'again.js': `export * from './count.js'`,
    'count.js': 'export let n = 0; export function bump() { n++ }',
  })
  t.same(seen, [1, 1, { n: 1 }])
})

t.test('in a cycle, functions are hoisted and constants are not', async t => {
  const { seen } = await run(t, {
    'main.js': `export { seen } from './b.js'; export function early() { return 'hoisted' } export const late = 1`,
    'b.js': `import { early, late } from './main.js'
      export const seen = [early()]
      try { late } catch (error) { seen.push(error.name) }`,
  })
  t.same(seen, ['hoisted', 'ReferenceError'])
})

t.test('an imported function gets no this, and shadowed names are left alone', async t => {
  const { seen } = await run(t, {
    'main.js': `import { self } from './a.js'
      export const seen = []
      const _$ = 1
      self(seen)
      self\`\`
      seen.push(self(), (self => self)('inner'), _$)`,
    'a.js': 'export function self() { return this }',
  })
  t.same(seen, [undefined, 'inner', 1])
})

t.test('every form of default export', async t => {
  const { seen } = await run(t, {
    'main.js': `import a from './a.js'; import b from './b.js'; import C from './c.js'; import d from './d.js'
      export const seen = [a, await b().next(), new C().c, d()]`,
    'a.js': 'export default(1, 2)',
    'b.js': 'export default async function /* ( */ * () { yield 3 }',
    'c.js': 'export default class extends Object { c = 4 }',
    'd.js': 'export default function d() { return d.name }',
  })
  t.same(seen, [2, { value: 3, done: false }, 4, 'd'])
})

t.test('a sibling runs while another awaits, and the importer waits for both', async t => {
  const { log } = await run(t, {
    'main.js': `import './slow.js'; import './quick.js'; import { log } from './log.js'; log.push('main'); export { log }`,
    'slow.js': `import { log } from './log.js'; log.push('slow starts'); await 0; log.push('slow ends')`,
    'quick.js': `import { log } from './log.js'; log.push('quick')`,
    'log.js': 'export const log = []',
  })
  t.same(log, ['slow starts', 'quick', 'slow ends', 'main'])
})

t.test('a module that threw throws the same error for each import', async t => {
  const { errors } = await run(t, {
    'main.js': `export const errors = [await import('./a.js').catch(e => e), await import('./b.js').catch(e => e)]`,
    'a.js': `await 0; throw new Error('no')`,
    'b.js': `import './a.js'`,
  })
  t.equal(errors[0].message, 'no')
  t.equal(errors[1], errors[0])
})

t.test('a name that two stars give differently is left out', async t => {
  const exports = await run(t, {
    'main.js': `export * from './a.js'; export * from './b.js'; export * from './c.cjs'`,
    'a.js': `export const clash = 1; export { same } from './same.js'; export default 0`,
    'b.js': `export const clash = 2; export * from './same.js'`,
    'same.js': 'export const same = 3',
    'c.cjs': 'exports.late = 4',
  })
  t.same({ ...exports }, { same: 3, late: 4 })
})

t.test('CommonJS and ES modules mix', async t => {
  const { seen } = await run(t, {
    'main.js': `import plain, { named } from './plain.js'; import marked from './marked.js'; import { byNode } from './node.mjs'
      export const seen = [plain(), named, marked, byNode.default]`,
    'plain.js': `const esm = require('./esm.js'); module.exports = () => [esm.__esModule, esm.default, require('./data.json')]
      try { require('absent') } catch { module.exports.named = typeof require }`,
    'marked.js': `exports.__esModule = true; this.default = 'default'`,
    'node.mjs': `export { default as byNode } from './marked.js'`,
    'esm.js': 'export default 1',
    'data.json': '[2]',
  })
  t.same(seen, [[true, 1, [2]], 'function', 'default', 'default'])
})

t.test('a barrel without side effects loads what is asked of it, and more when a lazy route asks', async t => {
  const project = createProject(t, {
    'main.js': `import { a } from 'kit'; export const first = a; export const later = () => import('./lazy.js')`,
    'lazy.js': `import { b } from 'kit'; export const second = b; export const all = () => import('kit')`,
    'node_modules/kit/package.json': '{ "sideEffects": false, "type": "module" }',
    'node_modules/kit/index.js': `export { default as a } from './a.js'; export * from './e.js'; export * from './more.js'`,
    'node_modules/kit/e.js': 'export const e = 4',
    'node_modules/kit/more.js': `import b from './b.js'; export { b }; export * as c from './c.js'`,
    'node_modules/kit/a.js': 'export default 1',
    'node_modules/kit/b.js': 'export default 2',
    'node_modules/kit/c.js': 'export const d = 3',
  })
  const { session } = await openSession(t, project, { entryPoints: ['main.js'] })
  const isCompiled = name => session.scanner.modules.get(`node_modules/kit/${name}.js`).record !== undefined
  const main = await registryOn(session).run('main.js')
  t.same([main.first, isCompiled('more'), isCompiled('e')], [1, false, false])
  const lazy = await main.later()
  t.same([lazy.second, isCompiled('c')], [2, false])
  const all = await lazy.all()
  t.same([all.c.d, all.e], [3, 4])
})

t.test('a package that is imported and required runs once', async t => {
  const { isSame } = await run(t, {
    'main.js': `import { token } from 'dual'; import other from './other.js'; export const isSame = token === other`,
    'other.js': `module.exports = require('dual').token`,
    'node_modules/dual/package.json': '{ "main": "main.js", "module": "module.js" }',
    'node_modules/dual/main.js': 'exports.token = {}',
    'node_modules/dual/module.js': 'export const token = {}',
  })
  t.ok(isSame)
})

t.test('a chain of 10,000 imports runs', async t => {
  const chain = {
    name: 'chain',
    setup(build) {
      build.onResolve({ filter: /^\d+$/ }, ({ path }) => ({ path, namespace: 'chain' }))
      build.onLoad({ filter: /./, namespace: 'chain' }, ({ path }) => ({
        contents: path === '0' ? 'export const n = 0' : `import { n as m } from '${path - 1}'; export const n = m + 1`,
      }))
    },
  }
  t.equal((await run(t, { 'main.js': `export { n } from '10000'` }, { plugins: [chain] })).n, 10000)
})
