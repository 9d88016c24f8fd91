import fs from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import fc from 'fast-check'
import t from 'tap'
import { createBuildProject } from '../support/bundle.js'

const OPTIONS = { entryPoints: ['main.js'], outdir: 'out', write: false, metafile: true }

t.test('a rebuild reads only the file that changed', async t => {
  const project = createBuildProject(t, { 'main.js': 'import "./a"; import "./b"', 'a.js': 'a()', 'b.js': 'b()' })
  const context = await project.context(OPTIONS)
  const calls = t.capture(fs, 'readFileSync', fs.readFileSync)
  syncBuiltinESMExports()
  const filesRead = async () => {
    await context.rebuild()
    return calls.args().flatMap(([path]) => (String(path).startsWith(project.root) && /\.js$/.exec(path) ? [path] : []))
  }
  // A file that was written a moment before it was read is read again, until its stamp can be trusted.
  while ((await filesRead()).length > 0);
  project.write('a.js', 'a(1)')
  t.same(await filesRead(), [project.path('a.js')])
})

t.test('after any edits, a rebuild gives what a fresh build gives', async t => {
  const stem = fc.constantFrom('a', 'b', 'c')
  const path = fc.tuple(stem, fc.constantFrom('.js', '.ts', '/index.js')).map(parts => parts.join(''))
  const body = fc.constantFrom(
    'export let v = 1',
    'export let v = 2',
    'export const v = f()',
    'exports.v = 3',
    'let = =',
  )
  const step = fc.record({ path, body: fc.option(body), imports: fc.option(stem) })
  const outcomeOf = promise =>
    promise.then(
      ({ outputFiles, metafile }) => [outputFiles[0].text, metafile],
      ({ errors }) => errors.map(error => error.text),
    )

  const property = fc.asyncProperty(fc.array(step, { minLength: 6, maxLength: 10 }), async steps => {
    const leaves = Object.fromEntries(['a', 'b', 'c'].map(name => [`${name}.js`, 'export let v = 0']))
    const project = createBuildProject(t, { 'main.js': 'export { v } from "./a"; export * as b from "./b"', ...leaves })
    const context = await project.context(OPTIONS)
    await context.rebuild()
    for (const { path, body, imports } of steps) {
      const head = imports ? `import "${path.includes('/') ? '..' : '.'}/${imports}"\n` : ''
      if (body) project.write(path, head + body)
      else fs.rmSync(project.path(path), { force: true })
      t.same(await outcomeOf(context.rebuild()), await outcomeOf(project.build(OPTIONS)))
    }
  })
  await fc.assert(property, { seed: 11, numRuns: 15 })
})
