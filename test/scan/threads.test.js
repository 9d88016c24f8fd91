import { availableParallelism } from 'node:os'
import { join } from 'node:path'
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

const TANGLE = {
  'main.js': `import './first.ts'`,
  'first.ts': `import a from './a'; import b from './b.js'; import c from '@/c'; import 'hooked'; import './a?again'
    import dual from 'dual'; import swapped from 'swapped'; import outside from 'node:outside'
    console.log(a, b, c, dual, require('dual'), swapped, outside, import('./lazy'))`,
  'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./deep/*"] } } }',
  'a.tsx': 'export default 1',
  'b.ts': 'export default 2',
  'deep/c/index.js': 'export default 3',
  'lazy.js': 'export default 4',
  'node_modules/hooked/index.js': 'console.log("not to be bundled")',
  'node_modules/dual/package.json': '{ "main": "main.js", "module": "module.js" }',
  'node_modules/dual/main.js': 'module.exports = 5',
  'node_modules/dual/module.js': 'export default 6',
  'node_modules/swapped/package.json': '{ "browser": { "./server.js": "./client.js", "fs": false } }',
  'node_modules/swapped/index.js': `import 'fs'; export { default } from './server.js'`,
  'node_modules/swapped/client.js': 'export default 7',
}

/** With three threads at work the main one takes no job back, so they get every one. */
function withThreads(t, count, scannerOf) {
  const timer = setInterval(() => {}, 1000)
  t.teardown(() => clearInterval(timer))
  const start = async () => {
    const { threads } = (await scannerOf()).compiler
    threads.most = count
    await Promise.all(Array.from({ length: count }, () => threads.startEarly()))
  }
  const setup = build => {
    build.onStart(start)
    build.onResolve({ filter: /^hooked$/ }, ({ resolveDir }) => ({ path: join(resolveDir, 'b.ts') }))
  }
  return { entryPoints: ['main.js'], bundle: true, external: ['node:*'], plugins: [{ name: 'threads', setup }] }
}

t.test('imports that other threads resolve lead where they would have', async t => {
  const { root } = createProject(t, TANGLE, { packages: false })
  const build = async count => {
    const options = withThreads(t, count, () => builds.scanner)
    const builds = await Builder.create({ ...options, absWorkingDir: root, format: 'esm', write: false })
    const asked = t.capture(builds.scanner.resolver, 'resolve', builds.scanner.resolver.resolve)
    const { outputFiles } = await builds.rebuild().finally(() => builds.dispose())
    return { text: outputFiles[0].text, asked: asked.calls.map(({ args }) => args[0]) }
  }
  const [alone, shared] = [await build(0), await build(3)]
  t.equal(shared.text, alone.text)
  t.same(shared.asked.sort(), ['./a?again', './main.js', 'dual', 'fs', 'node:outside'], 'the main thread does the rest')
})
