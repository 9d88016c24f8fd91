import t from 'tap'
import { openSession, runHot } from '../support/hot.js'
import { createProject } from '../support/project.js'
import { bundleStyles } from '../support/styles.js'

const ENTRY = { 'main.js': `export { default as names } from './a.module.css'; export * from './a.module.css'` }

/** The exports of `a.module.css`, and its sheet with each generated name written as `<name>`. */
async function compileModule(t, sheet, { files, ...options } = {}) {
  const result = await bundleStyles(
    t,
    { ...ENTRY, 'a.module.css': sheet, ...files },
    { format: 'esm', minifyWhitespace: true, minifySyntax: true, ...options },
  )
  if (result.errors.length > 0) return result
  const { names, ...named } = await import(`data:text/javascript,${encodeURIComponent(result.text('.js'))}`)
  const plain = text => text.replace(/\b[a-z]+_([\w-]+?)_[a-z\d]{6}\b/gi, '<$1>')
  const shown = Object.fromEntries(Object.entries(names).map(([name, value]) => [name, plain(value)]))
  return { ...result, names, named, shown, css: plain(result.css).trim() }
}

t.test('classes and ids are local unless marked', async t => {
  const cases = {
    '.a #b[href="x .c"]:not(.d) { top: 0 }': '.<a> #<b>[href="x .c"]:not(.<d>){top:0}',
    '.a:global(.b) :global .c :local(.d) .e, .f { top: 0 }': '.<a>.b .c .<d> .e,.<f>{top:0}',
    ':global { .a { top: 0 } } .b { :global { .c { top: 0 } } }': '.a{top:0}.<b>{.c{top:0}}',
    '.a:nth-child(2n of .b) { top: 0 }': '.<a>:nth-child(2n of .<b>){top:0}',
    '@scope (.a) to (.b) { .c { color: #abc } }': '@scope (.<a>) to (.<b>){.<c>{color:#abc}}',
  }
  for (const [sheet, expected] of Object.entries(cases)) t.equal((await compileModule(t, sheet)).css, expected)
})

t.test('under global-css, names are global unless marked', async t => {
  const result = await compileModule(t, '.a :local(.b) :global(.c) { animation: spin }', {
    loader: { '.module.css': 'global-css' },
  })
  t.equal(result.css, '.a .<b> .c{animation:spin}')
  t.same(result.shown, { b: '<b>' })
})

t.test('keyframes, counter styles and containers are local too', async t => {
  const uses = 'animation: 1s ease infinite beat; list-style: inside dots; container: card / size'
  const rules =
    '@keyframes beat { to { top: 0 } } @counter-style dots { system: cyclic; symbols: "." } @container card (width > 1px) { b { top: 0 } }'
  const { css, shown } = await compileModule(
    t,
    `${rules} p { ${uses} } i { :global { ${uses} } } u { list-style: square; animation: none }`,
  )
  t.same(shown, { beat: '<beat>', card: '<card>', dots: '<dots>' })
  for (const name of ['beat', 'card', 'dots']) {
    t.equal(css.split(`<${name}>`).length - 1, 2, `${name} is renamed where it is defined and used`)
    t.match(/i\{.*?\}/.exec(css)[0], new RegExp(`[ :]${name}`))
  }
})

t.test('every name is a default member and a named export', async t => {
  const { names, named } = await compileModule(t, '.plain, .with-dash, .class, .default, .sm\\:wide { top: 0 }')
  t.same(Object.keys(names), ['class', 'default', 'plain', 'sm:wide', 'with-dash'])
  t.same({ ...named, default: names.default }, names)
})

t.test('composes takes classes of this file, of others and of no file', async t => {
  const files = {
    'base.module.css': '.root { order: 1 } .base { composes: root; order: 2 }',
    'other.module.css': '.other { composes: base from "./base.module.css"; order: 3 }',
  }
  const sheet = `.a { composes: b; composes: base from "./base.module.css"; order: 4 }
    .b { composes: a; composes: wide from global; composes: other from './other.module.css' }`
  const { shown, css, names, project } = await compileModule(t, sheet, { files })
  t.same(new Set(shown.a.split(' ')), new Set(['wide', '<root>', '<base>', '<other>', '<b>', '<a>']))
  t.same(css.match(/\d(?=\})/g), ['1', '2', '3', '4'], 'a composed sheet comes once, before its users')
  t.same({ ...(await runHot(project, 'main.js')).names }, names, 'both linkers give the same names')
})

t.test('a wrong composes is explained', async t => {
  const files = { 'b.module.css': '.button { top: 0 }', 'c.module.css': '.c { composes: a from "./a.module.css" }' }
  t.match((await compileModule(t, '.a {\n composes: buton from "./b.module.css" }', { files })).errors, [
    { id: 'undefined-composes-from', location: { file: 'a.module.css', line: 2 }, notes: [{ text: '"button"' }] },
  ])
  t.match((await compileModule(t, '.a { composes: c from "./c.module.css" }', { files })).errors, [
    { id: 'composes-cycle' },
  ])
  t.match((await compileModule(t, '.a .b { composes: c; top: 0 }')).warnings, [{ text: 'single local class' }])
})

t.test('@value and :export share constants', async t => {
  const files = { 'sizes.module.css': '@value unit: 4px; @value wide: (min-width: 1px);' }
  const sheet =
    '@value unit as gap, wide from "./sizes.module.css"; @value edge: gap solid; @media wide { .a { border: edge } } :export { brandColor: teal }'
  const { css, shown } = await compileModule(t, sheet, { files })
  t.equal(css, '@media (min-width: 1px){.<a>{border:4px solid}}')
  t.match(shown, { gap: '4px', edge: '4px solid', brandColor: 'teal' })
})

t.test('names differ between files, are the same from any folder, and are short when minified', async t => {
  const files = {
    'main.js': `import a from './a.module.css'; import b from './b/a.module.css'; export const names = { a: a.title, b: b.title }`,
    'b/a.module.css': '.title { top: 0 }',
  }
  const [first, second] = [
    await compileModule(t, '.title { top: 0 }', { files }),
    await compileModule(t, '.title { left: 0 }', { files }),
  ]
  t.not(first.names.a, first.names.b)
  t.same(first.names, second.names)
  t.match((await compileModule(t, '.title { top: 0 }', { files, minify: true })).names.a, /^[a-z]\w{6}$/i)
})

t.test('an edit to rules leaves the script as it was', async t => {
  const project = createProject(t, { ...ENTRY, 'a.module.css': '.a { top: 0 } .b { top: 0 }' })
  const { session, change } = await openSession(t, project, { entryPoints: ['main.js'] })
  const record = () => session.scanner.modules.get('a.module.css').record
  const before = record()
  await change({ 'a.module.css': '.b { left: 1px } .a { background: url(#a) }' })
  t.not(record().style.code, before.style.code)
  t.equal(record().script.code, before.script.code)
})
