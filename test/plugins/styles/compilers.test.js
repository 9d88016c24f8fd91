import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { assets, styles } from '../../../dist/plugins/index.js'
import { openSession } from '../../support/hot.js'
import { checkout, createProject } from '../../support/project.js'
import { bundleStyles } from '../../support/styles.js'

/** A hot session on a script that imports `entry`, and the CSS that it has compiled for that. */
async function openSheet(t, entry, files, { options, plugins = [], build, ...projectOptions } = {}) {
  const project = createProject(t, { 'main.js': `import './${entry}'`, ...files }, projectOptions)
  const all = [...plugins, styles(options), assets({ inlineLimit: 0 })]
  const opened = await openSession(t, project, {
    entryPoints: ['main.js'],
    plugins: all,
    minifyWhitespace: true,
    ...build,
  })
  const record = () => opened.session.scanner.modules.get(entry).record
  return { ...opened, project, record, css: () => record()?.style.code }
}

const PACKAGE = {
  'node_modules/kit/package.json': '{ "sass": "src/all.scss", "less": "src/all.less" }',
  'node_modules/kit/src/all.scss': '$kit: 1 !default;',
  'node_modules/kit/src/_more.scss': '$more: 2;',
  'node_modules/kit/src/all.less': '@kit: 1;',
  'node_modules/kit/src/more.less': '@more: 2;',
  'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
}

t.test('Sass finds partials, packages and aliases, and follows their edits', async t => {
  const sheet = await openSheet(
    t,
    'src/a.scss',
    {
      ...PACKAGE,
      'src/a.scss':
        '@use "kit"; @use "~kit/src/more"; @use "@/parts/vars"; @use "parts/card"; p { b: kit.$kit more.$more vars.$own }',
      'src/parts/_vars.scss': '$own: 3;',
      'src/parts/card/_index.sass': '.card\n  background: url(dot.png?a)',
      'src/parts/card/dot.png': '',
    },
    { name: 'my #1 café' },
  )
  t.same(sheet.errors(), [])
  t.match(sheet.css(), 'p{b:1 2 3}')
  t.match(sheet.record().imports, [{ specifier: './parts/card/dot.png?a' }])
  await sheet.change({ 'src/parts/_vars.scss': '$own: 4;' })
  t.match(sheet.css(), 'p{b:1 2 4}')
})

t.test('Sass in JavaScript finds packages and aliases too, and warns once', async t => {
  const files = {
    ...PACKAGE,
    'a.scss': '@use "kit"; @use "kit/src/more"; p { b: kit.$kit more.$more }',
    'src/_own.scss': '$own: 3;',
  }
  const sheet = await openSheet(t, 'a.scss', files, { packages: false })
  symlinkSync(join(checkout, 'node_modules/sass'), sheet.project.path('node_modules/sass'), 'junction')
  await sheet.change({ 'package.json': '{}' })
  t.equal(sheet.css(), 'p{b:1 2}')
  await sheet.change({ 'a.scss': '@use "loud"; @use "@/own"; p { b: own.$own }', '_loud.scss': '@warn "careful";' })
  t.equal(sheet.css(), 'p{b:3}')
  t.match(sheet.reports.at(-1).problems.warnings, { length: 1, 0: { id: 'sass-warning', text: 'careful' } })
})

t.test('Less does the same', async t => {
  const sheet = await openSheet(
    t,
    'src/a.less',
    {
      ...PACKAGE,
      'src/a.less': '@import "kit"; @import "~kit/src/more"; @import "@/parts/card"; p { b: @kit @more @own }',
      'src/parts/card.less': '@own: 3; .card { background: url(dot.png) }',
      'src/parts/dot.png': '',
    },
    { name: 'my #1 café', build: { sourcemap: true } },
  )
  t.same(sheet.errors(), [])
  t.match(sheet.css(), 'p{b:1 2 3}')
  t.match(sheet.record().imports, [{ specifier: 'parts/dot.png' }])
  t.same(sheet.record().inputMap.sources, ['parts/card.less', 'a.less'])
  await sheet.change({ 'src/parts/card.less': '@own: 4;' })
  t.match(sheet.css(), 'p{b:1 2 4}')
})

for (const [extension, sigil, load] of [
  ['scss', '$', '@use "vars" as *; @use "part";'],
  ['less', '@', '@import "part";'],
]) {
  t.test(`an error in a ${extension} partial has its file and line, and a fix in another file clears it`, async t => {
    const sheet = await openSheet(t, `a.module.${extension}`, {
      [`a.module.${extension}`]: load,
      [`part.${extension}`]: `${extension === 'scss' ? '@use "vars" as *;' : '@import "vars";'}\n\n.a { order: ${sigil}late }`,
      [`vars.${extension}`]: '',
    })
    t.match(sheet.errors(), [{ text: /undefined/i, location: { file: `part.${extension}`, line: 3, column: 12 } }])
    await sheet.change({ [`vars.${extension}`]: `${sigil}late: 1;` })
    t.same(sheet.errors(), [])
    t.match(sheet.css(), /^\.a_a_\w+\{order:1\}$/)
  })
}

t.test('a missing image is placed in the partial that names it', async t => {
  const files = { 'src/a.scss': '@use "parts/b";', 'src/parts/_b.scss': '$a: 1;\n\n\np { background: url(gone.png) }' }
  const sheet = await openSheet(t, 'src/a.scss', files)
  t.match(sheet.errors(), [{ id: 'unresolved-import', location: { file: 'src/parts/_b.scss', line: 4 } }])
})

t.test('options reach the preprocessor, and added text does not move the lines of errors', async t => {
  const options = { preprocessorOptions: { scss: { additionalData: '$a: 1;\n$b: 2;\n' } } }
  const sheet = await openSheet(t, 'a.scss', { 'a.scss': 'p { order: $b }' }, { options })
  t.equal(sheet.css(), 'p{order:2}')
  await sheet.change({ 'a.scss': '\np { order: $c }' })
  t.match(sheet.errors(), [{ location: { line: 2, lineText: '$c' } }])
})

t.test("a plugin's <style> block is compiled by the language that its suffix names", async t => {
  const block = {
    name: 'block',
    setup: build => build.onLoad({ filter: /\.vue$/ }, () => ({ contents: '$a: 1; p { order: $a }', loader: 'css' })),
  }
  const sheet = await openSheet(t, 'A.vue?style&lang.scss', { 'A.vue': '' }, { plugins: [block] })
  t.equal(sheet.css(), 'p{order:1}')
})

t.test('a missing tool is named with its install command, and installing it heals the build', async t => {
  const cases = [
    ['a.scss', { 'a.scss': '' }, 'npm install -D sass'],
    ['a.css', { 'a.css': '@import "tailwindcss";' }, 'npm install -D @tailwindcss/postcss tailwindcss'],
    ['a.css', { 'a.css': '', '.postcssrc': '{ "plugins": { "autoprefixer": {} } }' }, 'npm install -D autoprefixer'],
    [
      'a.css',
      { 'a.css': '', 'postcss.config.cjs': 'module.exports = { plugins: [require("cssnano")] }' },
      'npm install -D cssnano',
    ],
    [
      'a.css',
      { 'a.css': '', 'postcss.config.cjs': 'module.exports = { plugins: [() => {}] }' },
      'npm install -D postcss',
    ],
    ['a.less', { 'a.less': 'p { order: (1 + 1) }', 'pnpm-lock.yaml': '' }, 'pnpm add -D less'],
  ]
  let sheet
  for (const [entry, files, command] of cases) {
    sheet = await openSheet(t, entry, files, { packages: false })
    t.match(sheet.errors(), [{ id: 'missing-tool', notes: [{ text: `"${command}"` }] }])
  }
  mkdirSync(sheet.project.path('node_modules'))
  symlinkSync(join(checkout, 'node_modules/less'), sheet.project.path('node_modules/less'), 'junction')
  await sheet.change({ 'package.json': '{}' })
  t.equal(sheet.css(), 'p{order:2}')
})

const setOrder = value =>
  `{ postcssPlugin: 'order', Once: root => root.walkDecls('order', node => { node.value = String(${value}) }) }`
const LOCAL_PLUGIN = { 'order.cjs': `module.exports = options => (${setOrder('options.to')})` }

t.test('every form of PostCSS config is read, and runs after Less', async t => {
  const byName = JSON.stringify({ plugins: { './order.cjs': { to: 7 }, 'switched-off': false } })
  const configs = {
    'postcss.config.mjs': `export default { plugins: [${setOrder(7)}] }`,
    'postcss.config.cjs': `module.exports = ({ env }) => ({ plugins: [env === 'development' && ${setOrder(7)}] })`,
    'postcss.config.ts': `const to: number = 7; export default { plugins: [['./order.cjs', { to }]] }`,
    '.postcssrc.json': `\ufeff${byName}`,
    '.postcssrc.yml': 'plugins:\n  ./order.cjs:\n    to: 7',
    'package.json': `{ "postcss": ${byName} }`,
  }
  for (const [name, config] of Object.entries(configs)) {
    const sheet = await openSheet(t, 'a.less', {
      'a.less': '@name: order; p { @{name}: 1 }',
      [name]: config,
      ...LOCAL_PLUGIN,
    })
    t.same(sheet.errors(), [])
    t.equal(sheet.css(), 'p{order:7}', name)
  }
})

t.test('a PostCSS config can come, break and change while the server runs', async t => {
  const sheet = await openSheet(t, 'a.css', { 'a.css': 'p { order: 1 }' })
  await sheet.change({ 'postcss.config.mjs': 'export default {' })
  t.match(sheet.errors(), [{ id: 'syntax-error', location: { file: 'postcss.config.mjs' } }])
  await sheet.change({ 'postcss.config.mjs': `export default { plugins: [${setOrder(2)}] }` })
  t.equal(sheet.css(), 'p{order:2}')
  await sheet.change({ 'a.css': '\np { order' })
  t.match(sheet.errors(), [{ id: 'postcss-error', location: { file: 'a.css', line: 2 } }])
})

const TAILWIND_SETUPS = {
  'through PostCSS': { '.postcssrc.json': '{ "plugins": { "@tailwindcss/postcss": {} } }' },
  'with no config': { 'package.json': '{ "devDependencies": { "@tailwindcss/vite": "4" } }' },
}

for (const [name, files] of Object.entries(TAILWIND_SETUPS)) {
  t.test(`Tailwind ${name} takes no classes from an earlier build`, async t => {
    const sources = {
      'src/a.css': '@import "tailwindcss";',
      'src/a.html': '<p class="order-41">',
      'out/old.html': '<p class="order-42">',
    }
    const { css } = await bundleStyles(t, { ...sources, ...files }, { plugins: [styles()] })
    t.match(css, '.order-41')
    t.notMatch(css, /order-42|@source/)
  })

  t.test(`Tailwind ${name} follows classes, new files and its imports`, async t => {
    const sheet = await openSheet(
      t,
      'a.css',
      {
        ...files,
        'a.css': '@import "./theme/base.css"; p { @apply order-2 }',
        'theme/base.css': '@import "tailwindcss"; @theme { --color-brand: red } b { background: url(./dot.png) }',
        'theme/dot.png': '',
        'src/one.jsx': '<p className="text-brand" />',
      },
      { build: { sourcemap: true } },
    )
    t.same(sheet.errors(), [])
    t.match(sheet.css(), /\.text-brand\{[^]*p\{order:2\}/)
    await sheet.change({ 'src/one.jsx': '<p className="order-41" />' })
    t.match(sheet.css(), '.order-41{')
    await sheet.change({ 'src/two.jsx': '<p className="order-42" />' })
    t.match(sheet.css(), '.order-42{')
    sheet.project.write('src/new/three.jsx', '<p className="order-43" />')
    await sheet.session.filesChanged(['src/new', 'src/new/three.jsx'].map(sheet.project.path))
    t.match(sheet.css(), '.order-43{')
    await sheet.change({ 'theme/base.css': '@import "tailwindcss"; @theme static { --color-brand: teal }' })
    t.match(sheet.css(), '--color-brand:teal')
  })
}

t.test('an unknown Tailwind class is an error at its line', async t => {
  const sheet = await openSheet(t, 'a.css', { 'a.css': '@import "tailwindcss";\n\np { @apply no-such }' })
  t.match(sheet.errors(), [{ id: 'tailwind-error', text: 'no-such', location: { file: 'a.css', line: 3 } }])
})
