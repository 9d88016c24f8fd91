import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import t from 'tap'
import { bundleStyles } from '../support/styles.js'

t.test('a URL gets what its loader makes of the file, and keeps its query and fragment', async t => {
  const expected = {
    file: /^url\("\.\/pic-\w+\.png\?v=1#top"\)$/,
    copy: /^url\("\.\/pic-\w+\.png\?v=1#top"\)$/,
    dataurl: /^url\(data:image\/png(,abc|;base64,YWJj)#top\)$/,
    base64: /^url\(data:image\/png;base64,YWJj#top\)$/,
    binary: /^url\(data:image\/png;base64,YWJj#top\)$/,
    text: /^url\(data:image\/png(,abc|;base64,YWJj)#top\)$/,
    empty: /^url\(\)$/,
  }
  for (const [loader, pattern] of Object.entries(expected)) {
    const files = { 'main.css': 'p { cursor: url(img/pic.png?v=1#top), auto }', 'img/pic.png': 'abc' }
    const { css } = await bundleStyles(t, files, { loader: { '.png': loader } })
    t.match(/url\(.*\)/.exec(css)[0], pattern, loader)
  }
})

t.test('URLs are found wherever a browser would fetch one, and nowhere else', async t => {
  const sheet = `
    @font-face { src: URL( 'a\\ b.png' ) format("woff") }
    p { --x: url(a\\ b.png); background: image-set("a b.png" 1x type("image/png"), url("a b.png") 2x) }
    b { content: "url(no.png)"; /* url(no.png) */ fill: url(#shape); mask: url(//cdn.test/a.png), url(data:a;b,c) }
    @supports (background: url(no.png)) { i { top: 0 } }`
  const { css, errors } = await bundleStyles(
    t,
    { 'main.css': sheet, 'a b.png': '' },
    { loader: { '.png': 'file' }, publicPath: '/static' },
  )
  t.same(errors, [])
  t.equal(css.match(/url\("\/static\/a(%20| )b-\w+\.png"\)/g).length, 4)
  t.match(css, /url\(#shape\)[^]*url\(\/\/cdn\.test\/a\.png\), url\(data:a;b,c\)/)
})

t.test('a long asset URL still works under a line limit', async t => {
  const files = { 'main.css': 'p { background: url(a-rather-long-name.png) }', 'a-rather-long-name.png': 'abc' }
  const { css } = await bundleStyles(t, files, { loader: { '.png': 'file' }, lineLimit: 10, minify: true })
  t.match(css.replaceAll('\\\n', ''), /url\("\.\/a-rather-long-name-[A-Z\d]{8}\.png"\)/i)
})

t.test('a request of the wrong kind of file is an error at that request', async t => {
  const files = { 'main.css': '@import "a.js";\np { background: url(b.css) }', 'a.js': '', 'b.css': '' }
  t.match((await bundleStyles(t, files)).errors, [
    { id: 'invalid-css-target', location: { line: 1, column: 8 } },
    { id: 'invalid-css-target', location: { line: 2, column: 16 } },
  ])
  t.match((await bundleStyles(t, '/*! a */\n.a { top: 0;\n background: url(gone.png) }')).errors, [
    { location: { line: 3, column: 13 } },
  ])
})

t.test('without bundling, imports and URLs stay as they were written', async t => {
  const sheet = '@layer a;@import"b.css"layer(b) supports(top:0) print;@import"b.css";p{background:url(c.png?d)}\n'
  t.equal((await bundleStyles(t, sheet, { bundle: false, minify: true })).css, sheet)
})

t.test('a file without an extension can be CSS', async t => {
  const files = { 'main.css': '@import "./theme";', theme: 'p { top: 0 }' }
  t.equal((await bundleStyles(t, files, { loader: { '': 'css' }, minify: true })).css, 'p{top:0}\n')
})

t.test('sheets that each import the next twice do not multiply', async t => {
  const sheet = level =>
    `@import "${level + 1}.css"; @import "${level + 1}.css"; @layer l${level} { p { order: ${level} } }`
  const files = Object.fromEntries(Array.from({ length: 40 }, (_, level) => [`${level}.css`, sheet(level)]))
  t.equal((await bundleStyles(t, { ...files, '40.css': '' })).css.match(/order/g).length, 40)
})

t.test('a source map leads each rule back to its line, through a map of an earlier tool', async t => {
  const earlier = {
    version: 3,
    sources: ['theme.scss'],
    sourcesContent: ['\n\n\n\n.made {}'],
    names: [],
    mappings: 'AAIA',
  }
  const files = {
    'main.css':
      '@import "a.module.css"; @import "made.css";\n\n.own { *zoom: 1; background: url(a.png) }\n.é, .next { top: 0 }',
    'a.module.css': '.x { composes: y }\n  .y { order: 1 }',
    'made.css': `.made { order: 2 }\n/*# sourceMappingURL=data:application/json;base64,${btoa(JSON.stringify(earlier))} */`,
    'a.png': '',
  }
  for (const options of [{}, { minify: true, lineLimit: 30 }]) {
    const { css, text, errors } = await bundleStyles(t, files, {
      sourcemap: true,
      loader: { '.png': 'file' },
      ...options,
    })
    t.same(errors, [])
    const origin = pattern => {
      const before = css.slice(0, css.search(pattern)).split('\n')
      const { source, line } = originalPositionFor(new TraceMap(text('.map')), {
        line: before.length,
        column: before.at(-1).length,
      })
      return `${source}:${line}`
    }
    t.same([/\.own/, /\.\\e9/, /\.\w+ ?\{\s*order: ?1/, /\.made/].map(origin), [
      '../main.css:3',
      '../main.css:4',
      '../a.module.css:2',
      '../theme.scss:5',
    ])
  }
})
