import { pathToFileURL } from 'node:url'
import t from 'tap'
import { createBuildProject } from '../support/bundle.js'
import { openSession, registryOn } from '../support/hot.js'
import { randomProgram, traceOf } from './random-graph.js'

/** `SEEDS=1000-2000` searches further. */
const [first, last] = (process.env.SEEDS ?? '1-60').split('-').map(Number)

const BUILDS = {
  whole: {},
  split: { splitting: true },
  merged: { splitting: true, minChunkSize: 400 },
  minified: { splitting: true, minify: true },
}

for (let seed = first; seed <= last; seed++) {
  t.test(`random program ${seed} does the same however it is linked`, async t => {
    const project = createBuildProject(t, randomProgram(seed), { packages: false })
    const [entry, other] = seed % 2 ? ['m0', 'm1'] : ['m1', 'm0']
    const run = file => traceOf(() => import(pathToFileURL(project.path(file))))
    const expected = await run(`${entry}.mjs`)
    const { session } = await openSession(t, project, { entryPoints: [`${entry}.mjs`] })
    t.same(await traceOf(() => registryOn(session).run(`${entry}.mjs`)), expected, 'hot')
    for (const [outdir, options] of Object.entries(BUILDS)) {
      const entryPoints = [`${entry}.mjs`, `${other}.mjs`].sort()
      await project.build({ entryPoints, outdir, format: 'esm', outExtension: { '.js': '.mjs' }, ...options })
      t.same(await run(`${outdir}/${entry}.mjs`), expected, outdir)
    }
  })
}
