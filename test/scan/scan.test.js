import t from 'tap'
import { PluginHost, resolveSettings, scanAll, Scanner } from '../../dist/bundler/index.js'
import { createProject } from '../support/project.js'

function scannerFor(project, options) {
  const settings = resolveSettings({ absWorkingDir: project.root, bundle: true, ...options }, 'static')
  return new Scanner(settings, new PluginHost())
}

t.test('modules come dependencies first, and a branch that never runs imports nothing', async t => {
  const project = createProject(t, {
    'main.tsx': `import data from './data.json'; import { b } from '@/b'; export default <p>{b}{data}</p>`,
    'src/b.js': `exports.b = process.env.NODE_ENV === 'production' ? require('./missing') : require('./c')`,
    'src/c.ts': 'export const c: number = 1',
    'data.json': '{ "a": 1 }',
    'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] }, } }',
  })
  const { graph, problems } = await scanAll(scannerFor(project, { entryPoints: ['main.tsx'] }))
  t.same(problems.errors, [])
  t.same(
    graph.modules.map(module => module.id),
    ['data.json', 'src/c.ts', 'src/b.js', 'main.tsx'],
  )
})

t.test('a second scan compiles only the file that changed', async t => {
  const project = createProject(t, { 'a.js': `import './b.js'`, 'b.js': 'export {}' })
  const scanner = scannerFor(project, { entryPoints: ['a.js'] })
  const before = (await scanAll(scanner)).graph.modules.map(module => module.record)
  project.write('b.js', 'export const b = 1')
  scanner.invalidateAll()
  const after = (await scanAll(scanner)).graph.modules.map(module => module.record)
  t.not(after[0], before[0])
  t.equal(after[1], before[1])
})

t.test('a mistyped import is placed in the source and corrected', async t => {
  const project = createProject(t, { 'a.ts': `type A = 1\n\nimport Button from './Buton'\nButton()`, 'Button.ts': '' })
  const { problems } = await scanAll(scannerFor(project, { entryPoints: ['a.ts'] }))
  t.match(problems.errors, [{ location: { file: 'a.ts', line: 3, column: 19 }, notes: [{ text: '"./Button"' }] }])
})
