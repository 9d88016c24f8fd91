import { once } from 'node:events'
import { symlinkSync } from 'node:fs'
import { createServer } from 'node:http'
import t from 'tap'
import { COMMANDS, openApp, openProject, styleOf } from '../support/app.js'
import { createProject } from '../support/project.js'

const svg = width => `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="1"/>`
const resultOf = page => page.waitForFunction(() => window.result).then(handle => handle.jsonValue())
const widthsOf = page =>
  page.$$eval('img', images => Promise.all(images.map(image => image.decode().then(() => image.naturalWidth))))

const SITE = {
  '.env': 'PUBLIC_TITLE="<b>A & B</b>"\nSECRET=hunter2\nMY_KEY=mine',
  '.env.staging': 'export VITE_API=https://example.com/$MY_KEY',
  'devsrv.config.js': `export default { envPrefix: 'MY_', html: { variables: { YEAR: () => 1999 } } }`,
  'index.html': `<TITLE>%PUBLIC_TITLE% %YEAR% %SECRET%</TITLE>
    <SCRIPT SRC=/vendor.js></SCRIPT><SCRIPT SRC="src/classic%20%231.js"></SCRIPT>
    <IMG SRC=src/LOGO.SVG><IMG SRCSET="src/café.svg 1x"><IMG SRC=/mark.svg><P>text</P>
    <SCRIPT TYPE=MODULE SRC=/src/main.ts></SCRIPT>`,
  'public/vendor.js': 'var fromPublic = 1',
  'public/mark.svg': svg(3),
  'src/classic #1.js': 'let fromClassic = fromPublic + 1',
  'src/LOGO.SVG': svg(1),
  'src/café.svg': svg(2),
  'src/style.css': 'p { background-image: url(/mark.svg) }',
  'src/word.ts': 'export const word = "rooted"',
  'src/main.ts': `import '/src/style.css'
    import mark from '/mark.svg'
    import { word } from '/src/word'
    document.body.append(Object.assign(new Image(), { src: mark }))
    const env = import.meta.env
    window.result = { word, fromClassic, env, api: process.env.VITE_API, unset: typeof process.env.SECRET, hot: !!import.meta.hot }`,
}

for (const [command, base] of [
  ['start', '/app/'],
  ['build', '/app/'],
  ['build', './'],
]) {
  t.test(`env, public files and paths as people write them, under ${command} at ${base}`, async t => {
    const args = [`--base=${base}`, '--mode=staging']
    const app = await openApp(t, SITE, { command, args, name: 'my app #1 é', env: { REACT_APP_SHELL: 'yes' } })
    const DEV = command === 'start'
    const api = 'https://example.com/mine'
    const variables = { MY_KEY: 'mine', PUBLIC_TITLE: '<b>A & B</b>', REACT_APP_SHELL: 'yes', VITE_API: api }
    const { env, ...result } = await resultOf(app.page)
    t.same(result, { word: 'rooted', fromClassic: 2, api, unset: 'undefined', hot: DEV })
    t.has(env, { ...variables, MODE: 'staging', BASE_URL: base, DEV, PROD: !DEV, SSR: false })
    t.notOk('SECRET' in env || 'PATH' in env)
    t.equal(await app.page.title(), '<b>A & B</b> 1999 %SECRET%')
    t.same(await widthsOf(app.page), [1, 2, 3, 3])
    t.equal(await styleOf(app.page, 'p', 'background-image'), `url("${app.url}mark.svg")`)
    t.same(app.errors, [])
  })
}

for (const command of COMMANDS) {
  t.test(`Create React App's shape under ${command}`, async t => {
    const backend = createServer((request, response) => response.end(`from ${request.url}`)).listen(0, '127.0.0.1')
    t.teardown(() => backend.close().closeAllConnections())
    await once(backend, 'listening')
    const proxy = `http://127.0.0.1:${backend.address().port}`
    const files = {
      'package.json': JSON.stringify({ homepage: 'https://example.com/shop', proxy, dependencies: { react: '*' } }),
      'jsconfig.json': '{ "compilerOptions": { "baseUrl": "src" } }',
      '.env': 'REACT_APP_NAME=Shop',
      'public/index.html': '<title>%REACT_APP_NAME%</title><img src="%PUBLIC_URL%/mark.svg"><div id="root"></div>',
      'public/mark.svg': svg(3),
      'src/terms.md': '# Terms',
      'src/index.css': 'h1 { color: rgb(1, 2, 3) }',
      'src/parts/Title.js':
        'export default function Title() { return <h1>{process.env.REACT_APP_NAME} at {process.env.PUBLIC_URL}</h1> }',
      'src/index.js': `import { createRoot } from 'react-dom/client'
        import Title from 'parts/Title'
        import './index.css'
        import terms from './terms.md'
        if (module.hot) module.hot.accept()
        global.inherited = [typeof regeneratorRuntime.mark, terms]
        createRoot(document.getElementById('root')).render(<Title />)
        fetch('/api/items').then(response => response.text()).then(text => (window.result = text))`,
    }
    const app = await openApp(t, files, { command, path: 'orders/7' })
    t.equal(await app.page.textContent('h1'), 'Shop at /shop')
    t.equal(await app.page.title(), 'Shop')
    t.equal(await styleOf(app.page, 'h1', 'color'), 'rgb(1, 2, 3)')
    t.same(await widthsOf(app.page), [3])
    t.equal(await resultOf(app.page), 'from /api/items')
    t.match(await app.page.evaluate('inherited'), ['function', /^\/shop\/.*terms.*\.md/])
    t.same(app.errors, [])
  })

  t.test(`a linked package uses the app's React, and what dedupe names, under ${command}`, async t => {
    const project = createProject(t, {
      'devsrv.config.js': `export default { dedupe: ['@acme/store'] }`,
      'index.html': '<script type="module" src="main.jsx"></script><div id="root"></div>',
      'main.jsx': `import { createRoot } from 'react-dom/client'
        import { Widget } from 'widgets'
        createRoot(document.getElementById('root')).render(<Widget />)`,
      'node_modules/@acme/store/name.js': 'module.exports = "app"',
      'node_modules/other/index.js': 'module.exports = "app"',
      '../widgets/index.jsx': `import { useState } from 'react'
        import store from '@acme/store/name'
        import other from 'other'
        export const Widget = () => <p>{useState(store)[0]} {other}</p>`,
      '../widgets/node_modules/react/index.js': 'throw new Error("A second React")',
      '../widgets/node_modules/@acme/store/name.js': 'module.exports = "own"',
      '../widgets/node_modules/other/index.js': 'module.exports = "own"',
    })
    symlinkSync(project.path('../widgets'), project.path('node_modules/widgets'), 'junction')
    const app = await openProject(t, project, { command })
    t.equal(await app.page.textContent('p'), 'app own')
    t.same(app.errors, [])
  })
}

t.test('a page with no module follows edits to itself, its files and its env', async t => {
  const app = await openApp(t, {
    '.env': 'PUBLIC_WORD=one',
    'index.html': '<p>Word %PUBLIC_WORD%</p><script src="late.js"></script>',
  })
  // The text is there before the page's runtime is, which must be to hear of the next edit.
  async function shows(text) {
    await app.page.getByText(text).waitFor()
    await app.page.waitForFunction(() => document.readyState === 'complete')
  }
  await app.terminal.waitFor('missing-page-file')
  app.write('late.js', 'document.body.append("Late")')
  await shows('Late')
  app.edit('late.js', text => text.replace('Late', 'Changed'))
  await shows('Changed')
  app.edit(
    'index.html',
    text => `${text.replace('Word', 'Term')}<script type="module">document.body.append("Inline")</script>`,
  )
  await shows('Term one')
  app.edit('index.html', text => text.replace('Inline', 'Edited'))
  await shows('Edited')
  app.write('.env', 'PUBLIC_WORD=two')
  await shows('Term two')
  t.pass()
})
