import { basename } from 'node:path'
import t from 'tap'
import { createBuildProject, pluginOf } from '../support/bundle.js'
import { openSession } from '../support/hot.js'

/** Enough source to be worth a cache. */
const PADDING = '// padding\n'.repeat(3000)
const FILES = { 'main.js': 'import "./a.js"; import "virtual"', 'a.js': `console.log("a")\n${PADDING}`, 'more.js': '' }
const EXPECTED = ['a.js.txt', 'main.js', 'more.js', 'virtual.txt']

/** Adds to the output from the `compiled` stage, for a file and for a virtual module. */
const emitter = pluginOf(build => {
  build.onResolve({ filter: /^virtual$/ }, () => ({ path: '\0virtual', namespace: 'made' }))
  build.onLoad({ filter: /./, namespace: 'made' }, () => ({ contents: 'console.log("virtual")' }))
  build.onTransform({ filter: /a\.js$|virtual/, stage: 'compiled', cacheKey: '1' }, async ({ path, contents }) => {
    await Promise.resolve()
    build.emitFile({ path: `${basename(path).replace('\0', '')}.txt`, contents })
    if (path.endsWith('a.js')) build.addEntryPoint('more.js')
  })
})

const OPTIONS = { entryPoints: ['main.js'], outdir: 'out', plugins: [emitter] }
const namesOf = ({ outputFiles }) => outputFiles.map(({ path }) => basename(path)).sort()

t.test('what a compiled transform adds is in every rebuild', async t => {
  const project = createBuildProject(t, FILES)
  const context = await project.context({ ...OPTIONS, write: false })
  t.same(namesOf(await context.rebuild()), EXPECTED)
  t.same(namesOf(await context.rebuild()), EXPECTED)
  project.edit('main.js', text => `${text}; console.log("edited")`)
  t.same(namesOf(await context.rebuild()), EXPECTED)
})

t.test('and in a build with a warm disk cache', async t => {
  const project = createBuildProject(t, FILES)
  for (const run of ['cold', 'warm'])
    t.same(namesOf(await project.build({ ...OPTIONS, write: false, cache: project.path('cache') })), EXPECTED, run)
})

t.test('and under `start` with a warm disk cache', async t => {
  const project = createBuildProject(t, FILES)
  for (const run of ['cold', 'warm']) {
    const { session } = await openSession(undefined, project, { ...OPTIONS, cache: project.path('cache') })
    const output = await session.output('a.js.txt')
    await session.close()
    t.match(Buffer.from(output?.contents ?? '').toString(), 'console.log("a")', run)
  }
})
