import { relative } from 'node:path'
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import t from 'tap'
import { pluginOf } from '../support/bundle.js'
import { linkProject } from './support.js'

const HASHED = { splitting: true, entryNames: '[name]-[hash]', loader: { '.png': 'file' } }

const CYCLE = {
  'main.js': `export const load = [() => import('./ping.js'), () => import('./alone.js')]`,
  'ping.js': `export const next = () => import('./pong.js')`,
  'pong.js': `export { default } from './logo.png'; export const next = () => import('./ping.js')`,
  'alone.js': `export default 'alone'`,
  'logo.png': 'pixels',
}

t.test('a hash changes exactly when its file or something that it refers to does', async t => {
  const project = linkProject(t, CYCLE)
  let before = (await project.bundle({ ...HASHED, minify: true })).names
  const renamedBy = async (file, change) => {
    project.edit(file, change)
    const { names } = await project.bundle({ ...HASHED, minify: true })
    const renamed = names.filter(name => !before.includes(name)).map(name => name.split('-')[0])
    before = names
    return renamed
  }
  t.same(await renamedBy('logo.png', () => 'other pixels'), ['logo', 'main', 'ping', 'pong'])
  t.same(await renamedBy('ping.js', text => `${text}; export const more = 1`), ['main', 'ping', 'pong'])
  t.same(await renamedBy('alone.js', text => text.replace(`'alone'`, '2')), ['alone', 'main'])
  t.same(await renamedBy('pong.js', text => `// A comment\n${text}`), [])
  t.same(
    await renamedBy('main.js', text => `export const first = () => import('./logo.png');${text}`).then(names =>
      names.includes('alone'),
    ),
    false,
  )
})

t.test('two builds give the same bytes from any folder, and so does a rebuild', async t => {
  const options = { ...HASHED, entryPoints: ['main.js'], format: 'esm', outdir: 'out', sourcemap: true, write: false }
  const snapshot = (project, { outputFiles }) => outputFiles.map(file => [relative(project.root, file.path), file.text])
  const [edited, fresh] = [linkProject(t, CYCLE), linkProject(t, CYCLE)]
  const context = await edited.context(options)
  await context.rebuild()
  for (const project of [edited, fresh])
    project.edit('ping.js', text => `import { next as other } from './pong.js'; other(); ${text}`)
  t.same(snapshot(edited, await context.rebuild()), snapshot(fresh, await fresh.build(options)))
})

t.test('templates, outbase and extensions name the files', async t => {
  const project = linkProject(t, {
    'src/a/one.js': `import './one.css'; export { default } from '../img/logo.png'; await import('./lazy/index.js')`,
    'src/a/lazy/index.js': 'export default 1',
    'src/a/one.css': 'a { color: red }',
    'src/img/logo.png': 'pixels',
    'two.js': '',
    'page.txt': 'copied',
  })
  const output = await project.bundle({
    entryPoints: ['src/a/one.js', 'two.js', { in: 'page.txt', out: 'named/page' }],
    splitting: true,
    outbase: 'src',
    entryNames: '[ext]/[dir]/[name]',
    chunkNames: 'chunks/[name]',
    assetNames: 'media/[dir]/[name]',
    loader: { '.png': 'file', '.txt': 'copy' },
  })
  t.same(output.names, [
    'chunks/lazy.mjs',
    'css/a/one.css',
    'media/img/logo.png',
    'mjs/_.._',
    'mjs/_.._/two.mjs',
    'mjs/a/one.mjs',
    'txt/named/page.txt',
  ])
  t.equal((await output.load('mjs/a/one')).default, '../../media/img/logo.png')
})

t.test('publicPath leads each URL, which lineLimit leaves whole', async t => {
  const project = linkProject(t, {
    'main.js': `import './a.css'; export { default } from './logo.png?v=1'`,
    'a.css': 'a { background: url(./logo.png#part) }',
    'logo.png': 'pixels',
  })
  const output = await project.bundle({
    publicPath: '/static/files/',
    loader: { '.png': 'file' },
    minify: true,
    lineLimit: 12,
  })
  const [logo, ...others] = output.names.filter(name => name.endsWith('.png'))
  t.same(others, [])
  t.equal((await output.load()).default, `/static/files/${logo}?v=1`)
  t.match(output.read(/\.css$/), `/static/files/${logo}#part`)
})

t.test('the minifier computes with the final URL of an asset or a worker', async t => {
  const project = linkProject(t, {
    'main.js': `import logo from './logo.png'; import worker from 'worker'; export default [encodeURIComponent(logo), encodeURIComponent(worker)]`,
    'logo.png': 'pixels',
    'job.js': 'postMessage(1)',
  })
  const workers = pluginOf(build => {
    build.onResolve({ filter: /^worker$/ }, ({ path }) => ({ path, namespace: 'url' }))
    const references = [{ path: './job.js', as: 'worker' }]
    build.onLoad({ filter: /./, namespace: 'url' }, () => ({
      contents: '',
      loader: 'url',
      resolveDir: project.root,
      references,
    }))
  })
  const output = await project.bundle({ publicPath: '/', loader: { '.png': 'file' }, minify: true, plugins: [workers] })
  const [job, logo] = output.names
  t.same((await output.load()).default, [`%2F${logo}`, `%2F${job}`])
})

t.test('a copied file stays an import', async t => {
  const project = linkProject(t, { 'main.js': `export const data = require('./data.json')`, 'data.json': '{ "a": 1 }' })
  const output = await project.bundle({ format: 'cjs', loader: { '.json': 'copy' } })
  t.same((await output.load()).data, { a: 1 })
  t.notMatch(output.text, '"a"')
})

t.test('legal comments go where they are told, under the name of their package', async t => {
  const project = linkProject(t, {
    'main.js': `/*! Own notice */\nimport { a } from 'lib'; import './a.css'; log(a)`,
    'a.css': '/*! Style notice */ a { color: red }',
    'node_modules/lib/index.js': `/** @license Theirs </script> */\nconst unused = 1\nexport const a = 1`,
  })
  const bundle = legalComments => project.bundle({ legalComments, minify: true, footer: { js: '// footer' } })
  const atEnd = await bundle(undefined)
  t.match(atEnd.text, /log\(1\);\n\/\*! Own notice \*\/\n[^]*lib\/index.js:\n.*Theirs <\\\/script>[^]*\/\/ footer\n$/)
  t.match(atEnd.read(/\.css$/), /red\}\n\/\*! Style notice/)
  t.match((await bundle('inline')).text, /Theirs[^]*Own notice[^]*log\(1\)/)
  t.notMatch((await bundle('none')).text, /notice|Theirs/)
  const linked = await bundle('linked')
  t.match(linked.text, 'main.mjs.LEGAL.txt')
  t.match(linked.read(/mjs.LEGAL/), /Own notice[^]*Theirs/)
  t.notMatch((await bundle('external')).text, 'LEGAL')
})

/** Where each `mark('…')` of the output came from. */
function originsOf(code, map) {
  const trace = new TraceMap(map)
  const found = code.split('\n').flatMap((text, line) =>
    [...text.matchAll(/mark\(["'`](\w+)/g)].map(match => {
      const origin = originalPositionFor(trace, { line: line + 1, column: match.index })
      return [match[1], `${origin.source}:${origin.line}:${origin.column}`]
    }),
  )
  return Object.fromEntries(found)
}

t.test('source maps lead back through every step', async t => {
  const inputMap = {
    version: 3,
    sources: ['one.coffee', 'two.coffee'],
    sourcesContent: ['1', '2'],
    names: [],
    mappings: 'AAEI;ACCE',
  }
  const project = linkProject(t, {
    'main.ts': `import './lib/built.js'\ntype A = 1\nfunction once(a: A) {\n  mark('moved')\n}\nexport const run = () => [once(1), mark('after')]\nrequire('./wrapped.js').later()`,
    'wrapped.js': `export function later() { mark('hoisted') }\n\n   mark('wrapped')`,
    'lib/built.js': `mark('one')\nmark('two')\n//# sourceMappingURL=data:application/json;base64,${btoa(JSON.stringify(inputMap))}`,
  })
  for (const minify of [false, true]) {
    const output = await project.bundle({ sourcemap: true, minify, banner: { js: '// one\n// two' } })
    t.same(originsOf(output.text, output.read(/\.map$/)), {
      one: '../lib/one.coffee:3:4',
      two: '../lib/two.coffee:4:6',
      moved: '../main.ts:4:2',
      after: '../main.ts:6:35',
      hoisted: '../wrapped.js:1:26',
      wrapped: '../wrapped.js:3:3',
    })
    t.same(output.text.match(/sourceMappingURL.*/g), ['sourceMappingURL=main.mjs.map'])
    t.equal(JSON.parse(output.read(/\.map$/)).sources.length, 4, 'each source is listed once')
  }
})

t.test('each mode puts the map in its place', async t => {
  const project = linkProject(t, { 'main.js': `import './a.css'; log(1)`, 'a.css': 'a { color: red }' })
  const shapeOf = async sourcemap => {
    const { names, text } = await project.bundle({ sourcemap })
    return [names.filter(name => name.endsWith('.map')).length, /sourceMappingURL=(data|main)/.exec(text)?.[1]]
  }
  t.same(await shapeOf('linked'), [2, 'main'])
  t.same(await shapeOf('inline'), [0, 'data'])
  t.same(await shapeOf('external'), [2, undefined])
  t.same(await shapeOf('both'), [2, 'data'])
  const map = JSON.parse(
    (await project.bundle({ sourcemap: true, sourcesContent: false, sourceRoot: '/app' })).read(/css\.map$/),
  )
  t.same([map.sources, map.sourceRoot, map.sourcesContent], [['../a.css'], '/app', undefined])
})

t.test('the metafile tells what went in and what came out', async t => {
  const project = linkProject(t, {
    'main.js': `import './a.css'; import 'ext'; export { default as logo } from './logo.png'; export const load = () => import('./lazy')`,
    'lazy.js': 'exports.a = 1',
    'a.css': 'a { color: red }',
    'logo.png': 'pixels',
  })
  const options = {
    splitting: true,
    metafile: true,
    external: ['ext'],
    loader: { '.png': 'file' },
    chunkNames: '[name]',
    assetNames: '[name]',
  }
  const { metafile, read } = await project.bundle(options)
  t.same(metafile.inputs['lazy.js'], { bytes: 13, imports: [], format: 'cjs' })
  t.same(metafile.inputs['main.js'].imports.slice(1), [
    { path: 'ext', kind: 'import-statement', external: true },
    { path: 'logo.png', kind: 'import-statement', original: './logo.png' },
    { path: 'lazy.js', kind: 'dynamic-import', original: './lazy' },
  ])
  const { inputs, ...main } = metafile.outputs['out1/main.mjs']
  t.same(Object.keys(inputs), ['logo.png', 'main.js'])
  t.same(main, {
    imports: [
      { path: 'ext', kind: 'import-statement', external: true },
      { path: 'out1/logo.png', kind: 'file-loader' },
      { path: 'out1/lazy.mjs', kind: 'dynamic-import' },
    ],
    exports: ['load', 'logo'],
    entryPoint: 'main.js',
    cssBundle: 'out1/main.css',
    bytes: read(/^main\.mjs/).length,
  })
  const absolute = (await project.bundle({ ...options, absPaths: ['metafile'] })).metafile
  t.equal(absolute.outputs[project.path('out2/main.mjs')].entryPoint, project.path('main.js'))
})
