import t from 'tap'
import { linkProject } from './support.js'

t.setTimeout(300_000)

t.test('chains of 10,000 imports and re-exports fit in the stack', { timeout: 300_000 }, async t => {
  const LENGTH = 10_000
  const link = at =>
    at === LENGTH
      ? `export const deep = 'end', count = 0`
      : `import { count as below } from 'chain:${at + 1}'; export const count = below + 1; export { deep } from 'chain:${at + 1}'`
  const chain = {
    name: 'chain',
    setup(build) {
      build.onResolve({ filter: /^chain:/ }, ({ path }) => ({ path: path.slice(6), namespace: 'chain' }))
      build.onLoad({ filter: /./, namespace: 'chain' }, ({ path }) => ({ contents: link(Number(path)) }))
    },
  }
  const project = linkProject(t, { 'main.js': `import { count, deep } from 'chain:0'; log(count, deep)` })
  t.same(await project.run({ plugins: [chain] }), [LENGTH, 'end'])
})
