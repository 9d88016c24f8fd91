import { chmodSync } from 'node:fs'
import { once } from 'node:events'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import t from 'tap'
import { COMMANDS, openApp } from '../support/app.js'
import { openPage } from '../support/browser.js'
import { runCli } from '../support/cli.js'
import { checkout } from '../support/project.js'
import { WORD_APP, pageWith, shows, startOther, word } from './support.js'

const config = options => ({ 'devsrv.config.js': `export default ${JSON.stringify(options)}` })
const overlayOf = ({ page }) => page.locator('devsrv-overlay dialog')

const reactApp = body => ({
  'index.html': pageWith(),
  'src/main.js': `import { createElement } from 'react'\nimport { createRoot } from 'react-dom/client'\nimport App from './App'
    createRoot(out).render(createElement(App))`,
  'src/App.jsx': body,
})

t.test('a failed render is shown with its source, opens the editor, and heals', async t => {
  const editor = { 'editor.sh': '#!/bin/sh\necho "opened $1"\n' }
  const app = await openApp(
    t,
    { ...reactApp(`export default function App() {\n  return window.basket.total\n}`), ...editor },
    { env: { LAUNCH_EDITOR: './editor.sh' } },
  )
  chmodSync(app.path('editor.sh'), 0o755)
  t.match(
    await overlayOf(app).innerText(),
    /Uncaught error[^]*src\/App\.jsx:2:\d+\n1export default[^]*2 +return window[^]*\d+ in packages/,
  )
  await app.terminal.waitFor('In the browser: TypeError')
  await app.page.click('devsrv-overlay .file')
  await app.terminal.waitFor(`opened ${app.path('src/App.jsx')}`)
  app.edit('src/App.jsx', text => text.replace('window.basket.total', `'well'`))
  await shows(app.page, 'well')
  await overlayOf(app).waitFor({ state: 'detached' })
})

t.test('what the app handles is not shown, and a rejection is', async t => {
  const app = await openApp(
    t,
    {
      'index.html': pageWith(),
      'src/main.js': `addEventListener('error', event => event.preventDefault())
      setTimeout(() => { setTimeout(() => Promise.reject(new Error('second'))); throw new Error('first') })`,
    },
    { env: { LAUNCH_EDITOR: '', EDITOR: '', VISUAL: '' } },
  )
  t.equal(await overlayOf(app).locator('h2').innerText(), 'Error: second')
  await app.page.click('devsrv-overlay .file')
  await overlayOf(app).getByText('LAUNCH_EDITOR').waitFor()
})

t.test('overlay: "build" leaves out errors at run time', async t => {
  const app = await openApp(t, {
    ...WORD_APP,
    'src/word.js': `setTimeout(() => { throw new Error('no') })\n${word('one')}`,
    ...config({ overlay: 'build' }),
  })
  await app.terminal.waitFor('In the browser')
  t.equal(await overlayOf(app).count(), 0)
  app.write('src/word.js', '(')
  await overlayOf(app).getByText('1 error').waitFor()
})

t.test('the overlay counts every error, keeps the mark in sight, and gives the focus back', async t => {
  const app = await openApp(
    t,
    { ...WORD_APP, 'index.html': `${pageWith()}<input>` },
    { browser: { viewport: { width: 380, height: 600 } } },
  )
  await app.page.locator('#out:not(:empty)').waitFor()
  await app.page.focus('input')
  app.write('src/word.js', Array.from({ length: 30 }, (_, at) => `import './none${at}.js'\n`).join('') + word('one'))
  await overlayOf(app).getByText('30 errors').waitFor()
  t.match(await overlayOf(app).locator('footer').innerText(), '10 more are not shown')
  app.write('src/word.js', `export default '${'é'.repeat(64)}' ]`)
  await overlayOf(app).getByText('1 error').waitFor()
  const { x } = await overlayOf(app).locator('mark').boundingBox()
  t.ok(x > 0 && x < 380)
  app.write('src/word.js', 'export default function f() {\n  return 1\n')
  await overlayOf(app).getByText('return 1').waitFor()
  app.write('src/word.js', word('two'))
  await app.page.waitForFunction(() => document.activeElement.localName === 'input')
})

t.test('the inspector’s newest row says what happened', async t => {
  const app = await openApp(t, {
    ...WORD_APP,
    'src/main.js': `import './a.css'\n${WORD_APP['src/main.js']}`,
    'src/a.css': 'p { top: 0 }',
    'src/word.js': word('one'),
  })
  const { page } = await openPage(t)
  await page.goto(`${app.url}__devsrv#/updates`)
  const says = pattern => page.locator('.detail').filter({ hasText: pattern }).waitFor()
  await shows(app.page, 'one')

  app.write('src/word.js', '(')
  await says(/held back/)
  app.write('src/word.js', word('one'))
  await says(/The errors are gone/)
  app.write('src/a.css', 'p { top: 0')
  await says(/Warnings.*a\.css/)

  app.write('src/word.js', `throw new Error('no')\n${word('one')}`)
  await app.terminal.waitFor('In the browser')
  await app.page.reload()
  await overlayOf(app).waitFor()
  app.write('src/word.js', word('two'))
  await says(/had to reload.*The app had thrown/)

  app.write('index.html', `${pageWith()} `)
  app.write('src/word.js', word('three'))
  await shows(app.page, 'three')
  app.write('.env', 'A=1')
  await says(/^\.env.*started afresh/)
  app.write('devsrv.config.js', 'export default { prot: 1 }')
  await says(/^devsrv\.config\.js.*prot/)
  t.pass()
})

t.test('types are checked beside the server, and fail a build', async t => {
  const files = {
    ...config({ typecheck: true }),
    'index.html': '<p id="out"></p><script type="module" src="/main.ts"></script>',
    'tsconfig.json': '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }',
    'tsconfig.app.json': JSON.stringify({
      compilerOptions: {
        noEmit: true,
        skipLibCheck: true,
        module: 'esnext',
        moduleResolution: 'bundler',
        lib: ['es2020', 'dom'],
        types: ['devsrv/client'],
      },
      files: ['main.ts'],
    }),
    'main.ts': `const word: number = 'one'\ndocument.querySelector('p')!.textContent = String(word)\nif (import.meta.hot) import.meta.hot.data.count++`,
  }
  const app = await openApp(t, files, { packages: 'ecosystem' })
  await app.terminal.waitFor(/TS2322[^]*main\.ts:1:6/)
  const badge = app.page.getByRole('button', { name: '1 type error' })
  await badge.waitFor()
  await app.page.click('#out')
  t.match(await runCli(t, app.root, ['build']), { code: 1, output: /TS2322/ })
  app.edit('main.ts', text => text.replace('number', 'string'))
  await app.terminal.waitFor('no errors of types are left')
  await badge.waitFor({ state: 'detached' })
  t.match(await runCli(t, app.root, ['build']), { code: 0 })
})

for (const command of COMMANDS) {
  t.test(`Create React App's require.context and setupProxy, under ${command}`, async t => {
    const app = await openApp(
      t,
      {
        'public/index.html': '<p id="out"></p>',
        'src/index.js': `const parts = require.context('./parts', true, /\\.js$/)\nout.textContent = parts.keys().map(key => key + parts(key).default).join()`,
        'src/parts/a.js': word(1),
        'src/parts/deep/b.js': word(2),
        'src/parts/c.txt': '',
        'src/setupProxy.js': `module.exports = app => app.get('/word', (request, response) => response.json('hi'))`,
      },
      { command, packages: 'ecosystem' },
    )
    await shows(app.page, './a.js1,./deep/b.js2')
    if (command === 'build') return t.same(app.errors, [])
    t.equal(await (await fetch(`${app.url}word`)).json(), 'hi')
    app.write('src/parts/d.js', word(3))
    await shows(app.page, './a.js1,./d.js3,./deep/b.js2')
  })
}

t.test('pages from a backend get workers, sheets and reloads, and a stranger is named', async t => {
  const backend = createRequire(join(checkout, 'test/ecosystem/index.js'))('express')()
  const listener = backend.listen(0, '127.0.0.1')
  t.teardown(() => void listener.close().closeAllConnections())
  await once(listener, 'listening')
  const origin = `http://127.0.0.1:${listener.address().port}`
  const app = await openApp(
    t,
    {
      ...config({ entryPoints: ['src/main.js', 'src/look.css'], cors: origin, reloadOn: ['views/**/*.html'] }),
      'src/main.js': `new Worker(new URL('./work.js', import.meta.url), { type: 'module' }).onmessage = ({ data }) => (out.textContent = data)`,
      'src/work.js': `postMessage('worked')`,
      'src/look.css': 'p { color: rgb(1, 1, 1) }',
      'views/app.html': '<p id="out"></p><script type="module" src="DEV/src/main.js"></script>',
      'views/plain.html':
        '<link rel="stylesheet" href="DEV/src/look.css"><script type="module" src="DEV/@devsrv/client.js"></script><p id="out">plain</p>',
    },
    { path: false },
  )
  backend.get('/:name', ({ params }, response) =>
    response.send(params.name.includes('.') ? '' : app.read(`views/${params.name}.html`).replaceAll('DEV/', app.url)),
  )

  await app.page.goto(`${origin}/app`)
  await shows(app.page, 'worked')
  await Promise.all([app.page.waitForResponse(/@devsrv\/events/), app.page.goto(`${origin}/plain`)])
  app.write('src/look.css', 'p { color: rgb(2, 2, 2) }')
  await app.page.waitForFunction(() => getComputedStyle(document.querySelector('p')).color === 'rgb(2, 2, 2)')
  app.edit('views/plain.html', text => text.replace('>plain', '>edited'))
  await shows(app.page, 'edited')

  const stranger = await startOther(t, (_request, response) =>
    response.setHeader('content-type', 'text/html').end(`<script type="module" src="${app.url}src/main.js"></script>`),
  )
  await app.page.goto(stranger.origin)
  t.ok(await app.terminal.waitFor(/A request from http:\S+ was refused.*"cors"/))
})
