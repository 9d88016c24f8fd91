import t from 'tap'
import { bundleStyles } from '../support/styles.js'

const minified = async (t, sheet, options) => (await bundleStyles(t, sheet, { minify: true, ...options })).css.trim()

t.test('newer syntax goes through', async t => {
  const cases = {
    'li:nth-child(+2n + 1), li:nth-last-of-type(2n+0) { top: 0 }':
      'li:nth-child(+2n+1),li:nth-last-of-type(2n+0){top:0}',
    'p:is( .a, .b ) { top: 0 }': 'p:is(.a,.b){top:0}',
    '@starting-style { p { opacity: 0 } }': '@starting-style{p{opacity:0}}',
    '@keyframes "fade out" { to { top: 0 } } p { animation-name: "fade out" }':
      '@keyframes "fade out"{to{top:0}}p{animation-name:"fade out"}',
    'p:future::part-two { some-day: 1 } @unheard-of a { b: c }': 'p:future::part-two{some-day:1}@unheard-of a { b: c }',
    ':local(.a) :global(.b) { top: 0 }': ':local(.a) :global(.b){top:0}',
  }
  for (const [sheet, expected] of Object.entries(cases)) {
    t.match(await bundleStyles(t, sheet, { minify: true }), { css: `${expected}\n`, warnings: { length: 0 } })
  }
})

t.test('a fault gives a warning with its place, and the rest of the file stays', async t => {
  const cases = [
    ['p {\n  *width: 100%;\n  height: 1px }', 'css-syntax-error', 2, '*width: 100%'],
    ['p {\n  _height: 1px }', 'css-syntax-error', 2, '_height: 1px'],
    ['p {\n  color: red\\9 }', 'css-syntax-error', 2, 'red\\9'],
    ['p {\n  top: 0 !ie }', 'css-syntax-error', 2, '0 !ie'],
    ['@media \\0screen { p { top: 0 } }', 'css-syntax-error', 1, '\\0screen'],
    ['\np:nth-child(many) { top: 0 }', 'css-syntax-error', 2, 'many'],
    ['\r\n\r\né >>> p { top: 0 }', 'css-syntax-error', 3, '>>>'],
    ['p { background: url(a b.png); left: 0 }', 'css-syntax-error', 1, 'left: 0'],
    ['p { top 0; left: 0 }', 'css-syntax-error', 1, 'left: 0'],
    ['p { content: "open;\n top: 0; left: 0 }', 'css-syntax-error', 1, 'left: 0'],
    ['\n// note\np { top: 0 }', 'js-comment-in-css', 2, 'top: 0'],
    ['p { top: 0 }\n@import "late.css";', 'invalid-@import', 2, 'top: 0'],
    ['@charset "klingon";', 'unsupported-@charset', 1, 'UTF-8'],
    ['@namespace svg url(http://www.w3.org/2000/svg);', 'unsupported-@namespace', 1, '2000/svg'],
  ]
  for (const [sheet, id, line, kept] of cases) {
    const { css, warnings } = await bundleStyles(t, `${sheet}\n.last { order: 1 }`)
    t.match(warnings, { length: 1, 0: { id, location: { file: 'main.css', line } } }, sheet)
    t.match(css, kept)
    t.match(css, '.last {\n  order: 1;\n}')
  }
})

t.test('faults in a package are not reported', async t => {
  const files = { 'main.css': '@import "old";', 'node_modules/old/index.css': 'p { *zoom: 1 }' }
  t.match(await bundleStyles(t, files), { css: '*zoom: 1', warnings: { length: 0 } })
})

t.test('what is lowered follows the target and `supported`', async t => {
  t.equal(await minified(t, 'p { inset: 1px 2px }', { target: 'chrome80' }), 'p{top:1px;bottom:1px;left:2px;right:2px}')
  t.equal(
    await minified(t, 'p { inset: 1px 2px }', { supported: { 'inset-property': false } }),
    'p{top:1px;right:2px;bottom:1px;left:2px}',
  )
  t.equal(await minified(t, 'p { color: #1234 }', { target: ['es2015', 'node8'] }), 'p{color:#1234}')
  t.match(await minified(t, 'p { color: #1234 }', { supported: { 'hex-rgba': false } }), 'rgba(')
  t.equal(await minified(t, 'p { b { top: 0 } }', { supported: { nesting: false } }), 'p b{top:0}')
  t.match(await minified(t, 'p { b { top: 0 } }', { target: 'chrome100', supported: { nesting: true } }), /^p\{/)
  t.match(await minified(t, 'p { user-select: none }', { target: 'safari15' }), '-webkit-user-select:none')
})

t.test('an older browser gets its own form, and a newer one the text that was written', async t => {
  const cases = {
    'a, b::placeholder { top: 0 }': 'b::-ms-input-placeholder{top:0}a,b::placeholder{top:0}',
    'a { color: oklch(60% .2 20) }': 'a{color:#de394b;color:lab(51.4748% 64.1607 30.5566);color:oklch(60% .2 20)}',
    'a { color: red; color: oklch(60% .2 20) }': 'a{color:red;color:oklch(60% .2 20)}',
    'a { --c: oklch(60% 0.2 20) }': 'a{--c:oklch(60% 0.2 20)}@supports not (color:oklch(0% 0 0)){a{--c:#de394b}}',
    'a { color: hwb(120 0% 0%); fill: rgb(0 0 0 / 50%) }': 'a{color:#0f0;fill:rgba(0,0,0,.5)}',
    'a { -ms-user-select: text; user-select: none }': 'a{-ms-user-select:text;user-select:none}',
    '@media (width >= 9px) { a { top: 0 } }': '@media (min-width:9px){a{top:0}}',
    '@media (width < 9px) { a { top: 0 } }': '@media not all and (min-width:9px){a{top:0}}',
  }
  for (const [sheet, expected] of Object.entries(cases)) t.equal(await minified(t, sheet, { target: 'ie11' }), expected)
})

t.test('minifying shortens values and joins neighbours', async t => {
  const sheet = `a::before { margin: 0px 0.50em; color: #AABBCC } a::before { fill: rgb(255, 0, 0) }
    .b:hover { top: 0 } [c="d"] { top: 0 } .e { left: 0 } .f > g { left: 0 } @media print { h { top: 0 } } @media print { i {} }`
  t.equal(
    await minified(t, sheet),
    'a:before{margin:0 .5em;color:#abc;fill:#f00}.b:hover{top:0}[c=d]{top:0}.e,.f>g{left:0}@media print{h{top:0}}',
  )
})

t.test('a CSS key of `supported` works, or is refused by name', async t => {
  const given = (sheet, name, value, target) => minified(t, sheet, { target, supported: { [name]: value } })
  t.equal(await given('p { inset: 0 }', 'inset-property', true, 'chrome80'), 'p{inset:0}')
  t.equal(
    await given('p { border: var(--a) RebeccaPurple; animation-name: rebeccapurple }', 'rebecca-purple', false),
    'p{border:var(--a) #639;animation-name:rebeccapurple}',
  )
  t.equal(await given('p { color: hwb(120 0% 0%); color: var(--a) }', 'hwb', false), 'p{color:#0f0;color:var(--a)}')
  t.match(await given('p { color: hwb(var(--a) 0% 0%) }', 'hwb', false), 'hwb(var(--a)')
  for (const name of ['gradient-interpolation', 'gradient-midpoints']) {
    const { errors } = await bundleStyles(t, '', { supported: { [name]: false } })
    t.match(errors, [{ id: 'invalid-option', text: name }])
    t.match(await given('p { background: linear-gradient(in oklab, red, 9%, tan) }', name, true, 'ie11'), /oklab.*9%/)
  }
})

t.test('`cssTarget` takes the place of `target`, and takes only browsers', async t => {
  const sheet = 'p { user-select: none }'
  t.match(await minified(t, sheet, { target: 'chrome120', cssTarget: 'safari15' }), '-webkit-')
  t.notMatch(await minified(t, sheet, { target: 'safari15', cssTarget: 'esnext' }), '-webkit-')
  t.match((await bundleStyles(t, sheet, { cssTarget: 'node20' })).errors, [{ id: 'invalid-option', text: 'node20' }])
})

t.test('without `:is()`, nesting is spelled out, or warned of where it cannot be', async t => {
  const options = { target: 'chrome80', minify: true }
  t.match(await bundleStyles(t, '.x, .y { & + & { top: 0 } }', options), {
    css: '.x+.x,.x+.y,.y+.x,.y+.y{top:0}',
    warnings: { length: 0 },
  })
  for (const sheet of ['ul li { .dark & { top: 0 } }', 'ul { > li& { top: 0 } }']) {
    t.match(await bundleStyles(t, sheet, options), { css: ':is(', warnings: [{ id: 'unsupported-css-nesting' }] })
  }
})

t.test('input past a limit is refused', async t => {
  const errors = [{ id: 'css-nesting-limit', location: { file: 'main.css' } }]
  t.match(await bundleStyles(t, 'i, b {'.repeat(30) + 'top: 0' + '}'.repeat(30), { target: 'chrome80' }), { errors })
  t.match(await bundleStyles(t, 'i {'.repeat(50_000)), { errors })
  t.match(await bundleStyles(t, `i { top: ${'calc('.repeat(50_000)} }`), { errors })
})

t.test('each part of minify does its own share', async t => {
  const sheet = 'p { top: 0 } b {}'
  const options = { bundle: false }
  t.equal((await bundleStyles(t, sheet, { ...options, minifyWhitespace: true })).css, 'p{top:0}b{}\n')
  t.equal((await bundleStyles(t, sheet, { ...options, minifySyntax: true })).css, 'p {\n  top: 0;\n}\n')
})

t.test('a file in any encoding gives the same sheet', async t => {
  const sheet = 'p::after {\r\n content: "café €" }'
  const legacy = Buffer.from(`@charset "windows-1252";${sheet.replace('€', '\x80')}`, 'latin1')
  const utf16 = Buffer.from(`\ufeff${sheet}`, 'utf16le')
  for (const bytes of [`\ufeff${sheet}`, utf16, Buffer.from(utf16).swap16(), legacy, `@charset "latin1";${sheet}`]) {
    t.match(
      await minified(t, { 'main.css': bytes }, { charset: 'utf8' }),
      /^(@charset "UTF-8";)?p:after\{content:"café €"\}$/,
    )
  }
})

t.test('legal comments stay, move or go', async t => {
  const sheet = '/*! first */ p { top: 0 } /* plain */ /* @license second */ b { left: 0 }'
  t.equal(await minified(t, sheet, { legalComments: 'none' }), 'p{top:0}b{left:0}')
  t.match(await minified(t, sheet, { legalComments: 'inline' }), /first \*\/\s*p\{top:0\}\/\* @license second \*\/b/)
  t.match(await minified(t, sheet), /^p\{top:0\}b\{left:0\}\n.*first[^]*second/)
  const external = await bundleStyles(t, sheet, { legalComments: 'external' })
  t.notMatch(external.css, 'first')
  t.match(external.text('.LEGAL.txt'), /first[^]*second/)
})
