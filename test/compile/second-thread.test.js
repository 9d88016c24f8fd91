import t from 'tap'
import { context } from '../../dist/server/index.js'
import { createProject } from '../support/project.js'

const COUNT = 200
const part = n => `export const n${n} = ${n}\n${'// Enough code that a second thread takes some of it.\n'.repeat(50)}`
const numbers = Array.from({ length: COUNT }, (_, n) => n)

t.test('a build that two threads share gives every value, and every message in order', async t => {
  const project = createProject(t, {
    'main.js': numbers.map(n => `export * from './${n}.js'\n`).join(''),
    ...Object.fromEntries(numbers.map(n => [`${n}.js`, `${part(n)}globalThis.x === NaN`])),
  })
  const options = { entryPoints: ['main.js'], bundle: true, format: 'esm', write: false, logLevel: 'silent' }
  const builds = await context({ ...options, absWorkingDir: project.root })
  t.teardown(builds.dispose)
  const { outputFiles, warnings } = await builds.rebuild()
  const exports = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`)
  t.same(
    numbers.map(n => exports[`n${n}`]),
    numbers,
  )
  t.same(
    warnings.map(({ id, location }) => [id, location.file, location.line]),
    numbers.map(n => ['equals-nan', `${n}.js`, 52]),
  )

  project.write('150.js', 'export const')
  await t.rejects(builds.rebuild(), { errors: [{ id: 'syntax-error', location: { file: '150.js' } }] })
})
