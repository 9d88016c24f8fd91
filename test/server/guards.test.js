import { once } from 'node:events'
import { symlinkSync } from 'node:fs'
import t from 'tap'
import { WebSocket } from 'ws'
import { AS_JSON, AS_PAGE, send, servePage, startApp, startOther, visit, word } from './support.js'

/** Gives `open`, or the status of the refusal. */
function trySocket(url, options) {
  const socket = new WebSocket(url.replace('http', 'ws'), options)
  return new Promise(resolve => {
    socket.on('open', () => resolve('open', socket.close()))
    socket.on('unexpected-response', (_request, response) => resolve(response.statusCode))
  })
}

t.test('Host is checked on every route, the stream and the socket', async t => {
  const backend = await startOther(t, servePage('backend'))
  const route = { name: 'route', setup: build => build.onServer(server => void server.get('/mine', () => 'mine')) }
  const options = { plugins: [route], proxy: { '/api': backend.origin }, allowedHosts: ['app.test', '.team.test'] }
  const app = await startApp(t, { 'public/a.txt': 'a' }, options)
  const ticket = (await app.get('/@devsrv/ticket')).body
  const socketUrl = `${app.url}@devsrv/socket?ticket=${ticket}`

  for (const path of ['/', '/a.txt', '/mine', '/api', '/@devsrv/events', '/@devsrv/ticket', '/nothing', '/%']) {
    t.match(await app.get(path, { host: 'evil.example' }), { status: 403, body: /"evil.example".*allowedHosts/ }, path)
  }
  t.equal(await trySocket(socketUrl, { headers: { host: 'evil.example' } }), 403)
  t.equal(await trySocket(`${app.url}api`, { headers: { host: 'evil.example' } }), 403)
  t.equal(await trySocket(socketUrl), 'open')

  const statusFor = async host => (await app.get('/mine', { host })).status
  for (const host of ['localhost:1', 'a.localhost', '127.0.0.1', '[::1]:80', 'APP.test', 'team.test', 'x.team.test']) {
    t.equal(await statusFor(host), 200, host)
  }
  for (const host of ['localhost.evil.example', 'xlocalhost', 'x.app.test', 'steam.test', 'evil.example/.localhost']) {
    t.equal(await statusFor(host), 403, host)
  }
})

t.test('a page of another origin gets nothing', async t => {
  const app = await startApp(t, { 'public/lib.js': 'window.leak = true' })
  const own = await visit(t, app.url)
  await own.shows('one')
  const loaded = await own.page.evaluate(() => performance.getEntriesByType('resource').map(({ name }) => name))
  const scripts = loaded.filter(url => /\.js\b/.test(url))
  t.ok(scripts.length > 0)

  const site = await startOther(t, servePage('<p>'))
  for (const origin of [site.origin, `http://localhost:${site.port}`]) {
    await own.page.goto(origin)
    const got = await own.page.evaluate(
      async ({ url, scripts }) => {
        const outcome = (target, good) =>
          new Promise(resolve => {
            target.addEventListener(good, () => resolve(target.src ?? target.url))
            target.addEventListener('error', () => resolve())
          })
        const tag = (src, type) =>
          document.body.appendChild(Object.assign(document.createElement('script'), { src, type }))
        const read = (address, init) =>
          fetch(address, init).then(
            () => address,
            () => {},
          )
        const post = { method: 'POST', body: '{}', headers: { 'content-type': 'application/json' } }
        const tries = [
          ...[...scripts, `${url}lib.js`].flatMap(src => [
            read(src),
            read(`${src}.map`),
            outcome(tag(src, ''), 'load'),
            outcome(tag(src, 'module'), 'load'),
          ]),
          read(url),
          read(`${url}@devsrv/ticket`),
          read(`${url}@devsrv/open`, post),
          outcome(new EventSource(`${url}@devsrv/events`), 'message'),
          outcome(new WebSocket(`${url.replace('http', 'ws')}@devsrv/socket`), 'open'),
        ]
        return (await Promise.all(tries)).filter(Boolean)
      },
      { url: app.url, scripts },
    )
    t.same(got, [], origin)
  }
  const { headers } = await app.get('/lib.js')
  t.equal(headers['cross-origin-resource-policy'], 'same-origin', 'for browsers that send no Sec-Fetch-Site')
})

t.test('cors invites the origins that it lists, and headers go on every response', async t => {
  const app = await startApp(
    t,
    { 'public/a.txt': 'a' },
    { cors: ['http://*.test'], headers: { 'x-frame-options': 'DENY' } },
  )
  const from = origin => app.get('/a.txt', { origin, 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'cors' })
  t.has(await from('http://a.test'), { status: 200, headers: { 'access-control-allow-origin': 'http://a.test' } })
  t.equal((await from('http://a.test.evil.example')).status, 403)
  const headers = { origin: 'http://a.test', 'access-control-request-method': 'POST' }
  t.equal((await send(app.url, '/@devsrv/send', { method: 'OPTIONS', headers })).status, 204)
  for (const path of ['/', '/a.txt', '/gone']) t.equal((await app.get(path)).headers['x-frame-options'], 'DENY')
  await t.rejects(startApp(t, {}, { headers: { a: 'b\r\nset-cookie: c' } }), /one line of text/)
})

t.test('only outputs and public/ are served', async t => {
  const secrets = ['.env', '.git/config', 'notes.txt', 'package.json', 'public/.env.local', 'public/.git/HEAD']
  const keys = ['public/tls.pem', 'public/deep/site.KEY', 'public/id_rsa']
  const files = Object.fromEntries([...secrets, ...keys].map(file => [file, '{"a":"SECRET"}']))
  const app = await startApp(t, { ...files, 'public/deep/ok.txt': 'fine' })
  symlinkSync(app.path('notes.txt'), app.path('public/out.txt'))
  symlinkSync(app.root, app.path('public/up'), 'junction')
  symlinkSync(app.path('public/.env.local'), app.path('public/harmless.txt'))
  symlinkSync(app.path('public/deep/ok.txt'), app.path('public/inside.txt'))

  const paths = `/.env /%2eenv /.ENV /.env?raw /.env?import&raw?? /.env/ /.env. /.env%00.txt //.env /./.env /.env.local
    /.env.local::$DATA /.git/config /.git/HEAD /%2egit%2fHEAD /notes.txt /package.json /../notes.txt /%2e%2e/notes.txt
    /..%2fnotes.txt /%252e%252e/notes.txt /deep/../../notes.txt /..\\notes.txt /..%5cnotes.txt /deep\\..\\..\\notes.txt
    /out.txt /up/notes.txt /harmless.txt /tls.pem /tls%2epem?x /deep/site.KEY /id_rsa /@devsrv/../notes.txt
    /@devsrv/..%2f..%2fpackage.json /@devsrv/entry.js?id=notes.txt /@devsrv/entry.js?id=.env&host=index.html
    /@fs${encodeURI(app.path('notes.txt'))} ${encodeURI(app.path('notes.txt'))} http://localhost/../notes.txt`
  for (const path of paths.split(/\s+/)) {
    for (const headers of [{}, AS_PAGE]) t.notMatch((await app.get(path, headers)).body, 'SECRET', path)
  }
  for (const path of ['/.env', '/.git/config', '/tls.pem', '/out.txt']) {
    t.equal((await app.get(path, AS_PAGE)).status, 403, path)
  }
  t.equal((await app.get('/inside.txt')).body, 'fine', 'a link that stays inside is followed')
})

t.test('a redirect stays on this server, and a path stays text in its header', async t => {
  const app = await startApp(t, { 'public/evil.example/index.html': 'x', 'public/a b%/index.html': 'x' })
  t.equal((await app.get('//evil.example', AS_PAGE)).headers.location, '/evil.example/')
  t.equal((await app.get('/a%20b%25', AS_PAGE)).headers.location, '/a%20b%25/')
})

t.test('what a page sends is limited in size and shape', async t => {
  const app = await startApp(t)
  const post = (body, headers = AS_JSON) => send(app.url, '/@devsrv/send', { method: 'POST', headers, body })
  const tooLong = { ...AS_JSON, 'content-length': 2 << 20 }
  t.match(await post('x', tooLong), { status: 413, body: /limit is 1048576 bytes/ })
  for (const body of ['{', 'null', '{"type":"uncaught"}', '{"type":"reloading","chain":[1]}', '['.repeat(500_000)]) {
    t.equal((await post(body)).status, 400)
  }
  t.equal((await post('{"type":"custom","event":"a"}', { 'content-type': 'text/plain' })).status, 415)
  t.equal((await post('{"type":"custom","event":"a"}')).status, 204)

  const socket = new WebSocket(
    `${app.url.replace('http', 'ws')}@devsrv/socket?ticket=${(await app.get('/@devsrv/ticket')).body}`,
  )
  await once(socket, 'open')
  socket.on('error', () => {}).send('x'.repeat((1 << 20) + 1))
  t.equal((await once(socket, 'close'))[0], 1009)
  t.equal((await app.get('/')).status, 200)
})

t.test('a long chain of imports and a deeply nested file leave the server up', async t => {
  const links = Array.from({ length: 10_000 }, (_, n) => `export { default } from 'link:${n + 1}'`)
  const chain = {
    name: 'chain',
    setup(build) {
      build.onResolve({ filter: /^link:/ }, ({ path }) => ({ path: path.slice(5), namespace: 'link' }))
      build.onLoad({ filter: /./, namespace: 'link' }, ({ path }) => ({ contents: links[path] ?? word('end') }))
    },
  }
  const app = await startApp(t, { 'src/word.js': `export { default } from 'link:0'` }, { plugins: [chain] })
  t.equal((await app.get('/')).status, 200)
  const tab = await visit(t, app.url)
  app.write('src/word.js', `export default ${'['.repeat(200_000)}${']'.repeat(200_000)}`)
  await tab.page.locator('devsrv-overlay').getByText('src/word.js').first().waitFor()
  app.write('src/word.js', word('two'))
  await tab.shows('two')
})
