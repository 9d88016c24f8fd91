import { pathToFileURL } from 'node:url'
import t from 'tap'
import { createBuildProject, padding } from '../support/bundle.js'
import { openSession, registryOn } from '../support/hot.js'
import { randomProgram, traceOf } from './random-graph.js'

/** `SEEDS=1000-2000` searches further. */
const [first, last] = (process.env.SEEDS ?? '1-30').split('-').map(Number)

const BUILDS = {
  whole: {},
  split: { splitting: true },
  merged: { splitting: true, minChunkSize: 400 },
  minified: { splitting: true, minify: true },
  sliced: { minify: true, plugins: [padding] },
  'sliced-app': { splitting: true, cssSplitting: true, minify: true, plugins: [padding] },
}

t.setTimeout(600_000)

t.test('a rebuild gives what a fresh build gives, whatever was edited', async t => {
  const project = createBuildProject(t, randomProgram(first), { packages: false })
  const options = {
    entryPoints: ['m0.mjs', 'm1.mjs'],
    outdir: 'out',
    format: 'esm',
    splitting: true,
    sourcemap: true,
    write: false,
  }
  const context = await project.context(options)
  const textsOf = ({ outputFiles }) => outputFiles.map(({ path, text }) => [path, text])
  const edits = [
    text => `\n\n${text}`,
    text => text.replace('value = ', 'value = 1 + '),
    text => `${text}\ntrace.log(JSON)`,
  ]
  for (let seed = first; seed < first + 4; seed++) {
    const files = Object.entries(randomProgram(seed))
    for (const [file, text] of files) project.write(file, text)
    await context.rebuild()
    for (const [index, edit] of edits.entries()) {
      project.edit(files[index][0], edit)
      t.same(textsOf(await context.rebuild()), textsOf(await project.build(options)))
    }
  }
})

for (let seed = first; seed <= last; seed++) {
  t.test(`random program ${seed} does the same however it is linked`, async t => {
    const project = createBuildProject(t, randomProgram(seed), { packages: false })
    const [entry, other] = seed % 2 ? ['m0', 'm1'] : ['m1', 'm0']
    const run = file => traceOf(() => import(pathToFileURL(project.path(file))))
    const expected = await run(`${entry}.mjs`)
    const expectedNext = await run(`${other}.mjs`)
    const { session } = await openSession(t, project, { entryPoints: [`${entry}.mjs`] })
    t.same(await traceOf(() => registryOn(session).run(`${entry}.mjs`)), expected, 'hot')
    for (const [outdir, options] of Object.entries(BUILDS)) {
      const entryPoints = [`${entry}.mjs`, `${other}.mjs`].sort()
      await project.build({ entryPoints, outdir, format: 'esm', outExtension: { '.js': '.mjs' }, ...options })
      t.same(await run(`${outdir}/${entry}.mjs`), expected, outdir)
      if (options.splitting)
        t.same(await run(`${outdir}/${other}.mjs`), expectedNext, `${outdir}, then the other entry`)
    }
  })
}
