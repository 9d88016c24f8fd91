import { once } from 'node:events'
import { request } from 'node:http'
import { connect } from 'node:http2'
import { text } from 'node:stream/consumers'
import t from 'tap'
import { WebSocket, WebSocketServer } from 'ws'
import { serveCli } from '../support/cli.js'
import { createProject } from '../support/project.js'
import { AS_PAGE, WORD_APP, send, startApp, startOther, visit } from './support.js'

async function echo(request, response) {
  const { method, url, headers } = request
  response.end(JSON.stringify({ method, url, headers, body: await text(request) }))
}

t.test('paths are matched and rewritten', async t => {
  const { origin, port } = await startOther(t, echo)
  const proxy = {
    '/api': origin,
    '/v1': { target: `${origin}/inner/`, rewrite: '' },
    '/fn': { target: origin, rewrite: path => path.toUpperCase(), changeOrigin: false, headers: { 'x-key': 'k' } },
    '^/\\d+/': origin,
    '/bad': { target: origin, rewrite: () => JSON.parse('{') },
  }
  const app = await startApp(t, {}, { proxy })
  const seen = async (...args) => JSON.parse((await send(app.url, ...args)).body)
  t.has(await seen('/api/a%20b?x=1&x=%2F'), { url: '/api/a%20b?x=1&x=%2F', headers: { host: `127.0.0.1:${port}` } })
  t.equal((await seen('/v1/users?x')).url, '/inner/users?x')
  t.equal((await seen('/v1?x')).url, '/inner/?x')
  t.has(await seen('/fn/a'), { url: '/FN/A', headers: { host: new URL(app.url).host, 'x-key': 'k' } })
  t.equal((await seen('/12/a')).url, '/12/a')
  t.equal((await app.get('/apiary')).status, 404)
  t.match(await app.get('/bad'), { status: 500, body: /"rewrite" failed/ })
  for (const type of ['application/json', 'text/plain', 'multipart/form-data; boundary=x', undefined]) {
    const headers = type ? { 'content-type': type } : {}
    t.has(await seen('/api', { method: 'PUT', headers, body: '{ "a" :1' }), { method: 'PUT', body: '{ "a" :1' }, type)
  }
})

t.test('"*" takes what the app does not', async t => {
  const { origin } = await startOther(t, echo)
  const app = await startApp(t, { 'public/a.txt': 'a' }, { proxy: { '*': origin } })
  t.match((await send(app.url, '/users', { method: 'POST', body: 'hi' })).body, '"body":"hi"')
  t.match((await app.get('/users')).body, '"url":"/users"')
  t.match((await app.get('/users', AS_PAGE)).body, '<!doctype')
  t.equal((await app.get('/a.txt')).body, 'a')
})

t.test('bodies stream both ways', async t => {
  const { origin } = await startOther(t, (request, response) => request.pipe(response))
  const app = await startApp(t, {}, { proxy: { '/api': origin } })
  const upload = request(`${app.url}api`, { method: 'POST', headers: { 'content-type': 'application/json' } })
  upload.write('first')
  const [response] = await once(upload, 'response')
  t.equal(String(await once(response, 'data')), 'first', 'before the request has ended')
  response.pause()
  upload.end('x'.repeat(3 << 20))
  t.equal((await text(response)).length, 3 << 20)
})

for (const https of [false, true]) {
  t.test(`cookies, redirects, sockets and event streams in a browser, over ${https ? 'HTTPS' : 'HTTP'}`, async t => {
    process.env.XDG_DATA_HOME = createProject(t).root
    const streams = []
    const backend = await startOther(t, (request, response) => {
      if (request.url === '/api/me') return response.end(request.headers.cookie)
      if (request.url === '/api/login') {
        const headers = {
          'set-cookie': ['a=1; Domain=backend.test; Path=/', 'b=2'],
          location: `${backend.origin}/api/me`,
        }
        return response.writeHead(302, headers).end()
      }
      streams.push(once(response, 'close'))
      if (request.url === '/api/events') response.writeHead(200, { 'content-type': 'text/event-stream' }).flushHeaders()
      backend.server.emit('stream')
    })
    const sockets = new WebSocketServer({ server: backend.server, handleProtocols: () => 'second' })
    sockets.on('connection', (socket, { headers }) =>
      socket.on('message', data => socket.send(`${data} ${headers.cookie}`)),
    )
    const app = await startApp(t, {}, { https, proxy: { '/api': backend.origin } })
    const { page } = await visit(t, app.url)

    t.equal(await page.evaluate(async () => (await fetch('/api/login')).text()), 'b=2; a=1')
    const answer = await page.evaluate(() => {
      const socket = new WebSocket(`${location.origin.replace('http', 'ws')}/api/live`, ['first', 'second'])
      socket.addEventListener('open', () => socket.send('hi'))
      return new Promise(resolve =>
        socket.addEventListener('message', ({ data }) => resolve(`${socket.protocol} ${data}`)),
      )
    })
    t.equal(answer, 'second hi b=2; a=1')

    await page.evaluate(() => new Promise(resolve => new EventSource('/api/events').addEventListener('open', resolve)))
    await Promise.all([once(backend.server, 'stream'), page.evaluate(() => void new EventSource('/api/silent'))])
    await page.close()
    t.equal((await Promise.all(streams)).length, 2, 'closing the tab closes its streams, answered or not')
  })
}

t.test('a backend that dies or is down leaves the server up', async t => {
  const backend = await startOther(t, (_request, response) => response.write('half'))
  void new WebSocketServer({ server: backend.server })
  const { root } = createProject(t, WORD_APP)
  const { url, terminal } = await serveCli(t, root, ['start', `--proxy:/api=${backend.origin}`])
  const socketUrl = `${url.replace('http', 'ws')}api`
  const socket = new WebSocket(socketUrl)
  await once(socket, 'open')
  const half = await fetch(`${url}api`)
  await Promise.all([once(socket, 'close'), t.rejects(half.text()), backend.stop()])

  t.match(await send(url, '/api/users'), { status: 502, body: `${backend.origin} did not answer GET /api/users` })
  await terminal.waitFor(`The backend at ${backend.origin}`)
  t.equal((await once(new WebSocket(socketUrl), 'unexpected-response'))[1].statusCode, 502)
  t.equal((await send(url, '/')).status, 200)
  t.notMatch(terminal.output, 'server-error')
})

t.test('a request arrives as it was sent', async t => {
  const { origin } = await startOther(t, echo)
  const app = await startApp(t, {}, { proxy: { '/api': origin } })
  const seen = async (...args) => JSON.parse((await send(app.url, ...args)).body)
  for (const path of ['/api/a/../b', '/api//x', '/api/%zz', '/api/a\\b?q="{}"', '/api/%2e%2e/x']) {
    t.equal((await seen(path)).url, path)
  }
  for (const method of ['GET', 'DELETE', 'OPTIONS', 'MKCOL', 'SEARCH']) {
    const headers = { 'transfer-encoding': 'chunked', expect: '100-continue' }
    t.has(await seen('/api', { method, headers, body: 'text' }), { method, body: 'text' })
  }
  const offer = { connection: 'Upgrade', upgrade: 'h2c' }
  const posted = await seen('/api', { method: 'POST', headers: offer, body: 'text' })
  t.same([posted.body, posted.headers.upgrade], ['text', undefined])
  t.equal((await app.get('/', { ...offer, upgrade: 'TLS/1.2', cookie: 'a=b; '.repeat(9000) })).status, 200)
})

t.test('HTTP/2 carries what it can of an HTTP/1.1 backend', async t => {
  process.env.XDG_DATA_HOME = createProject(t).root
  const { origin } = await startOther(t, (request, response) => {
    response.writeHead(Number(request.url.slice('/api/'.length)), { upgrade: 'h2', connection: 'Upgrade' })
    request.pipe(response)
  })
  const app = await startApp(t, {}, { https: true, proxy: { '/api': origin } })
  const session = connect(app.url, { rejectUnauthorized: false }).on('error', () => {})
  t.teardown(() => session.destroy())
  async function ask(status) {
    const cookie = Array.from({ length: 300 }, (_, index) => `n${index}=v`)
    const stream = session.request({ ':method': 'DELETE', ':path': `/api/${status}`, cookie }, { endStream: false })
    const [headers] = await once(stream.end('text'), 'response')
    return [headers[':status'], await text(stream)]
  }
  t.same(await ask(418), [418, 'text'])
  t.same(await ask(204), [204, ''])
  t.match(await ask(700), [502, /answered with 700/])
})

t.test("the rules of http-proxy's users work", async t => {
  const backend = await startOther(t, (request, response) =>
    echo(request, response.setHeader('set-cookie', 'a=1; Domain=backend.test; Path=/in')),
  )
  new WebSocketServer({ server: backend.server }).on('connection', (socket, { headers }) => socket.send(headers.origin))
  const target = backend.origin
  const proxy = {
    '/object': { target: { host: '127.0.0.1', port: backend.port }, auth: 'me:word', xfwd: true },
    '/cookie': { target, cookieDomainRewrite: false, cookiePathRewrite: '/out', xfwd: false },
    '/graph': { target: `${target}/graphql`, rewrite: '', prependPath: true },
    '/maybe': { target, bypass: async ({ url }) => ({ '/maybe/file': '/a.txt', '/maybe/none': false })[url] },
    '/mock': { bypass: (_request, response) => void response.end('mocked') },
    '/live': { target, rewriteWsOrigin: true },
    '/events': {
      target,
      configure(events) {
        events.on('proxyReq', outgoing => outgoing.setHeader('x-out', '1'))
        events.on('proxyRes', answer => (answer.headers['x-in'] = '2'))
      },
    },
  }
  const app = await startApp(t, { 'public/a.txt': 'a' }, { proxy })
  const seen = async path => JSON.parse((await app.get(path)).body)
  t.has((await seen('/object')).headers, {
    authorization: `Basic ${btoa('me:word')}`,
    'x-forwarded-port': new URL(app.url).port,
  })
  t.same((await app.get('/cookie')).headers['set-cookie'], ['a=1; Domain=backend.test; Path=/out'])
  t.notOk((await seen('/cookie')).headers['x-forwarded-host'])
  t.equal((await seen('/graph?q')).url, '/graphql?q')
  t.equal((await app.get('/maybe/file')).body, 'a')
  t.equal((await app.get('/maybe/none')).status, 404)
  t.equal((await seen('/maybe/other')).url, '/maybe/other')
  t.equal((await app.get('/mock')).body, 'mocked')
  t.match(await app.get('/events'), { headers: { 'x-in': '2' }, body: '"x-out":"1"' })
  const socket = new WebSocket(`${app.url.replace('http', 'ws')}live`, { origin: 'http://localhost:1' })
  t.equal(String(await once(socket, 'message').then(([data]) => data)), target)
})
