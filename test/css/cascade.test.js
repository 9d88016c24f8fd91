import fc from 'fast-check'
import t from 'tap'
import { bundleStyles, openJudge } from '../support/styles.js'

const judge = await openJudge(t, '<div class="a"><p class="b"><b class="a c"></b></p><i class="c"></i></div>')
const samples = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: 7, numRuns })

/** Chromium must make of the bundle what it makes of the sources. */
async function keepsMeaning(t, sheets, options, properties) {
  const { css, errors } = await bundleStyles(t, sheets, options)
  t.same(errors, [])
  t.strictSame(await judge(css, properties), await judge(sheets, properties), JSON.stringify(sheets), { css })
  return css
}

t.test('a standard property survives its prefixed twin', async t => {
  const [standard, twin] = ['backdrop-filter: blur(2px)', '-webkit-backdrop-filter: blur(2px)']
  const sheets = [
    `.a { ${standard}; ${twin} }`,
    `.a { ${twin}; ${standard} }`,
    `.a { ${standard} } .a { ${twin} }`,
    `.a { --b: blur(2px); backdrop-filter: var(--b); -webkit-backdrop-filter: var(--b) }`,
    `div { @media screen { ${standard}; ${twin} } }`,
  ]
  for (const options of [{ minify: true }, { minify: true, target: ['chrome100', 'safari15'] }]) {
    for (const sheet of sheets) {
      const { css } = await bundleStyles(t, sheet, options)
      t.equal((await judge(css, ['backdrop-filter']))[0]['backdrop-filter'], 'blur(2px)', sheet)
      t.match(css, '-webkit-backdrop-filter', 'and Safari keeps its own')
    }
  }
})

t.test('declarations mean the same when minified, in any order and grouping', async t => {
  const groups = [
    ['filter: blur(1px)', '-webkit-filter: blur(2px)', 'filter: none', 'backdrop-filter: blur(3px)'],
    [
      'transform: scale(2)',
      'scale: 3',
      'translate: 1px',
      'transform: none',
      '-webkit-transform: scale(4)',
      'rotate: none',
    ],
    ['animation: spin 1s', 'animation-timeline: view()', 'animation-range: 10% 20%', 'animation-delay: 2s'],
    [
      'margin: 1px',
      'margin-top: 2px',
      'margin-top: 3zz',
      '-webkit-margin-before: 4px',
      'margin-block: 5px',
      'all: unset',
    ],
    ['font: 10px/2 serif', 'line-height: 3', 'line-height: 4', 'font-weight: 700', 'font-variant-numeric: ordinal'],
    [
      'transition: top 1s',
      '-webkit-transition: left 2s',
      'transition-behavior: allow-discrete',
      'transition-delay: 1s',
    ],
    ['background: red', 'background-clip: text', '-webkit-background-clip: text', 'background-color: blue !important'],
    ['border: 1px solid', 'border-image: linear-gradient(red, blue) 1', 'border-top-width: 2px', '*border: 0'],
  ]
  for (const group of groups) {
    const rules = fc.array(fc.shuffledSubarray(group, { minLength: 1 }), { minLength: 1, maxLength: 2 })
    for (const blocks of samples(rules, 4)) {
      await keepsMeaning(t, blocks.map(block => `i { ${block.join('; ')} }`).join('\n'), { minify: true })
    }
  }
})

t.test('a longhand stays after its shorthand', async t => {
  await keepsMeaning(
    t,
    'i { font: 10px serif; font-variant-numeric: ordinal } b { font: 9px serif } b { font-kerning: none }',
  )
})

t.test('a shorthand keeps what another rule may complete', async t => {
  const sheet =
    'i { animation: 2s linear; text-decoration: wavy red } .c { animation-name: a; text-decoration-line: underline }'
  await keepsMeaning(t, sheet)
})

t.test('an import that closes a cycle still declares its layer', async t => {
  await keepsMeaning(t, '@import "main.css" layer(b); @layer a { i { order: 1 } } @layer b { i { order: 2 } }', {}, [
    'order',
  ])
})

t.test('long numbers are not rounded', async t => {
  await keepsMeaning(t, 'p { font-size: 14px; line-height: 1.42857143; --top: 2147483001; z-index: var(--top) }')
})

t.test('a fallback for older browsers stays before the value that replaces it', async t => {
  const { css } = await bundleStyles(t, 'a { height: 100vh; height: 100dvh }', { minify: true })
  t.equal(css, 'a{height:100vh;height:100dvh}\n')
})

t.test('random graphs of imports, with cycles, conditions and layers, cascade as in the browser', async t => {
  const NAMES = ['a', 'b', 'c', 'd']
  const condition = fc.constantFrom(
    '',
    '',
    '',
    'print',
    'screen',
    'supports(top: 0)',
    'supports(no: no)',
    'layer',
    'layer(x)',
    'layer(y) screen',
  )
  const sheet = fc.record({
    statement: fc.constantFrom('', '', '@layer y, x;'),
    imports: fc.array(fc.tuple(fc.constantFrom(...NAMES), condition), { maxLength: 3 }),
    layer: fc.constantFrom('', '', 'x', 'y', 'z'),
  })
  // Each pair of sheets sets one property, so the whole order is observed.
  const pairs = NAMES.flatMap(a => NAMES.filter(b => a <= b).map(b => `--${a}${b}`))
  for (const graph of samples(fc.tuple(...NAMES.map(() => sheet)), 25)) {
    const files = graph.map(({ statement, imports, layer }, index) => {
      const name = NAMES[index]
      const rule = `i { ${pairs
        .filter(pair => pair.includes(name))
        .map(pair => `${pair}: ${name}`)
        .join('; ')} }`
      const head = imports.map(([target, when]) => `@import "${target}.css" ${when};`).join('')
      return [`${name}.css`, statement + head + (layer ? `@layer ${layer} { ${rule} }` : rule)]
    })
    await keepsMeaning(t, Object.fromEntries(files), {}, pairs)
  }
})

t.test('an external import is hoisted with the conditions of the imports that lead to it', async t => {
  const files = {
    'main.css':
      '@layer low, high; @import "shown.css" layer(high) screen; @import "hidden.css" print; @layer low { i { order: 1 } }',
    'shown.css': '@import "http://localhost/far.css" supports(top: 0);',
    'hidden.css': '@import "http://localhost/never.css" screen;',
  }
  const { css } = await bundleStyles(t, files)
  const served = { 'main.css': css, 'far.css': 'i { order: 2 }', 'never.css': 'i { order: 3 }' }
  t.equal((await judge(served, ['order'])).at(-1).order, '2')
})

t.test('broken text styles what it would in a browser, and never reaches the next file', async t => {
  const pieces = [
    '.a {',
    'i {',
    '}',
    '}',
    'order: 1;',
    'z-index: 2;',
    '*zoom: 1;',
    'top: 0 !ie;',
    '"',
    "'x'",
    '(',
    ')',
    '/*',
    '*/',
    '\n',
    ';',
    '@media screen {',
    '@odd',
    '//',
    '\\',
    'url(',
    '. {}',
    ':',
  ]
  for (const picked of samples(fc.array(fc.constantFrom(...pieces), { minLength: 3, maxLength: 12 }), 30)) {
    const files = {
      'main.css': '@import "broken.css" screen; b { order: 9 }',
      'broken.css': `${picked.join(' ')} p { order: 5 }`,
    }
    await keepsMeaning(t, files, { minify: true }, ['order', 'z-index'])
  }
})

t.test('lowered nesting matches the same elements', async t => {
  const sheets = [
    '.a, .b { order: 1; & > & { order: 2 } z-index: 3;; @media screen { top: 4px; .c { top: 5px }; } }',
    '.b { .a & { order: 1 } + i { order: 2 } :not(&) > & > b { order: 3 } }',
    '.a { &.c { order: 1 } div& { order: 2 } > * { &:last-child { z-index: 3 } } }',
    'b { :where(.c&) { order: 1 } /* note */ }',
  ]
  for (const sheet of sheets) {
    const properties = ['order', 'z-index', 'top']
    t.notMatch(await keepsMeaning(t, sheet, { target: 'chrome100' }, properties), '&')
    t.notMatch(await keepsMeaning(t, sheet, { target: 'chrome80' }, properties), /&|(?<!not\():is\(/)
  }
})

t.test('escapes and wrapped lines change nothing', async t => {
  const sheet = `.a, .ünï, .c { content: "π→𝒳 a\\"b ${'long '.repeat(20)}</style>"; font-family: Ünï a, serif; order: 1 }`
  const css = await keepsMeaning(t, sheet, { minify: true, lineLimit: 20 }, ['content', 'font-family', 'order'])
  t.notMatch(css, /[^\n -~]|<\/style|.{40}/)
})
