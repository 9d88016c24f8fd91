import { once } from 'node:events'
import { request } from 'node:http'
import { connect } from 'node:net'
import { pipeline } from 'node:stream'
import t from 'tap'
import { WebSocket } from 'ws'
import { styleOf } from '../support/app.js'
import {
  WORD_APP,
  begin,
  findQuietPort,
  pageWith,
  servePage,
  shows,
  startApp,
  startOther,
  startProject,
  visit,
  word,
} from './support.js'

/** Like nginx with no settings: `Host` becomes the upstream's, and nothing says what it was. */
async function startReverseProxy(t, url) {
  const { port, host } = new URL(url)
  const gate = { isOpen: true }
  const proxy = await startOther(t, (incoming, response) => {
    if (!gate.isOpen) return response.writeHead(502).end()
    const options = { path: incoming.url, method: incoming.method, headers: { ...incoming.headers, host } }
    const outgoing = request(url, options, answer =>
      pipeline(answer, response.writeHead(answer.statusCode, answer.headers), () => {}),
    )
    pipeline(
      incoming,
      outgoing.on('error', () => response.destroy()),
      () => {},
    )
  })
  proxy.server.on('upgrade', (incoming, socket) => {
    const upstream = connect(port, '127.0.0.1')
    const headers = Object.entries({ ...incoming.headers, host }).map(([name, value]) => `${name}: ${value}\r\n`)
    upstream.write(`GET ${incoming.url} HTTP/1.1\r\n${headers.join('')}\r\n`)
    pipeline(socket, upstream, socket, () => {})
  })
  return { ...proxy, gate }
}

const ECHO = { name: 'echo', setup: ({ channel }) => channel.on('ping', data => channel.send('pong', data)) }
const PINGING = { 'src/main.js': `${WORD_APP['src/main.js']}window.hot = import.meta.hot` }
const ping = page =>
  page.evaluate(() => {
    const heard = []
    for (const n of [1, 2, 3]) window.hot.send('ping', n)
    return new Promise(resolve => window.hot.on('pong', n => heard.push(n) === 3 && resolve(heard)))
  })

t.test('twenty tabs load and update, and go on when any one closes', async t => {
  const app = await startApp(t)
  const { context, page } = await visit(t, app.url)
  const pages = [page]
  while (pages.length < 20) pages.push(await context.newPage())
  await Promise.all(pages.slice(1).map(tab => tab.goto(app.url)))
  await Promise.all(pages.map(tab => shows(tab, 'one')))
  let loads = 0
  context.on('request', sent => sent.isNavigationRequest() && loads++)
  async function update(value) {
    app.write('src/word.js', word(value))
    await Promise.all(pages.map(tab => shows(tab, value)))
  }
  await update('two')

  await pages.shift().close()
  await update('three')
  // The newest tab holds the stream.
  const holder = await context.newPage()
  await Promise.all([holder.waitForResponse(/@devsrv\/events/), holder.goto(app.url)])
  await update('four')
  await holder.close()
  await update('five')
  t.equal(loads, 1, 'none reloaded')
})

t.test('a tab goes on when the one that holds the stream hangs', async t => {
  const app = await startApp(t)
  const tab = await visit(t, app.url)
  await tab.shows('one')
  const holder = await tab.context.newPage()
  await holder.goto(app.url)
  app.write('src/word.js', word('two'))
  await Promise.all([tab.shows('two'), shows(holder, 'two')])
  await holder.evaluate(() => (BroadcastChannel.prototype.postMessage = () => {}))
  app.write('src/word.js', word('three'))
  await tab.shows('three')
  t.equal(tab.loads, 1)
})

for (const transport of ['sse', 'ws']) {
  t.test(`${transport}: behind a reverse proxy, a page catches up after a dropped connection`, async t => {
    const files = { ...PINGING, 'index.html': pageWith('<script src="/lib.js"></script>'), 'public/lib.js': 'lib = 1' }
    const app = await startApp(t, files, { transport, plugins: [ECHO] })
    const proxy = await startReverseProxy(t, app.url)
    const tab = await visit(t, proxy.origin)
    await tab.shows('one')
    t.same(await ping(tab.page), [1, 2, 3], 'events go both ways, in order')

    async function whileAway(...edits) {
      proxy.gate.isOpen = false
      proxy.dropAll()
      for (const edit of edits)
        await Promise.all([app.write(...edit), tab.page.waitForResponse(sent => sent.status() === 502)])
      await app.get('/')
      proxy.gate.isOpen = true
    }
    await whileAway(['src/word.js', word('two')], ['src/word.js', word('three')])
    await tab.shows('three')
    t.equal(tab.loads, 1)
    await whileAway(['public/lib.js', 'lib = 2'])
    await tab.page.waitForFunction(() => globalThis.lib === 2)
  })

  t.test(`${transport}: under a strict CSP, and across a restart of the server`, async t => {
    const headers = { 'content-security-policy': "default-src 'self'" }
    const options = { transport, headers, port: await findQuietPort() }
    const app = await startApp(t, {}, options)
    const tab = await visit(t, app.url)
    await tab.shows('one')
    app.write('src/word.js', 'export default (')
    t.equal(await styleOf(tab.page, 'devsrv-overlay dialog', 'border-top-width'), '4px', 'the overlay is styled')
    app.write('src/word.js', word('two'))
    await tab.shows('two')
    t.equal(tab.loads, 1)

    await app.server.close()
    app.write('src/word.js', word('three'))
    await startProject(t, app, options)
    await tab.shows('three')
  })

  t.test(`${transport}: a page of another backend loads its entry and gets updates`, async t => {
    const backend = await startOther(t, (...args) => servePage(html())(...args))
    const files = {
      ...PINGING,
      'src/main.js': `import logo from './logo.svg'; window.logo = logo; ${PINGING['src/main.js']}`,
      'src/logo.svg': `<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"><!--${'x'.repeat(9000)}--></svg>`,
    }
    const app = await startApp(t, files, {
      transport,
      cors: backend.origin,
      entryPoints: ['src/main.js'],
      plugins: [ECHO],
    })
    const html = () => `<p id="out"></p><script type="module" src="${app.url}src/main.js"></script>`
    const tab = await visit(t, backend.origin)
    await tab.shows('one')
    app.write('src/word.js', word('two'))
    await tab.shows('two')
    t.same(await ping(tab.page), [1, 2, 3])
    await tab.page.evaluate(() => Object.assign(new Image(), { src: window.logo }).decode())
    t.same([tab.loads, tab.errors], [1, []])
  })

  t.test(`${transport}: a client that stops reading is dropped`, async t => {
    let channel
    const app = await startApp(
      t,
      {},
      { transport, plugins: [{ name: 'flood', setup: build => void ({ channel } = build) }] },
    )
    const ticket = (await app.get('/@devsrv/ticket')).body
    const isStream = transport === 'sse'
    const client = isStream
      ? await begin(app.url, '/@devsrv/events')
      : new WebSocket(`${app.url.replace('http', 'ws')}@devsrv/socket?ticket=${ticket}`)
    if (!isStream) await once(client, 'open')
    const closed = new Promise(resolve => client.on('close', resolve))
    client.pause()
    const megabyte = 'x'.repeat(1 << 20)
    for (let sent = 0; sent < 64; sent++)
      await new Promise(resolve => setImmediate(resolve, channel.send('big', megabyte)))
    let received = 0
    client.on(isStream ? 'data' : 'message', data => (received += data.length)).resume()
    await closed
    t.ok(received < 32 << 20)
  })
}
