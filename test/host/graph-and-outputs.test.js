import { readdirSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import t from 'tap'
import { build, context } from '../../dist/server/index.js'
import { html } from '../../dist/plugins/index.js'
import { exportsOf, pluginOf } from '../support/bundle.js'
import { createProject } from '../support/project.js'

const optionsFor = ({ root }, more) => ({
  absWorkingDir: root,
  entryPoints: ['main.js'],
  bundle: true,
  format: 'cjs',
  outdir: 'out',
  logLevel: 'silent',
  ...more,
})

t.test('hooks run by their order, and a fallback only for what is not found', async t => {
  const project = createProject(t, {
    'main.js': `export { default as a } from './a.js'\nexport { default as b } from './b.js'`,
    'a.js': `export default 'X'`,
  })
  const plugin = pluginOf(({ onTransform, onResolve, onLoad }) => {
    for (const order of ['last', 5, 'first', -5])
      onTransform({ filter: /a\.js$/, order }, ({ contents }) => ({ contents: contents.replace('X', `${order} X`) }))
    onResolve({ filter: /^\.\/[ab]/, stage: 'fallback' }, ({ path }) => ({ path, namespace: 'missing' }))
    onLoad({ filter: /./, namespace: 'missing' }, ({ path }) => ({ contents: path, loader: 'text' }))
  })
  await build(optionsFor(project, { plugins: [plugin] }))
  t.same({ ...exportsOf(project.read('out/main.js')) }, { a: 'first -5 5 last X', b: './b.js' })
})

t.test('onChunk and onBundle change what is written, and see the graph', async t => {
  const project = createProject(t, {
    'main.js': `import './a.js'\nexport const word = 'OLD'`,
    'a.js': 'globalThis.ran = 1',
  })
  const plugin = pluginOf(({ onChunk, onBundle, graph }) => {
    onChunk({}, ({ code }) => ({ code: code.replace('OLD', 'new') }))
    onBundle({}, ({ files }) => ({
      files: [
        ...files,
        { path: 'importers.txt', contents: graph().getModuleInfo(project.path('a.js')).importers.join() },
      ],
    }))
  })
  await build(optionsFor(project, { plugins: [plugin], minify: true }))
  t.equal(exportsOf(project.read('out/main.js')).word, 'new')
  t.equal(project.read('out/importers.txt'), project.path('main.js'))
})

t.test('a rebuild with no edit reads no source', async t => {
  const project = createProject(t, {
    'index.html': '<script type="module" src="main.js"></script>',
    'main.js': `import './a.js'`,
    'a.js': '',
  })
  const read = []
  const spy = {
    ...pluginOf(({ onTransform }) => onTransform({ filter: /\.js$/ }, ({ path }) => void read.push(path))),
    tracksInputs: true,
  }
  const builder = await context(
    optionsFor(project, { entryPoints: ['index.html'], format: 'esm', plugins: [spy, html()] }),
  )
  t.teardown(() => builder.dispose())
  // A file that was saved just before it was read is looked at once more.
  do await builder.rebuild()
  while (read.splice(0).length > 0)
  project.write('a.js', 'console.log(1)')
  await builder.rebuild()
  t.same(read, [project.path('a.js')])
})

t.test('manual chunks keep the order of modules, even when they import each other', async t => {
  const step = (name, next) =>
    `${next ? `import './${next}.js'\n` : ''}(globalThis.steps ??= []).push('${name}')`.replace('\n', ';\n')
  const project = createProject(t, {
    'package.json': '{ "type": "module" }',
    'main.js': step('main', 'odd1'),
    'odd1.js': step(1, 'even2'),
    'even2.js': step(2, 'odd3'),
    'odd3.js': step(3),
  })
  await build(
    optionsFor(project, {
      format: 'esm',
      splitting: true,
      chunkNames: '[name]',
      manualChunks: id => /(odd|even)\d\.js$/.exec(id)?.[1],
    }),
  )
  t.same(readdirSync(project.path('out')).sort(), ['even.js', 'main.js', 'odd.js'])
  await import(pathToFileURL(project.path('out/main.js')))
  t.same(globalThis.steps, ['3', '2', '1', 'main'])
})
