import t from 'tap'
import { runCli, serveCli } from '../support/cli.js'
import { createProject } from '../support/project.js'
import { AS_PAGE, WORD_APP, pageWith, send, startApp, visit } from './support.js'

t.test('a route gets the page, and the page its assets', async t => {
  const app = await startApp(t)
  const tab = await visit(t, `${app.url}users/j.doe`)
  await tab.shows('one')
  await tab.page.goto(`${app.url}a/b?x=1`)
  await tab.shows('one')
  t.same(tab.errors, [])

  const statuses = await tab.page.evaluate(() =>
    Promise.all(
      [fetch('/api/users'), fetch('/part', { headers: { accept: 'text/html' } })].map(
        async sent => (await sent).status,
      ),
    ),
  )
  t.same(statuses, [404, 404], 'a call from a script is no navigation')
  for (const [path, accept] of [
    ['/gone.js', '*/*'],
    ['/gone.png', 'image/*'],
  ]) {
    t.match(await app.get(path, { accept }), { status: 404, headers: { 'content-type': /^text\/plain/ } }, path)
  }
  t.equal((await send(app.url, '/form', { method: 'POST', headers: AS_PAGE, body: 'x' })).status, 404)
})

t.test('the fallback can be chosen, or turned off', async t => {
  const files = { 'public/lost.html': 'lost' }
  for (const fallback of ['public/lost.html', '/lost.html']) {
    const chosen = await startApp(t, files, { fallback })
    t.equal((await chosen.get('/a/b', AS_PAGE)).body, 'lost', fallback)
  }
  const none = await startApp(t, files, { fallback: false })
  t.equal((await none.get('/a/b', AS_PAGE)).status, 404)
  t.equal((await none.get('/', AS_PAGE)).status, 200)
})

t.test('several pages under a base', async t => {
  const app = await startApp(
    t,
    {
      'index.html': pageWith('<title>home</title>').replace('<p', '<a href="/admin/">Admin</a><p'),
      'about.html': pageWith('<title>about</title>'),
      'admin/index.html': pageWith('<title>admin</title>'),
      'public/robots.txt': 'hello',
    },
    { base: '/app/' },
  )
  t.match(app.url, /\/app\/$/)
  const tab = await visit(t, new URL('/', app.url).href)
  t.equal(tab.page.url(), app.url, 'the top leads to the base')
  for (const [path, title] of Object.entries({
    about: 'about',
    admin: 'admin',
    'admin/users/3': 'admin',
    'x/y': 'home',
  })) {
    await tab.page.goto(app.url + path)
    await tab.shows('one')
    t.equal(await tab.page.title(), title, path)
  }
  t.equal((await app.get('/app?x=1')).headers.location, '/app/?x=1')
  t.equal((await app.get('/app/robots.txt')).body, 'hello')
  t.match(await app.get('/robots.txt'), { status: 404, body: /under \/app\// })

  app.write('new.html', pageWith('<title>new</title>'))
  await tab.page.waitForEvent('load')
  t.match((await app.get('/app/new.html')).body, '<title>new', 'a new page is served')
})

t.test('static files', async t => {
  const names = ['a b.txt', '100%.txt', '%41.txt', 'no#1.txt', 'café.txt', '.well-known/x.json', 'a..b.txt']
  const files = Object.fromEntries(names.map(name => [`public/${name}`, name]))
  const legacy = Buffer.from('<meta charset="latin1">\xe9', 'latin1')
  const app = await startApp(t, { ...files, 'public/clip.mp4': '0123456789', 'public/old.html': legacy })
  for (const name of names) {
    t.equal((await app.get(`/${name.split('/').map(encodeURIComponent).join('/')}?v=1`)).body, name, name)
  }

  const types = { 'a.wasm': 'application/wasm', 'a.svg': 'image/svg+xml', 'a.mjs': 'text/javascript; charset=utf-8' }
  for (const [name, type] of Object.entries({ ...types, 'LOGO.PNG': 'image/png', a: 'application/octet-stream' })) {
    app.write(`public/${name}`, 'x')
    t.equal((await app.get(`/${name}`)).headers['content-type'], type)
  }
  t.equal((await app.get('/old.html')).headers['content-type'], 'text/html', "the page's own charset stands")

  for (const path of ['/clip.mp4', '/index.html']) {
    const { headers, body } = await app.get(path)
    const size = String(Buffer.byteLength(body))
    t.equal((await app.get(path, { 'if-none-match': headers.etag })).status, 304)
    t.match(await send(app.url, path, { method: 'HEAD' }), {
      status: 200,
      body: /^$/,
      headers: { 'content-length': size },
    })
    t.has(await app.get(path, { range: 'bytes=2-4' }), {
      status: 206,
      body: body.slice(2, 5),
      headers: { 'content-range': `bytes 2-4/${size}` },
    })
    t.equal((await app.get(path, { range: 'bytes=-3' })).body, body.slice(-3))
    t.equal((await app.get(path, { range: 'bytes=99999-' })).status, 416)
  }
})

t.test('a public file that the page has loaded updates it', async t => {
  const head = '<link rel="stylesheet" href="/a b.css"><script src="/lib.js"></script>'
  const files = { 'index.html': pageWith(head), 'public/a b.css': 'p { order: 1 }', 'public/lib.js': 'lib = 1' }
  const app = await startApp(t, files)
  const tab = await visit(t, app.url)
  await tab.shows('one')
  await tab.listening
  app.write('public/lib.js', 'lib = 1')
  app.write('public/a b.css', 'p { order: 2 }')
  await tab.page.waitForFunction(() => getComputedStyle(document.querySelector('p')).order === '2')
  t.equal(tab.loads, 1, 'a stylesheet is swapped, and the same bytes are no change')
  app.write('public/lib.js', 'lib = 2')
  await tab.page.waitForFunction(() => globalThis.lib === 2)
})

t.test('a request waits for the build that an edit started', async t => {
  let release
  const slow = {
    name: 'slow',
    setup: build =>
      build.onLoad({ filter: /word\.js$/ }, () => new Promise(resolve => (release = () => resolve(undefined)))),
  }
  const app = await startApp(t, {}, { plugins: [slow] })
  const page = app.get('/')
  t.equal((await app.get('/favicon.ico')).status, 404, 'an icon does not wait for the first build')
  t.equal(await Promise.race([page, app.get('/favicon.ico').then(() => 'waiting')]), 'waiting')
  while (!release) await app.get('/favicon.ico')
  release()
  t.equal((await page).status, 200)
})

t.test('preview serves the build, behind the same guards', async t => {
  const project = createProject(t, WORD_APP)
  t.match(await runCli(t, project.root, ['preview']), { code: 1, output: /no build at "dist"[^]*devsrv build/ })
  for (const [file, text] of Object.entries({ 'index.html': 'page', 'a.js': 'script', '.env': 'SECRET' })) {
    project.write(`dist/${file}`, text)
  }
  const { url } = await serveCli(t, project.root, ['preview', '--base=/app/', '--header:x-a=b'])
  t.has(await send(url, '/app/users/j.doe', { headers: AS_PAGE }), { body: 'page', headers: { 'x-a': 'b' } })
  t.equal((await send(url, '/app/a.js')).body, 'script')
  t.equal((await send(url, '/app/src/main.js')).status, 404)
  t.equal((await send(url, '/app/.env')).status, 403)
  t.equal((await send(url, '/app/', { headers: { host: 'evil.example' } })).status, 403)
})
