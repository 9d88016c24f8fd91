import { runInNewContext } from 'node:vm'
import fc from 'fast-check'
import { transform } from 'lightningcss'
import { parse } from 'parse5'
import t from 'tap'
import { interpolate } from '../../../dist/plugins/html/variables.js'
import { buildPage } from './support.js'

async function fill(text, variables, options) {
  const problems = { errors: [], warnings: [] }
  return { page: await interpolate({ name: 'index.html', text }, { variables, ...options }, problems), ...problems }
}

const elementsOf = node =>
  (node.childNodes ?? []).flatMap(child => (child.tagName ? [child, ...elementsOf(child)] : []))

t.test('any value reads back as itself, wherever it stands', async t => {
  const template = `<title>%V%</title><p title="%V%" lang='%V%' id=%V% onclick="out.push('%V%')">%V%</p><!-- %V% -->
    <a href="/find?q=%V%&amp;n=1"></a><style>p { content: "%V%" }</style>
    <script>// it's a comment
      out.push("%V%", '%V%', \`%V%\`, String(%V%)) /* %V% */</script><script type="application/json">"%V%"</script>`
  const unit = fc.constantFrom(
    ...'"\'`<>&\\ \n;{}()=#?%é',
    '</script>',
    '</style>',
    '</title>',
    '-->',
    '${x}',
    '*/',
    '&amp;',
    'a',
    '%V%',
    '$&',
  )
  const property = fc.asyncProperty(fc.string({ unit, maxLength: 8 }), async value => {
    const elements = elementsOf(parse((await fill(template, { V: value })).page))
    const [, , title, , p, a, style, script, json] = elements
    const textOf = element => element.childNodes[0]?.value ?? ''
    const out = []
    runInNewContext(`${textOf(script)};${p.attrs[3].value}`, { out })
    out.push(
      textOf(title),
      textOf(p),
      ...p.attrs.slice(0, 3).map(attribute => attribute.value),
      JSON.parse(textOf(json)),
    )
    out.push(new URL(a.attrs[0].value, 'http://localhost').searchParams.get('q'))
    transform({ code: Buffer.from(textOf(style)), visitor: { Token: { string: token => void out.push(token.value) } } })
    return elements.length === 9 && out.length === 13 && out.every(found => found === value)
  })
  await t.resolves(fc.assert(property, { seed: 11, numRuns: 300 }))
})

t.test('values keep their meaning in code, styles and URLs', async t => {
  const variables = { ON: true, COLOR: 'rgb(1 2 3 / 50%)', HOST: 'https://example.com/a?b', PART: 'a b/c#d' }
  const { page } = await fill(
    '<script>f(%ON%)</script><a style="color: %COLOR%" href="%HOST%"><a href="/x/%PART%">',
    variables,
  )
  t.equal(
    page,
    '<script>f(true)</script><a style="color: rgb(1 2 3 / 50%)" href="https://example.com/a?b"><a href="/x/a%20b/c%23d">',
  )
})

t.test('markup and code need { raw }', async t => {
  for (const text of ['<a href="%V%">', '<a %V%>', '<%V%>'])
    t.match((await fill(text, { V: ' java\tscript:go()' })).errors, [{ id: 'unsafe-variable' }], text)
  t.equal((await fill('%V%<a %W%>', { V: { raw: '<b>' }, W: { raw: 'hidden' } })).page, '<b><a hidden>')
})

t.test('an unknown name stays, with a warning, and percent signs are left in peace', async t => {
  const { page, warnings } = await buildPage(t, '<p>\n%TITEL% %constructor%', { variables: { TITLE: 'x' } })
  t.equal(page, '<p>\n%TITEL% %constructor%')
  t.match(warnings, [
    { id: 'unknown-variable', location: { line: 2, length: 7 }, notes: [{ text: /"TITLE"/ }] },
    { text: /constructor/ },
  ])
  const text = '<a style="width:100%;top:5%" href="a%20b%E2%80%93c/caf%C3%A9s%20x/%e2%80%a6">100% or 50%'
  t.same(await fill(text, {}), { page: text, errors: [], warnings: [] })
  t.equal((await fill('100%%A%%E2%A%', { A: 1 })).page, '100%1%E21')
})

t.test('other delimiters, and functions', async t => {
  let calls = 0
  const variables = { CSP_POLICY: "default-src 'self'", PAGE: async ({ page }) => `${page} ${++calls}` }
  const { page } = await fill('<meta content="%%CSP_POLICY%%">{{PAGE}} %PAGE%', variables, {
    delimiters: [
      ['%%', '%%'],
      ['{{', '}}'],
    ],
  })
  t.equal(page, '<meta content="default-src &#39;self&#39;">index.html 1 index.html 1')
})
