import { truncateSync } from 'node:fs'
import t from 'tap'
import { transform } from '../../dist/server/index.js'
import { bundleProject, idsOf, reportsOf } from './support.js'
import { createProject } from '../support/project.js'

const DEEP = 50_000
const errorsOf = (source, loader) =>
  transform(source, { loader }).then(
    () => [],
    failure => idsOf(failure.errors),
  )

t.test('nesting of any kind past the limit is an error, not a crash', async t => {
  const sources = {
    brackets: ['js', `x = ${'['.repeat(DEEP)}${']'.repeat(DEEP)}`],
    'brackets between strings that close them': ['ts', `x = ${'(")" + '.repeat(DEEP)}1${')'.repeat(DEEP)}`],
    templates: ['js', `x = ${'`${'.repeat(DEEP)}1${'}`'.repeat(DEEP)}`],
    operators: ['ts', `x = a${' + a'.repeat(DEEP)}`],
    'else if': ['js', `if (a) b; ${'else if (a) b; '.repeat(DEEP)}`],
    jsx: ['tsx', `x = ${'<a>,'.repeat(DEEP)}${'</a>'.repeat(DEEP)}`],
    json: ['json', `${'['.repeat(DEEP)}${']'.repeat(DEEP)}`],
  }
  for (const [kind, [loader, source]] of Object.entries(sources))
    t.same(await errorsOf(source, loader), ['nested-too-deeply'], kind)
})

t.test('long code, and deep code within the limit, compile', async t => {
  const flat = `let a = 0\n${'a += 1 < 2\n'.repeat(3000)}report(a, a${' + 1'.repeat(1000)}, ${'['.repeat(500)}${']'.repeat(500)}.length)`
  t.same(reportsOf((await transform(flat, { loader: 'ts', minify: true })).code), [3000, 4000, 1])
})

t.test('a file past the size limit is refused', async t => {
  const project = createProject(t, { 'main.js': '' })
  truncateSync(project.path('main.js'), 101 * 1024 * 1024)
  t.same(idsOf((await bundleProject(project, 'main.js')).errors), ['file-too-large'])
})
