import { availableParallelism } from 'node:os'
import t from 'tap'
import { Builder } from '../../dist/bundler/index.js'
import { createProject } from '../support/project.js'

const COUNT = 200
const skip = availableParallelism() < 2 && 'There is no core for another thread'
const part = n => `export const n${n} = ${n}\n${'// Enough code that a second thread takes some of it.\n'.repeat(50)}`
const numbers = Array.from({ length: COUNT }, (_, n) => n)

t.test('a build that two threads share gives every value, and every message in order', { skip }, async t => {
  const project = createProject(t, {
    'main.js': numbers.map(n => `export * from './${n}.js'\n`).join(''),
    ...Object.fromEntries(numbers.map(n => [`${n}.js`, `${part(n)}globalThis.x === NaN`])),
  })
  const options = { entryPoints: ['main.js'], bundle: true, format: 'esm', write: false, logLevel: 'silent' }
  // An idle thread keeps no process alive.
  const timer = setInterval(() => {}, 1000)
  t.teardown(() => clearInterval(timer))
  // No module is loaded until a thread can take it.
  const waiting = { name: 'waiting', setup: build => build.onStart(() => builds.scanner.compiler.threads.startEarly()) }
  const builds = await Builder.create({ ...options, absWorkingDir: project.root, plugins: [waiting] })
  builds.expectRebuilds()
  t.teardown(() => builds.dispose())
  const { outputFiles, warnings } = await builds.rebuild()
  t.ok(builds.scanner.compiler.threads.done > 0, 'another thread has compiled some')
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
