import { on, once } from 'node:events'
import { createServer, request } from 'node:http'
import { text } from 'node:stream/consumers'
import { start } from '../../dist/server/index.js'
import { openPage } from '../support/browser.js'
import { createProject } from '../support/project.js'

export const AS_PAGE = { accept: 'text/html' }
export const AS_JSON = { 'content-type': 'application/json' }

export const pageWith = (head = '') =>
  `<!doctype html><head>${head}</head><body><p id="out"></p><script type="module" src="/src/main.js"></script></body>`

export const word = value => `export default ${JSON.stringify(value)}\n`

/** An app that shows the default export of `src/word.js`, and takes a new one with no reload. */
export const WORD_APP = {
  'index.html': pageWith(),
  'src/main.js': `import word from './word.js'
document.querySelector('#out').textContent = word
import.meta.hot?.accept()
`,
  'src/word.js': word('one'),
}

/** Runs the dev server in this process, on `WORD_APP` with `files` written over it. */
export async function startApp(t, files = {}, options = {}) {
  const project = createProject(t, { ...WORD_APP, ...files })
  return startProject(t, project, options)
}

export async function startProject(t, project, options = {}) {
  const server = await start({ root: project.root, port: 0, logLevel: 'silent', ...options })
  t.teardown(() => server.close())
  return { ...project, server, url: server.url, get: (path, headers) => send(server.url, path, { headers }) }
}

/**
 * Opens a URL in the browser. `loads` counts the page's navigations, the first included. `listening` settles once its
 * event stream is open, before which it misses what the server cannot replay.
 */
export async function visit(t, url, options) {
  const tab = { ...(await openPage(t, options)), loads: 0 }
  tab.page.on('request', request => request.isNavigationRequest() && tab.loads++)
  tab.listening = new Promise(resolve =>
    tab.page.on('response', response => response.url().includes('@devsrv/events') && resolve()),
  )
  tab.shows = value => shows(tab.page, value)
  await tab.page.goto(url)
  return tab
}

export const shows = (page, value) => page.locator('#out').getByText(value, { exact: true }).waitFor()

/** Gives the response as it starts. Unlike `fetch`, it sends the path and the headers exactly as they are given. */
export async function begin(url, path, { body, ...options } = {}) {
  const [response] = await once(request(url, { path, agent: false, ...options }).end(body), 'response')
  return response.on('error', () => {})
}

export async function send(url, path, options) {
  const response = await begin(url, path, options)
  return { status: response.statusCode, headers: response.headers, body: await text(response) }
}

/** Listens to the channel as a page does. `next(type)` gives the next message of that type, and `all` has each so far. */
export async function listenToChannel(t, url) {
  const response = await begin(url, `${new URL(url).pathname}@devsrv/events`)
  t.teardown(() => response.destroy())
  const all = []
  let rest = ''
  let taken = 0
  response.setEncoding('utf8').on('data', chunk => {
    const events = (rest + chunk).split('\n\n')
    rest = events.pop()
    for (const event of events) all.push(...JSON.parse(event.slice('data: '.length)).messages)
    response.emit('messages')
  })
  async function next(type) {
    const arrivals = on(response, 'messages', { signal: AbortSignal.timeout(60_000) })
    for (; ; await arrivals.next()) {
      const index = all.findIndex((message, at) => at >= taken && message.type === type)
      if (index < 0) continue
      taken = index + 1
      await arrivals.return()
      return all[index]
    }
  }
  await next('hello')
  all.length = taken = 0
  return { all, next }
}

/** Another server on loopback: a backend, a reverse proxy or a foreign site. */
export async function startOther(t, handler) {
  const server = createServer(handler)
  const sockets = new Set()
  server.on('connection', socket => sockets.add(socket))
  const dropAll = () => sockets.forEach(socket => socket.destroy())
  const stop = () => {
    dropAll()
    return new Promise(resolve => server.close(resolve))
  }
  t.teardown(stop)
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address()
  return { server, port, origin: `http://127.0.0.1:${port}`, dropAll, stop }
}

/**
 * A port that is free now and stays so: the system hands out none below 32768 by itself, and each process looks in a
 * place of its own.
 */
export async function findQuietPort() {
  for (let port = 12_000 + (process.pid % 2000) * 10; ; port++) {
    const probe = createServer().listen(port, '127.0.0.1')
    if (!(await once(probe, 'listening').catch(() => false))) continue
    await new Promise(resolve => probe.close(resolve))
    return port
  }
}

export const servePage = html => (_request, response) => response.setHeader('content-type', 'text/html').end(html)
