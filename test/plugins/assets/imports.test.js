import t from 'tap'
import { assets, styles } from '../../../dist/plugins/index.js'
import { openSession, registryOn } from '../../support/hot.js'
import { createProject } from '../../support/project.js'

async function openScript(t, files, options = {}) {
  const project = createProject(t, files)
  const opened = await openSession(t, project, { entryPoints: ['main.js'], plugins: [styles(), assets()], ...options })
  const createMeta = () => ({ url: 'http://localhost/main.js' })
  return { ...opened, run: () => registryOn(opened.session, { createMeta }).run('main.js') }
}

t.test('an SVG is a React component, and still a URL', async t => {
  const { run } = await openScript(t, {
    'main.js': `
      import { createElement } from 'react'
      import { renderToStaticMarkup } from 'react-dom/server.edge'
      import url, { ReactComponent as Named } from './icon.svg'
      import Default from './icon.svg?react'
      export { url }
      export const named = renderToStaticMarkup(createElement(Named, { width: 9, title: 'New' }))
      export const plain = renderToStaticMarkup(createElement(Default))`,
    'icon.svg': `<?xml version="1.0"?><!DOCTYPE svg><!-- made by hand -->
      <svg viewBox="0 0 2 2" width="2" class="icon" inkscape:version="1" onload="alert(1)"><title>Old</title>
        <style><![CDATA[ .a { fill: red } ]]></style><sodipodi:namedview/><script>alert(2)</script>
        <use xlink:href="#a" stroke-width="2" data-my-id="3" style="stroke-linecap: round; fill: url(data:a;b)"/>
      </svg>`,
  })
  const { url, named, plain } = await run()
  const body =
    '<style> .a { fill: red } </style><use xlink:href="#a" stroke-width="2" data-my-id="3" style="stroke-linecap:round;fill:url(data:a;b)"></use></svg>'
  t.equal(named, `<svg viewBox="0 0 2 2" width="9" class="icon"><title>New</title>${body}`)
  t.equal(plain, `<svg viewBox="0 0 2 2" width="2" class="icon"><title>Old</title>${body}`)
  t.match(url, /^data:image\/svg\+xml[^"]+$/)
})

t.test('edits to a raw file, an inlined sheet and its imports reach the script', async t => {
  const { run, change } = await openScript(t, {
    'main.js': `export { default as text } from './a.md?raw'; export { default as css } from './a.less?inline'`,
    'a.md': '\ufeffone',
    'a.less': '@import (css) "b.css"; p { order: (1 + 1) }',
    'b.css': 'b { order: 3 }',
  })
  t.match({ ...(await run()) }, { text: /^one$/, css: /order: 3[^]*order: 2/ })
  await change({ 'a.md': 'two', 'b.css': 'b { order: 4 }' })
  t.match({ ...(await run()) }, { text: 'two', css: 'order: 4' })
})

t.test('a URL that names no asset is left alone, and a missing file is warned of until it comes', async t => {
  const { run, change, reports } = await openScript(t, {
    'main.js': `
      export const paths = [
        new URL('.', import.meta.url),
        new URL('https://example.test/a.png', import.meta.url),
        new URL(/* @vite-ignore */ './main.js', import.meta.url),
        new URL('./late.png', import.meta.url),
        new URL(\`./icons/\${'new'}.png\`, import.meta.url),
      ].map(url => url.pathname)
      export const spawn = () => new Worker(new URL('./worker.js', import.meta.url))`,
    'icons/old.png': '',
  })
  t.same((await run()).paths, ['/', '/a.png', '/main.js', '/late.png', '/icons/new.png'])
  t.match(reports[0].problems.warnings, {
    length: 1,
    0: { id: 'missing-url-file', text: './late.png', location: { line: 6 } },
  })
  await change({ 'icons/new.png': '' })
  t.match((await run()).paths[4], /^\/@devsrv\/.*new\.png$/)
  await change({ 'late.png': '' })
  t.match((await run()).paths[3], /^\/@devsrv\/.*late\.png$/)
})

t.test("the project's own loader for an extension stands", async t => {
  const files = { 'main.js': `export { default } from './a.svg'`, 'a.svg': '<svg/>' }
  const { run } = await openScript(t, files, { loader: { '.svg': 'text' } })
  t.equal((await run()).default, '<svg/>')
})

t.test('a file that is missing, or not what its name says, is an error at its import', async t => {
  const { errors } = await openScript(t, {
    'main.js': `import './a.wasm'\nimport './a.svg?react'\nimport './gone.txt?raw'`,
    'a.wasm': 'text',
    'a.svg': 'text',
  })
  const places = errors().map(({ id, location }) => `${location.line} ${id}`)
  t.same(places.sort(), ['1 invalid-wasm', '2 invalid-svg', '3 unresolved-import'])
})

t.test('an SVG that is written for React keeps its names', async t => {
  const { run } = await openScript(t, {
    'main.js': `
      import { createElement } from 'react'
      import { renderToStaticMarkup } from 'react-dom/server.edge'
      import Ring from './ring.svg?react'
      export default renderToStaticMarkup(createElement(Ring))`,
    'ring.svg': '<svg className="ring" viewbox="0 0 9 9" WIDTH="9"><use fillRule="evenodd" xlinkHref="#a"/></svg>',
  })
  const markup = '<svg class="ring" viewBox="0 0 9 9" width="9"><use fill-rule="evenodd" xlink:href="#a"></use></svg>'
  t.equal((await run()).default, markup)
})

t.test('more kinds of assets can be named, and a function can say which are inlined', async t => {
  const drawing = `<svg a="it's (one), two">\n</svg>`
  const files = { 'models/a.glb': 'a', 'b.hdr': 'b', 'c.svg': drawing }
  const main = Object.keys(files).map((path, index) => `export { default as url${index} } from './${path}'`)
  const plugins = [
    assets({ include: ['./models/*.glb', /\.hdr$/], inlineLimit: path => (path.endsWith('.glb') ? false : undefined) }),
  ]
  const { run } = await openScript(t, { ...files, 'main.js': main.join('\n') }, { plugins, escapeDataUrls: true })
  const { url0, url1, url2 } = await run()
  t.match(url0, /a\.glb|a-\w+\.glb/)
  t.equal(await (await fetch(url1)).text(), 'b')
  t.equal(await (await fetch(url2)).text(), drawing)
  t.notMatch(url2, /[\s"'()]/, 'nothing in it ends a srcset or a url()')
})
