import fc from 'fast-check'
import t from 'tap'
import { buildPage } from './support.js'

const IMAGES = { 'a.png': 'a', 'b c.png': 'b', 'public/p.png': 'p' }

t.test('each kind of URL gets its output', async t => {
  const cases = [
    ['<img src="a.png">', '<img src="/app/out/a.png">'],
    ["<img src='/a.png?v=1#top'>", "<img src='/app/out/a.png?v=1#top'>"],
    ['<IMG SRC = a.png ALT=x>', '<IMG SRC = "/app/out/a.png" ALT=x>'],
    [
      '<img srcset="a.png, b%20c.png 2x,/p.png 3x">',
      '<img srcset="/app/out/a.png, /app/out/b%20c.png 2x,/app/p.png 3x">',
    ],
    [
      '<img srcset="data:image/png;base64,a.png 1x, a.png 2x">',
      '<img srcset="data:image/png;base64,a.png 1x, /app/out/a.png 2x">',
    ],
    [
      '<video poster="a.png"><track src=p.png></video>',
      '<video poster="/app/out/a.png"><track src="/app/p.png"></video>',
    ],
    [
      '<svg><use xlink:href="a.png#i"/><use href="#i"/></svg>',
      '<svg><use xlink:href="/app/out/a.png#i"/><use href="#i"/></svg>',
    ],
    ['<link rel="shortcut icon" href="/app/p.png">', '<link rel="shortcut icon" href="/app/p.png">'],
    ['<meta property="og:image" content="a.png">', '<meta property="og:image" content="/app/out/a.png">'],
    ['<template><img src="a.png"></template>', '<template><img src="/app/out/a.png"></template>'],
    ['<noscript><img src="a.png"></noscript>', '<noscript><img src="/app/out/a.png"></noscript>'],
    ['<p style="background: url(&quot;a.png&quot;)">', '<p style="background: url(&quot;/app/out/a.png&quot;)">'],
    [
      '<style>/* url(x.png) */ a { content: "url(y.png)"; mask: URL( a.png ) }</style>',
      '<style>/* url(x.png) */ a { content: "url(y.png)"; mask: URL( /app/out/a.png ) }</style>',
    ],
  ]
  const { page, warnings } = await buildPage(t, { ...IMAGES, 'index.html': cases.map(([before]) => before).join('\n') })
  t.same(
    page.split('\n'),
    cases.map(([, after]) => after),
  )
  t.same(warnings, [])
})

t.test('all else stays byte for byte', async t => {
  const piece = fc.constantFrom(
    '<!DOCTYPE html>',
    '\r\n',
    '\t',
    '<p  CLASS=x >',
    '</b>',
    '&nbsp;&amp',
    'é😀',
    '<!-- <img src="a.png"> -->',
    '<a href="a.png">',
    '<img src="https://example.com/a.png">',
    '<img src="//example.com/a.png">',
    '<img src>',
    '<script>"<img src=a.png>"</script>',
    '<textarea><img src=a.png></textarea>',
    '<table><tr>',
    '100%',
    '<head>',
    '<script type="text/template" src="a.png"></script>',
    '<img src="IMAGE">',
    '<b><i></b>',
    '</body>',
  )
  const property = fc.asyncProperty(fc.array(piece, { maxLength: 14 }), async pieces => {
    const text = pieces.join('')
    const { page } = await buildPage(t, { ...IMAGES, 'index.html': text.replaceAll('IMAGE', 'a.png') })
    return page === text.replaceAll('IMAGE', '/app/out/a.png')
  })
  await t.resolves(fc.assert(property, { seed: 7, numRuns: 80 }))
})

t.test('scripts and stylesheets', async t => {
  const { page, outputs } = await buildPage(t, {
    'index.html': `<head><link rel=stylesheet href=page.css integrity="sha256-old"></head>
<script src="classic.js"></script><script type="module" nonce="n" src="main.ts"></script>`,
    'page.css': 'a { color: red }',
    'classic.js': 'var shared = 1 // as written',
    'main.ts': 'import "./theme.css"; console.log(1 as number)',
    'theme.css': 'b { color: blue }',
  })
  t.equal(outputs['out/classic.js'], 'var shared = 1 // as written', 'a classic script is not bundled')
  t.match(
    page,
    /^<head><link rel=stylesheet href="\/app\/out\/page.css" ><link rel="stylesheet" href="\S+" nonce="n"><\/head>/,
  )
  t.match(page, '<script type="module" nonce="n" src="/app/out/main.js">')
})

t.test('messages point into the page', async t => {
  const inline = await buildPage(t, '<p>\r\n<script type=module>let a\r\n  let a</script>')
  t.match(inline.errors, [{ location: { file: /^index\.html/ } }])
  t.ok([2, 3].includes(inline.errors[0].location.line))
  const imported = await buildPage(t, '<p>\n <script type=module>import "./gone.js"</script>')
  t.match(imported.errors, [{ id: 'unresolved-import', location: { line: 2, column: 28 } }])
  const script = await buildPage(t, '\n<script type="module" src="/gone.js"></script>')
  t.match(script.errors, [{ id: 'unresolved-import', location: { file: 'index.html', line: 2, column: 27 } }])
  const image = await buildPage(t, '<img src="/api/avatar.png">')
  t.match(image.warnings, [{ id: 'missing-page-file', location: { line: 1, column: 10, length: 15 } }])
  t.equal(image.page, '<img src="/api/avatar.png">')
})

t.test('common slips get the fix', async t => {
  const cased = await buildPage(t, { 'index.html': '<img src="logo2.png">', 'public/LOGO.PNG': '' })
  t.match(cased.warnings, [{ notes: [{ text: /"LOGO\.PNG"/ }] }])
  const typed = await buildPage(t, { 'index.html': '<script src="main.ts"></script>', 'main.ts': '' })
  t.match(typed.errors, [{ id: 'uncompiled-script', notes: [{ text: /type="module"/ }] }])
})

t.test("other plugins' tags are placed, whichever tags the page leaves out", async t => {
  const tags = ['body', 'body-prepend', 'head', 'head-prepend'].map(injectTo => ({
    tag: 'meta',
    attrs: { [injectTo]: true },
    injectTo,
  }))
  const plugin = { name: 'tags', setup: build => build.onHtml({ filter: /./ }, () => ({ tags })) }
  const placed = async text =>
    (await buildPage(t, text, {}, { plugins: [plugin] })).page.replace(/<meta (\S+?)>/g, '[$1]')
  t.equal(
    await placed('<html><head><title>t</title></head><body>b</body></html>'),
    '<html><head>[head-prepend]<title>t</title>[head]</head><body>[body-prepend]b[body]</body></html>',
  )
  t.equal(
    await placed('<!doctype html><title>t</title><p>b'),
    '<!doctype html>[head-prepend]<title>t</title>[head][body-prepend]<p>b[body]',
  )
  t.equal(await placed(''), '[head-prepend][head][body-prepend][body]')
})

t.test("a tag's values stay text, and a page changed by an earlier hook is still linked", async t => {
  const tags = [
    { tag: 'title', attrs: { id: '"><b>' }, children: '<b>' },
    { tag: 'script', children: '"</script>"' },
  ]
  const early = ({ html }) => ({ html: `<!-- top -->${html}`, tags })
  const plugin = { name: 'early', setup: build => build.onHtml({ filter: /./, order: 'first' }, early) }
  const { page } = await buildPage(t, { ...IMAGES, 'index.html': '<img src=a.png>' }, {}, { plugins: [plugin] })
  t.equal(
    page,
    '<title id="&quot;><b>">&lt;b&gt;</title><script>"<\\/script>"</script><!-- top --><img src="/app/out/a.png">',
  )
})

t.test('a web manifest is hashed with its icons, and stays in its folder', async t => {
  const files = icon => ({
    'index.html': '<link rel="manifest" href="pwa/site.webmanifest">',
    'pwa/site.webmanifest': JSON.stringify({ start_url: '..', icons: [{ src: 'icon.png' }, { src: '/p.png' }] }),
    'pwa/icon.png': icon,
    'public/p.png': 'p',
  })
  const manifestOf = async (icon, options) => {
    const { page, outputs } = await buildPage(t, files(icon), {}, { assetNames: 'out/[name]-[hash]', ...options })
    const [name] = /pwa\/site-\w+\.webmanifest/.exec(page)
    return { name, ...JSON.parse(outputs[name]) }
  }
  const first = await manifestOf('one')
  t.match(first, { start_url: '..', icons: [{ src: /^\/app\/out\/icon-\w+\.png$/ }, { src: '/app/p.png' }] })
  t.not((await manifestOf('two')).name, first.name)
  t.match(await manifestOf('one', { publicPath: undefined }), {
    icons: [{ src: /^\.\.\/out\/icon-/ }, { src: '../p.png' }],
  })
  t.match((await buildPage(t, { ...files(''), 'pwa/site.webmanifest': '{' })).errors, [{ id: 'invalid-json' }])
})

t.test('a page saved in another encoding gives the same text', async t => {
  const text = charset => `<meta charset="${charset}"><p>café – 5€`
  const marked = `\ufeff${text('utf-16')}`
  const forms = {
    'a BOM': Buffer.from(`\ufeff${text('utf-8')}`),
    'a BOM over a wrong declaration': Buffer.from(`\ufeff${text('windows-1252')}`),
    'UTF-16 LE': Buffer.from(marked, 'utf16le'),
    'UTF-16 BE': Buffer.from(marked, 'utf16le').swap16(),
    'UTF-16 with no mark': Buffer.from(text('utf-16'), 'utf16le'),
    'windows-1252': Buffer.from(text('ISO-8859-1').replace('–', '\x96').replace('€', '\x80'), 'latin1'),
  }
  for (const [name, bytes] of Object.entries(forms)) t.equal((await buildPage(t, bytes)).page, text('utf-8'), name)

  const equiv = charset => `<META HTTP-EQUIV=Content-Type CONTENT="text/html; charset=${charset}">`
  t.equal((await buildPage(t, Buffer.from(`${equiv('Shift_JIS')}\x93\xfa`, 'latin1'))).page, `${equiv('utf-8')}日`)
  t.match((await buildPage(t, Buffer.from('\n<p>caf\xe9', 'latin1'))).errors, [
    { id: 'unknown-charset', location: { line: 2 } },
  ])
  t.match((await buildPage(t, '<meta charset=klingon>')).errors, [{ id: 'unknown-charset', text: /klingon/ }])
})
