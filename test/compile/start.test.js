import t from 'tap'
import { transform } from '../../dist/server/index.js'
import { openSession, runHot } from '../support/hot.js'
import { createProject } from '../support/project.js'

t.test('what is compiled for a build runs the same under start', async t => {
  const project = createProject(t, {
    'main.ts': `
      import { Size } from './size'
      import sloppy from './sloppy.cjs'
      const twice = () => ({ init: (value: number) => value * 2 })
      class Box { @twice accessor size = Size.Large }
      DEV: throw new Error('dropped')
      const page = (name: string) => import(\`./pages/\${name}.js\`)
      export const seen = [new Box().size, { ...{ version } }, FLAGS.list, sloppy, (await page('a')).default]`,
    'size.ts': 'export const enum Size { Large = 3 }',
    'sloppy.cjs': 'FLAGS.list.push(1); module.exports = version',
    'pages/a.js': 'export default "a"',
    'shim.js': 'export const version = 2',
  })
  const options = { target: 'es2017', inject: ['shim.js'], dropLabels: ['DEV'], define: { FLAGS: '{ "list": [] }' } }
  const { seen } = await runHot(project, 'main.ts', options)
  t.same(seen, [6, { version: 2 }, [1], 2, 'a'])
})

t.test('the maps of the project and of packages lead to their first sources', async t => {
  const compiled = async name => {
    const { code, map } = await transform('export const a: number = 1', {
      loader: 'ts',
      sourcemap: true,
      sourcefile: name,
    })
    return [`${code}//# sourceMappingURL=index.js.map`, map]
  }
  const [ours, theirs] = [await compiled('ours.ts'), await compiled('theirs.ts')]
  const project = createProject(t, {
    'main.js': `import './lib/index.js'; import 'p'`,
    'lib/index.js': ours[0],
    'lib/index.js.map': ours[1],
    'node_modules/p/index.js': theirs[0],
    'node_modules/p/index.js.map': theirs[1],
  })
  const { session } = await openSession(t, project, { entryPoints: ['main.js'] })
  const read = async (path, query) =>
    Buffer.from((await session.output(path, new URLSearchParams(query))).contents).toString()
  const packs = (await read('@devsrv/load.js', { id: 'main.js' })).match(/@devsrv\/packs\/[^"]+/g)
  const maps = await Promise.all(packs.map(path => read(`${path}.map`)))
  t.match(maps.join(), 'lib/ours.ts')
  t.match(maps.join(), 'node_modules/p/theirs.ts')
})
