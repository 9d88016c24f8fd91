import t from 'tap'
import { failureOf } from '../support/bundle.js'
import { linkProject } from './support.js'

t.test('a missing export is placed in the source and corrected', async t => {
  const project = linkProject(t, {
    'main.ts': `type A = 1\nimport { buton } from './barrel'\nbuton()`,
    'barrel.ts': `export * from './parts'`,
    'parts.ts': 'export const button = 1',
  })
  const errors = await project.errors()
  t.match(errors, [
    { id: 'missing-export', location: { file: 'main.ts', line: 2, column: 9 }, notes: [{ text: '"button"' }] },
  ])
  t.equal(errors.length, 1)
})

t.test('a broken re-export is reported once, where it is written', async t => {
  const project = linkProject(t, {
    'main.js': `import { a } from './barrel.js'; a()`,
    'other.js': `import { a } from './barrel.js'; a()`,
    'barrel.js': `export { a } from './empty.js'`,
    'empty.js': 'export {}',
  })
  const errors = await project.errors({ entryPoints: ['main.js', 'other.js'] })
  t.same(
    errors.map(error => error.location.file),
    ['barrel.js'],
  )
})

t.test('a type may be imported only to be exported again', async t => {
  const project = linkProject(t, {
    'main.ts': `import { Shape, size } from './shape'; export { Shape, size }`,
    'shape.ts': 'export interface Shape {} export const size = 1',
  })
  t.same({ ...(await (await project.bundle()).load()) }, { size: 1 })
})

t.test('an ambiguous or circular import is an error', async t => {
  const project = linkProject(t, {
    'main.js': `import { a, loop } from './all.js'`,
    'all.js': `export * from './x.js'; export * from './y.js'; export { loop } from './all.js'`,
    'x.js': 'export let a',
    'y.js': 'export let a',
  })
  const errors = await project.errors()
  t.match(errors.find(({ id }) => id === 'ambiguous-import').notes, [
    { location: { file: 'x.js' } },
    { location: { file: 'y.js' } },
  ])
  t.ok(errors.some(({ id }) => id === 'circular-export'))
})

t.test('a missing member of a namespace is undefined, with a warning outside packages', async t => {
  const project = linkProject(t, {
    'main.js': `import * as styles from './styles.js'; import 'lib'; export default styles.buton`,
    'styles.js': 'export const button = 1',
    'node_modules/lib/index.js': `import * as self from './index.js'; export const a = self.missing`,
  })
  const output = await project.bundle()
  t.match(output.warnings, [{ id: 'import-is-undefined', location: { column: 75 }, notes: [{ text: '"button"' }] }])
  t.equal(output.warnings.length, 1)
  t.equal((await output.load()).default, undefined)
})

t.test('top-level await needs the esm format, and cannot be required', async t => {
  const project = linkProject(t, {
    'main.js': `require('./user.js')`,
    'user.js': `import './waits.js'`,
    'waits.js': '\nawait 0',
  })
  t.match(await project.errors(), [
    { id: 'require-of-async', location: { file: 'main.js' }, notes: [{ location: { file: 'waits.js', line: 2 } }] },
  ])
  t.match(await project.errors({ entryPoints: ['user.js'], format: 'cjs' }), [{ id: 'top-level-await' }])
})

t.test('import.meta is empty outside esm, and says so unless it is defined', async t => {
  const project = linkProject(t, { 'main.js': 'export default import.meta.url' })
  const output = await project.bundle({ format: 'cjs' })
  t.match(output.warnings, [{ id: 'empty-import-meta' }])
  t.equal((await output.load()).default, undefined)
  t.same((await project.bundle({ format: 'cjs', define: { 'import.meta.url': '"here"' } })).warnings, [])
})

t.test('a string as an export name needs a target that has them', async t => {
  const project = linkProject(t, { 'main.js': `const a = 1; export { a as 'a b' }` })
  t.match(await project.errors({ target: 'es2020' }), [{ id: 'unsupported-syntax' }])
  t.equal((await (await project.bundle({ target: 'es2020', format: 'cjs' })).load())['a b'], 1)
})

t.test('outputs need places of their own', async t => {
  const project = linkProject(t, {
    'a/main.js': 'log(1)',
    'b/main.js': `import './a.css'`,
    'b/a.css': 'a { color: red }',
  })
  t.match(await project.errors({ entryPoints: ['a/main.js', 'b/main.js'], entryNames: '[name]' }), [
    { id: 'output-collision' },
  ])
  t.match((await failureOf(project.build({ entryPoints: ['b/main.js'], write: false }))).errors, [
    { id: 'needs-output-path' },
  ])
})
