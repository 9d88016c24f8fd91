import t from 'tap'
import { linkProject, logOf } from './support.js'

const SPLIT = { splitting: true }
const TWO = { ...SPLIT, entryPoints: ['a.js', 'b.js'] }

t.test('entries share one copy of what they both import', async t => {
  const project = linkProject(t, {
    'a.js': `import { next } from './counter.js'; export const a = next()`,
    'b.js': `import { next, count } from './counter.js'; export const b = next() + count`,
    'counter.js': 'export let count = 0; export const next = () => ++count',
  })
  const output = await project.bundle({ ...TWO, minify: true })
  t.equal(output.names.length, 3)
  t.same([{ ...(await output.load('a')) }, { ...(await output.load('b')) }], [{ a: 1 }, { b: 4 }])
})

t.test('a shared module still runs after the one that each entry puts before it', async t => {
  const project = linkProject(t, {
    'a.js': `import './full.js'; import './plugin.js'; import { seen } from './reader.js'; log(seen)`,
    'b.js': `import './slim.js'; import './plugin.js'; import { seen } from './reader.js'; log(seen)`,
    'full.js': `globalThis.library = 'full'`,
    'slim.js': `globalThis.library = 'slim'`,
    'plugin.js': `log('plugin for ' + library)`,
    'reader.js': `export const seen = typeof library`,
  })
  for (const [entry, library] of Object.entries({ a: 'full', b: 'slim' })) {
    const output = await project.bundle(TWO)
    t.same(await logOf(() => output.load(entry)), [`plugin for ${library}`, 'string'])
    delete globalThis.library
  }
})

t.test('entries may import shared modules in opposite orders', async t => {
  const project = linkProject(t, {
    'a.js': `import './x.js'; import './y.js'`,
    'b.js': `import './y.js'; import './x.js'`,
    'x.js': `log('x')`,
    'y.js': `log('y')`,
  })
  const [first, second] = [await project.bundle(TWO), await project.bundle(TWO)]
  t.same(await logOf(() => first.load('a')), ['x', 'y'])
  t.same(await logOf(() => second.load('b')), ['y', 'x'])
  t.same(await logOf(() => second.load('a')), [])
})

t.test('awaiting a lazy module that shares an import with the entry finishes', async t => {
  const project = linkProject(t, {
    'main.js': `import { box } from './box.js'; log((await import('./lazy.js')).same(box))`,
    'lazy.js': `import { box } from './box.js'; export const same = other => other === box`,
    'box.js': 'export const box = {}',
  })
  t.same(await project.run(SPLIT), [true])
  t.same(await project.run(), [true])
})

t.test('an entry and a lazy module export what they say and no more', async t => {
  const project = linkProject(t, {
    'main.js': `import { util } from './util.js'; export const load = () => util(import('./route.js'))`,
    'route.js': `import { util } from './util.js'; import { part } from './part.js'; export const nested = () => util(import('./nested.js'), part)`,
    'nested.js': `export { part } from './part.js'`,
    'part.js': 'export const part = {}',
    'util.js': 'export const util = value => value',
  })
  const main = await (await project.bundle(SPLIT)).load()
  const route = await main.load()
  t.same([main, route, await route.nested()].map(Object.keys), [['load'], ['nested'], ['part']])
})

t.test('import() gives the same namespace as import *, and handles CommonJS', async t => {
  const project = linkProject(t, {
    'main.js': `import * as both from './both.js'
      log(both === await import('./both.js'), (await import('./lib.cjs')).a, (await import('./star.js')).a)`,
    'both.js': 'export const a = 1',
    'lib.cjs': 'exports.a = 2',
    'star.js': `export * from './lib.cjs'`,
  })
  t.same(await project.run(SPLIT), [true, 2, 2])
})

t.test('a barrel does not bring one route the code of another', async t => {
  const project = linkProject(t, {
    'main.js': `export const routes = [() => import('./home.js'), () => import('./admin.js')]`,
    'home.js': `import { Card } from './parts.js'; export default Card`,
    'admin.js': `import { Table } from './parts.js'; export default Table`,
    'parts.js': `export * from './card.js'; export * from './table.js'`,
    'card.js': `export const Card = () => 'card text'`,
    'table.js': `export const Table = () => 'table text'`,
  })
  const output = await project.bundle(SPLIT)
  t.equal(output.names.length, 3)
  t.match(output.read(/^home/), 'card text')
  t.match(output.read(/^admin/), 'table text')
})

t.test('minChunkSize merges small chunks, and runs nothing that was not asked for', async t => {
  const names = ['ab', 'bc', 'ac']
  const importsFor = entry =>
    names
      .filter(name => name.includes(entry))
      .map(name => `import './${name}.js'`)
      .join('\n')
  const project = linkProject(t, {
    ...Object.fromEntries([...'abc'].map(entry => [`${entry}.js`, importsFor(entry)])),
    ...Object.fromEntries(names.map(name => [`${name}.js`, `log('${name}')`])),
  })
  const options = { ...SPLIT, entryPoints: ['a.js', 'b.js', 'c.js'] }
  t.equal((await project.bundle(options)).names.length, 6)
  const merged = await project.bundle({ ...options, minChunkSize: 1000 })
  t.equal(merged.names.length, 4)
  t.same(await logOf(() => merged.load('a')), ['ab', 'ac'])
  t.same(await logOf(() => merged.load('b')), ['bc'])
})

t.test('chunks with the same text stay two modules', async t => {
  const project = linkProject(t, {
    'main.js': `log((await import('./x/state.js')).state === (await import('./y/state.js')).state)`,
    'x/state.js': 'export const state = {}',
    'y/state.js': 'export const state = {}',
  })
  t.same(await project.run({ ...SPLIT, minify: true }), [false])
})
