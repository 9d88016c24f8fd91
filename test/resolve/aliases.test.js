import t from 'tap'
import { bundleFiles, runFiles } from '../compile/support.js'

const reporting = (...paths) => Object.fromEntries(paths.map(path => [path, `report('${path}')`]))

t.test('the first rule that matches applies, once, and from the importer', async t => {
  const files = {
    'src/main.js': `import 'lib/one'; import 'lib/two'; import 'words:de'; import 'near'; import '~/top'; import 'p'; import './old'`,
    ...reporting(
      'special.js',
      'lib/two.js',
      'words/de.js',
      'src/near.js',
      'top.js',
      'node_modules/p/full.js',
      'src/new.js',
      'src/old.js',
    ),
  }
  const aliasRules = [
    { find: 'lib/one', replacement: '/special.js' },
    { find: 'lib', replacement: '/lib' },
    { find: /^words:(\w+)$/g, replacement: '/words/$1.js' },
    { find: 'near', replacement: './near.js' },
    { find: '~/', replacement: '../' },
    { find: 'p', replacement: 'p/full.js' },
    { find: /\/old$/, replacement: '/new' },
  ]
  t.same(await runFiles(t, files, { aliasRules }), Object.keys(files).slice(1, -1))
})

t.test('an alias may start from the root, even where the disk has a folder of that name', async t => {
  const files = { 'main.js': `import '@/a'; import '~'`, ...reporting('tmp/a.js', 'usr/index.js') }
  t.same(await runFiles(t, files, { alias: { '@': '/tmp', '~': '/usr' } }), ['tmp/a.js', 'usr/index.js'])
})

t.test('a failure behind an alias names the file that is missing', async t => {
  const tsconfig = compilerOptions => ({ tsconfigRaw: { compilerOptions } })
  const failure = async (specifier, options) => {
    const { errors } = await bundleFiles(t, { 'main.js': `import '${specifier}'`, 'src/format.ts': '' }, options)
    return [errors[0].text, ...errors[0].notes.map(note => note.text)].join(' ')
  }
  for (const [specifier, options] of [
    ['@/formt', tsconfig({ paths: { '@/*': ['./src/*'] } })],
    ['src/formt', tsconfig({ baseUrl: '.' })],
    ['app/formt', { alias: { app: './src' } }],
    ['app/formt', { aliasRules: [{ find: 'app', replacement: '/src' }] }],
  ]) {
    t.match(await failure(specifier, options), /no file.*stands for ".\/src\/formt".*Did you mean ".\/src\/format"/)
  }
  t.match(await failure('old', { alias: { old: 'fresh' } }), /no package "fresh".*alias.*npm install fresh/)
  t.match(await failure('left-pad', tsconfig({ baseUrl: '.' })), /npm install left-pad/)
  t.match(await failure('#gone'), /"imports" in package.json/)
})
