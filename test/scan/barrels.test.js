import t from 'tap'
import { build } from '../../dist/server/index.js'
import { createProject } from '../support/project.js'

const KIT = {
  'node_modules/kit/package.json': '{ "sideEffects": ["./effect.js"], "type": "module" }',
  'node_modules/kit/index.js': `export { default as a } from './a.js'; export * from './b.js'; export * from './c.js'
    import d from './d.js'; export { d }; export * as e from './e.js'; export { f } from './effect.js'`,
  'node_modules/kit/a.js': 'export default 1',
  'node_modules/kit/b.js': `import { d } from './index.js'; export const b = () => d`,
  'node_modules/kit/c.js': 'export const other = 3',
  'node_modules/kit/d.js': 'export default 4',
  'node_modules/kit/e.js': 'export const five = 5',
  'node_modules/kit/effect.js': 'export const f = Date.now()',
}

const CASES = [
  [`import { a } from 'kit'; export default a`, 1, 'a effect'],
  [`import { b } from 'kit'; export default b()`, 4, 'b d effect'],
  [`import { e, other } from 'kit'; export default e.five + other`, 8, 'b c e effect'],
  [`export default Object.keys(await import('kit')).length`, 6, 'a b c d e effect'],
  [`export default require('kit').other`, 3, 'a b c d e effect'],
]

for (const [main, value, parts] of CASES) {
  t.test(`a build loads what it needs of a barrel, to the same bytes: ${main}`, async t => {
    const project = createProject(t, { ...KIT, 'main.js': main })
    const loaded = []
    const spy = {
      name: 'spy',
      setup: ({ onLoad }) =>
        onLoad({ filter: /kit[\\/](?!index)/ }, ({ path }) => void loaded.push(/(\w+)\.js$/.exec(path)[1])),
    }
    const options = { absWorkingDir: project.root, entryPoints: ['main.js'], bundle: true, format: 'esm', write: false }
    const [{ text }] = (await build({ ...options, plugins: [spy] })).outputFiles
    t.equal((await import(`data:text/javascript,${encodeURIComponent(text)}`)).default, value)
    t.equal(loaded.sort().join(' '), parts)
    t.equal(text, (await build({ ...options, metafile: true })).outputFiles[0].text)
  })
}

t.test('a name that the barrel lacks is still an error', async t => {
  const project = createProject(t, { ...KIT, 'main.js': `import { othre } from 'kit'; console.log(othre)` })
  const building = build({
    absWorkingDir: project.root,
    entryPoints: ['main.js'],
    bundle: true,
    write: false,
    logLevel: 'silent',
  })
  await t.rejects(building, { errors: [{ id: 'missing-export', notes: [{ text: '"other"' }] }] })
})
