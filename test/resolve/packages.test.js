import { mkdirSync, symlinkSync } from 'node:fs'
import { dirname } from 'node:path'
import t from 'tap'
import { bundleFiles, bundleProject, idsOf, runFiles } from '../compile/support.js'
import { createProject } from '../support/project.js'

const says = text => `report(${JSON.stringify(text)})`

/** The files of a package, each of which reports its own name. */
function installed(name, manifest, files, home = `node_modules/${name}`) {
  return {
    [`${home}/package.json`]: JSON.stringify({ name, ...manifest }),
    ...Object.fromEntries(files.map(file => [`${home}/${file}`, says(file)])),
  }
}

function link(project, path, target) {
  mkdirSync(dirname(project.path(path)), { recursive: true })
  symlinkSync(project.path(target), project.path(path), 'junction')
}

t.test('exports are chosen by how a package is asked for, and where', async t => {
  const exports = {
    '.': { custom: './custom.js', import: './import.js', require: './require.js' },
    './place': { browser: './browser.js', node: './node.js', default: './default.js' },
    './bundled': { module: './module.js', default: './plain.js' },
    './parts/*': './lib/*.js',
  }
  const names = ['custom', 'import', 'require', 'browser', 'node', 'default', 'module', 'plain', 'lib/a']
  const files = {
    'main.js': `import 'p'; import 'p/place'; import 'p/bundled'; import 'p/parts/a'; require('p')`,
    ...installed(
      'p',
      { exports },
      names.map(name => `${name}.js`),
    ),
  }
  t.same(await runFiles(t, files), ['import.js', 'browser.js', 'module.js', 'lib/a.js', 'require.js'])
  t.same(await runFiles(t, files, { platform: 'node', conditions: ['custom'] }), [
    'custom.js',
    'node.js',
    'plain.js',
    'lib/a.js',
  ])
  t.same(await runFiles(t, files, { entryPoints: ['p'] }), ['import.js'], 'an entry point counts as an import')
})

t.test('a path that a package does not export is refused, with the reason', async t => {
  const { errors } = await bundleFiles(t, {
    'main.js': `import 'p/secret.js'`,
    ...installed('p', { exports: './index.js' }, ['index.js', 'secret.js']),
  })
  t.match(errors, [{ id: 'unresolved-import', location: { file: 'main.js' }, notes: [{ text: /exports/ }] }])
})

t.test('imports and self-references stay bundled when packages are external', async t => {
  const files = {
    'main.js': `import '#env'; import '#lib/a'; report(typeof require('node:path').join)`,
    'package.json': JSON.stringify({ imports: { '#env': { browser: './web.js' }, '#lib/*': './lib/*.js' } }),
    'web.js': says('web'),
    'lib/a.js': says('a'),
  }
  t.same(await runFiles(t, files, { packages: 'external' }), ['web', 'a', 'function'])
  const self = { 'main.js': `import 'me/part'`, ...installed('me', { exports: { './part': './p.js' } }, ['p.js'], '.') }
  t.same(await runFiles(t, self), ['p.js'])
})

t.test('the browser field replaces files and packages, or turns them off', async t => {
  const browser = { './disk.js': './memory.js', fs: false, http: 'fetcher', './gone.js': false }
  const files = {
    'main.js': `import 'p'`,
    ...installed('p', { browser }, ['disk.js', 'memory.js', 'gone.js']),
    ...installed('fetcher', {}, ['index.js']),
    'node_modules/p/index.js': `require('./disk'); require('http'); require('./gone'); report(Object.keys(require('fs')).length > 0)`,
  }
  t.same(await runFiles(t, files), ['memory.js', 'index.js', false])
  t.same(await runFiles(t, files, { platform: 'node' }), ['disk.js', 'gone.js', true])
})

t.test('keys of the browser field may leave out the extension or the index', async t => {
  const browser = { './index': './web', './lib': false }
  const files = {
    'main.js': `import 'p'; import 'p/lib/index.js'`,
    ...installed('p', { browser }, ['index.js', 'web.js', 'lib/index.js']),
  }
  t.same(await runFiles(t, files), ['web.js'])
})

t.test('module wins over main in a browser, unless something requires the package too', async t => {
  const dual = installed('p', { main: 'cjs.js', module: 'esm.js' }, ['cjs.js', 'esm.js'])
  t.same(await runFiles(t, { 'main.js': `import 'p'`, ...dual }), ['esm.js'])
  t.same(await runFiles(t, { 'main.js': `import 'p'; require('p')`, ...dual }), ['cjs.js'])
  t.same(await runFiles(t, { 'main.js': `import 'p'`, ...dual }, { platform: 'node' }), ['cjs.js'])
  t.same(await runFiles(t, { 'main.js': `import 'p'`, ...dual }, { mainFields: ['main'] }), ['cjs.js'])
})

t.test('a pnpm store and a workspace are followed to their real files', async t => {
  const store = 'node_modules/.pnpm'
  const project = createProject(t, {
    'main.js': `import 'p'; import '@team/ui'; import './packages/ui/index.ts'`,
    ...installed('q', {}, ['index.js'], `${store}/q@1/node_modules/q`),
    [`${store}/p@1/node_modules/p/index.js`]: `import 'q'; ${says('p')}`,
    'packages/ui/package.json': '{ "exports": "./index.ts" }',
    'packages/ui/index.ts': `report('ui' as string)`,
  })
  link(project, 'node_modules/p', `${store}/p@1/node_modules/p`)
  link(project, `${store}/p@1/node_modules/q`, `${store}/q@1/node_modules/q`)
  link(project, 'node_modules/@team/ui', 'packages/ui')
  t.same((await bundleProject(project, 'main.js')).run(), ['index.js', 'p', 'ui'])
  const { errors } = await bundleProject(project, 'main.js', { preserveSymlinks: true })
  t.match(errors, [{ text: /"q"/ }])
})

t.test('extensions: TypeScript by its output name, JavaScript first in packages, and files with none', async t => {
  const files = {
    'main.ts': `import './a.js'; import './b'; import './folder'; import 'p/c'; import 'p/bare'`,
    'a.ts': says('a.ts'),
    'b.ts': says('b.ts'),
    'b.js': says('b.js'),
    'folder/index.tsx': says('index.tsx'),
    ...installed('p', { type: 'module' }, ['c.ts', 'c.js']),
    'node_modules/p/bare': `module.exports = report('bare')`,
  }
  t.same(await runFiles(t, files), ['a.ts', 'b.ts', 'index.tsx', 'c.js', 'bare'])
})

t.test('an alias covers subpaths, starts from the root, and ignores a trailing slash', async t => {
  const files = {
    'src/main.js': `import 'old/a'; import 'old/deep/b'; require('util/')`,
    'shim.js': says('shim'),
    'other/b.js': says('b'),
    ...installed('new', {}, ['a.js']),
  }
  const alias = { old: 'new', 'old/deep': './other', util: './shim.js' }
  t.same(await runFiles(t, files, { alias }), ['a.js', 'b', 'shim'])
})

t.test('external matches names, subpaths, wildcards and resolved files, but never an entry', async t => {
  const files = { 'main.js': `require('a/b'); require('./x.png'); require('p')`, ...installed('p', {}, ['index.js']) }
  const asked = async external => {
    const names = []
    ;(await bundleFiles(t, files, { external })).run({ require: name => names.push(name) })
    return names
  }
  t.same(await asked(['a', '*.png', './node_modules/*']), ['a/b', './x.png', '../node_modules/p/index.js'])
  t.same(await asked(['*']), ['a/b', './x.png', 'p'])
})

t.test('a package.json with comments, a BOM or in UTF-16 works like a clean one', async t => {
  const savedAs = {
    comments: json => `// ours\n${json.replace(/}$/, ',}')}`,
    bom: json => `\ufeff${json}`,
    utf16: json => Buffer.from(`\ufeff${json}`, 'utf16le'),
  }
  for (const [form, save] of Object.entries(savedAs)) {
    const files = {
      'src/main.ts': `import './a.js'; import '#b'; import 'p/c'; import 'q'`,
      'src/a.ts': says('a'),
      'b.js': says('b'),
      ...installed('p', {}, ['lib/c.js']),
      ...installed('q', { main: 'lib' }, ['lib/index.js']),
      'package.json': save('{ "imports": { "#b": { "browser": "./b.js" } } }'),
      'node_modules/p/package.json': save('{ "exports": { "./*": { "import": "./lib/*.js" } } }'),
    }
    const result = await bundleFiles(t, files)
    t.same([result.warnings, result.run()], [[], ['a', 'b', 'lib/c.js', 'lib/index.js']], form)
  }
})

t.test('a broken package.json is pointed out', async t => {
  const { warnings } = await bundleFiles(t, { 'main.js': '', 'package.json': '{\n  "name" "x"\n}' })
  t.match(warnings, [{ id: 'package.json', location: { file: 'package.json', line: 2 } }])
})

t.test('a Node built-in in browser code names the package and the chain', async t => {
  const { errors } = await bundleFiles(t, {
    'main.js': `import './log.js'`,
    'log.js': `import '@acme/logger'`,
    'node_modules/@acme/logger/index.js': `require('node:fs')`,
  })
  t.same(idsOf(errors), ['node-builtin'])
  t.match(errors[0], {
    text: /"@acme\/logger" imports "node:fs"/,
    notes: [{ text: 'main.js → log.js → node_modules/@acme/logger/index.js' }, { text: /--platform=node/ }],
  })
})

t.test('a failed import says what was probably meant', async t => {
  const { errors } = await bundleFiles(t, { 'main.js': `import 'Card'; import 'not-installed/x'`, 'Card.js': '' })
  t.match(errors, [{ notes: [{ text: '"./Card"' }] }, { notes: [{ text: 'npm install not-installed' }] }])
})

t.test("a path from the root or from src is offered an alias that works, not a stranger's package", async t => {
  const files = {
    'main.js': `import './src/views/home.js'`,
    'src/views/home.js': `import 'src/logo'; import 'parts/card'`,
    'src/logo.js': says('logo'),
    'src/parts/card.js': says('card'),
  }
  const { errors } = await bundleFiles(t, files)
  t.notMatch(JSON.stringify(errors), /npm install/)
  const alias = Object.fromEntries(
    errors.map(({ notes }) => /alias: \{ '(.+)': '(.+)' \}/.exec(notes[0].text).slice(1)),
  )
  t.same(await runFiles(t, files, { alias }), ['logo', 'card'])
})

t.test('a folder with packages of its own gets those, whichever folder asked first', async t => {
  const files = {
    'main.js': `import './src/plain/a.js'; import './src/own/deep/b.js'; import './src/c.js'`,
    'package.json': '{}',
    ...Object.fromEntries(['plain/a', 'own/deep/b', 'c'].map(name => [`src/${name}.js`, `import 'kit'`])),
    ...installed('kit', { main: 'outer.js' }, ['outer.js']),
    ...installed('kit', { main: 'inner.js' }, ['inner.js'], 'src/own/node_modules/kit'),
  }
  t.same(await runFiles(t, files), ['outer.js', 'inner.js'])
})
