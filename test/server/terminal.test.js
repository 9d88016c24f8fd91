import { once } from 'node:events'
import { chmodSync, existsSync } from 'node:fs'
import { createServer } from 'node:net'
import { setTimeout } from 'node:timers/promises'
import t from 'tap'
import { urlsOf } from '../../dist/server/dev/port.js'
import { openApp } from '../support/app.js'
import { runCli, serveCli, spawnCli } from '../support/cli.js'
import { createProject } from '../support/project.js'
import { AS_JSON, WORD_APP, send, shows, startApp, startOther, word } from './support.js'

const POSIX_ONLY = { skip: process.platform === 'win32' && 'it needs signals and shell scripts' }

/** A stand-in for an editor or a browser. `called()` gives its arguments once it has run. */
function createProgram(t, name) {
  const project = createProject(t, { [name]: '#!/bin/sh\necho "$@" > "$0.draft" && mv "$0.draft" "$0.args"\n' })
  chmodSync(project.path(name), 0o755)
  const hasRun = () => existsSync(project.path(`${name}.args`))
  async function called() {
    while (!hasRun()) await setTimeout(20)
    return project.read(`${name}.args`).trim()
  }
  return { path: project.path(name), hasRun, called }
}

t.test('each update, error and reload is told', async t => {
  const app = await openApp(t, WORD_APP)
  await shows(app.page, 'one')
  await app.terminal.waitFor(/ready in [\d.]+ ms/)
  app.write('src/word.js', word('two'))
  await app.terminal.waitFor(/^\d\d:\d\d:\d\d update src\/word\.js [\d.]+ ms$/m)

  app.write('src/word.js', 'export default 1 +* 2')
  await app.terminal.waitFor(/\[ERROR\][^]*src\/word\.js:1:\d+:\s+1 │ export default 1 \+\* 2/)
  app.write('notes.txt', 'no part of the app')
  await send(app.url, '/')
  app.write('src/word.js', word('three'))
  await app.terminal.waitFor('fixed')
  t.equal(app.terminal.output.split('[ERROR]').length, 2, 'an error is printed once')

  app.edit('src/main.js', text => text.replace(/import\.meta.*/, ''))
  await app.terminal.waitFor('src/main.js')
  app.write('src/word.js', word('four'))
  await app.terminal.waitFor(/reload src\/word\.js → src\/main\.js/)
})

t.test('an uncaught error in the page is printed with its source', async t => {
  const source = (line = '') =>
    `interface Unused {\n  a: 1\n}\n${line}export function fail(): never {\n  throw new Error('no \\x07\\x1b[31mluck')\n}\n`
  const main = `import { fail } from './fail.ts'\nwindow.fail = fail\n${WORD_APP['src/main.js']}`
  const app = await openApp(t, { ...WORD_APP, 'src/main.js': main, 'src/fail.ts': source() })
  await shows(app.page, 'one')
  await app.page.evaluate(() => void window.setTimeout(window.fail))
  await app.terminal.waitFor(/In the browser: Error: no �*luck[^]*5 │ +throw new Error[^]*at .*src\/fail\.ts:5:\d+/)

  await app.page.evaluate(() => void (window.old = window.fail))
  app.write('src/fail.ts', source('\n\n').replace('luck', 'joy'))
  await app.page.waitForFunction(() => window.old !== window.fail)
  await app.page.evaluate(() => void Promise.resolve().then(window.fail))
  await app.terminal.waitFor(/joy[^]*at .*src\/fail\.ts:7:\d+/)
  t.pass('in the first code and in an update')
})

t.test('the overlay shows errors as text, and opens the editor', POSIX_ONLY, async t => {
  const editor = createProgram(t, 'code')
  const name = '<img src=x onerror=alert(1)> $(id).js'
  const files = { ...WORD_APP, 'src/word.js': `export { default } from './${name}'`, [`src/${name}`]: word('one') }
  const app = await openApp(t, files, { env: { LAUNCH_EDITOR: editor.path } })
  await shows(app.page, 'one')
  app.write(`src/${name}`, `\nimport '<b>gone'\n${word('one')}`)
  const overlay = app.page.locator('devsrv-overlay')
  t.match(await overlay.locator('h2').textContent(), '<b>gone')
  t.equal(await overlay.locator('img, b').count(), 0)

  const open = (file, headers) =>
    send(app.url, '/@devsrv/open', { method: 'POST', headers, body: JSON.stringify({ file, line: 1, column: 0 }) })
  t.equal((await open('index.html', AS_JSON)).status, 403, 'only a file that an error names')
  t.equal((await open(`src/${name}`, { ...AS_JSON, origin: 'http://evil.example' })).status, 403)
  t.equal((await open(`src/${name}`, { 'content-type': 'text/plain' })).status, 415)
  t.notOk(editor.hasRun())
  await overlay.getByTitle('Open in your editor').click()
  t.match(await editor.called(), `${app.path(`src/${name}`)}:2:8`)

  await app.page.keyboard.press('Escape')
  await overlay.waitFor({ state: 'detached' })
  app.write(`src/${name}`, 'export default (')
  await overlay.locator('pre').waitFor()
  app.write(`src/${name}`, word('two'))
  await overlay.waitFor({ state: 'detached' })
})

t.test('keys restart, open and quit; colour needs a terminal', POSIX_ONLY, async t => {
  const browser = createProgram(t, 'browser')
  const project = createProject(t, { ...WORD_APP, 'tty.cjs': 'process.stdin.isTTY = process.stdout.isTTY = true' })
  const asTerminal = { NODE_OPTIONS: `--require ${JSON.stringify(project.path('tty.cjs'))}`, CI: '', TERM: 'xterm' }
  async function hasColour(env) {
    const terminal = spawnCli(t, project.root, ['start', '--port=0'], { env: { FORCE_COLOR: '', ...env } })
    let raw = ''
    terminal.child.stdout.on('data', text => (raw += text))
    await terminal.waitFor('ready')
    await terminal.stop()
    return raw.includes('\x1b')
  }
  const settings = [{ ...asTerminal, NO_COLOR: '' }, asTerminal, { NO_COLOR: '' }]
  t.same(await Promise.all(settings.map(hasColour)), [true, false, false])

  const { terminal, url } = await serveCli(t, project.root, ['start'], {
    env: { ...asTerminal, BROWSER: browser.path },
  })
  await terminal.waitFor('r to restart')
  terminal.child.stdin.write('r\n')
  await terminal.waitFor(/restart as asked[^]*ready/)
  terminal.child.stdin.write('o\n')
  t.equal(await browser.called(), url)
  terminal.child.stdin.write('q\n')
  t.equal(await terminal.exited, 0)
})

t.test('--open, a closed pipe and Ctrl-C', POSIX_ONLY, async t => {
  const browser = createProgram(t, 'browser')
  const project = createProject(t, WORD_APP)
  const { terminal, url } = await serveCli(t, project.root, ['start', '--open=/docs'], {
    env: { BROWSER: browser.path },
  })
  t.equal(await browser.called(), `${url}docs`)
  await terminal.waitFor('ready')
  terminal.child.stdout.destroy()
  project.write('src/word.js', word('two'))
  t.equal((await send(url, '/')).status, 200)
  t.equal((await fetch(`${url}@devsrv/events`)).status, 200)
  terminal.child.kill('SIGINT')
  await terminal.exited
  t.notMatch(terminal.output, /Error|^\s+at /m)
})

t.test('a taken default port moves on, and a chosen one is an error', async t => {
  const [first, second] = [await startApp(t, {}, { port: undefined }), await startApp(t, {}, { port: undefined })]
  t.not(first.url, second.url)
  const { port } = await startOther(t)
  t.match(await runCli(t, first.root, ['start', `--port=${port}`]), {
    code: 1,
    output: `Port ${port} is already in use`,
  })
})

t.test('localhost is held at both of its addresses', async t => {
  const other = createServer()
  t.teardown(() => other.close())
  const hasIPv6 = await once(other.listen(0, '::1'), 'listening').then(Boolean, () => false)
  if (!hasIPv6) return t.equal((await (await startApp(t)).get('/')).status, 200, 'or at the one that there is')
  await t.rejects(startApp(t, {}, { port: other.address().port }), /already in use/)
  t.equal((await send((await startApp(t)).url.replace('localhost', '[::1]'), '/')).status, 200)
})

t.test("a plugin's stray error leaves the server up", async t => {
  const config = `export default { plugins: [{ name: 'a', setup: build => build.onEnd(() => void Promise.reject(new Error('stray'))) }] }`
  const { root } = createProject(t, { ...WORD_APP, 'devsrv.config.js': config })
  const { terminal, url } = await serveCli(t, root, ['start'])
  await terminal.waitFor('stray [server-error]')
  t.equal((await send(url, '/')).status, 200)
})

t.test('the URLs of a server on every address', async t => {
  t.same(urlsOf('::', { hosts: ['127.0.0.1', '192.0.2.7', '::1', '2001:db8::7'], port: 1 }, 'https', '/app/'), {
    local: ['https://localhost:1/app/'],
    network: ['https://192.0.2.7:1/app/', 'https://[2001:db8::7]:1/app/'],
  })
})
