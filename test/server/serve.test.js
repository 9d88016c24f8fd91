import { once } from 'node:events'
import { symlinkSync } from 'node:fs'
import t from 'tap'
import { context } from '../../dist/server/index.js'
import { createProject } from '../support/project.js'
import { begin, send, visit } from './support.js'

async function serveProject(t, files, options) {
  const project = createProject(t, { 'app.js': 'document.title = "one"', 'www/top.txt': 'top', ...files })
  const built = { absWorkingDir: project.root, entryPoints: ['app.js'], outdir: 'www/js', write: false }
  const builder = await context({ ...built, logLevel: 'silent' })
  t.teardown(() => builder.dispose())
  const { hosts, port } = await builder.serve({ servedir: 'www', port: 0, ...options })
  const url = `http://${hosts[0]}:${port}/`
  return { ...project, builder, hosts, url, get: (path, headers) => send(url, path, { headers }) }
}

t.test('outputs lie over servedir, and each request is told', async t => {
  const requests = []
  const app = await serveProject(t, { 'www/js/app.js': 'stale' }, { onRequest: args => requests.push(args) })
  t.same(app.hosts, ['127.0.0.1'])
  t.match(await app.get('/js/app.js?x'), { body: /one/, headers: { 'content-type': /javascript/ } })
  t.equal((await app.get('/top.txt')).body, 'top')
  t.equal((await app.get('//js')).headers.location, '/js/')
  await app.get('/gone')
  await app.get('/', { host: 'evil.example' })
  t.same(
    requests.map(({ method, path, status }) => `${method} ${path} ${status}`),
    ['GET /js/app.js 200', 'GET /top.txt 200', 'GET /js 302', 'GET /gone 404', 'GET / 403'],
  )
})

t.test('a listing shows names as text, and no secret', async t => {
  const name = process.platform === 'win32' ? "a&amp;b #1's.txt" : '<img src=x onerror=alert(1)> "#1.txt'
  const app = await serveProject(t, { [`www/${name}`]: 'odd', 'www/.env': 'x', 'www/a.pem': 'x', 'secret.txt': 'x' })
  symlinkSync(app.path('secret.txt'), app.path('www/link.txt'))
  const { page } = await visit(t, app.url)
  t.same(await page.locator('a').allTextContents(), ['js/', name, 'top.txt'])
  await page.getByText(name).click()
  t.equal(await page.locator('pre').textContent(), 'odd')
  for (const path of ['/.env', '/a.pem', '/link.txt']) t.equal((await app.get(path)).status, 403, path)
  t.equal((await app.get('/../secret.txt')).status, 404)
  t.equal((await app.get('/..\\secret.txt')).status, 400)
})

t.test('fallback, errors and the change stream', async t => {
  const app = await serveProject(t, { 'shell.html': 'shell' }, { fallback: 'shell.html' })
  t.equal((await app.get('/a/b')).body, 'shell')
  const stream = await begin(app.url, '/esbuild', { headers: { accept: 'text/event-stream' } })
  await once(stream, 'data')

  app.write('app.js', 'let let')
  await t.rejects(app.builder.rebuild())
  t.match(await app.get('/js/app.js'), { status: 503, body: /app\.js:1/ })
  app.write('app.js', 'document.title = "two"')
  const [event] = await Promise.all([once(stream, 'data'), app.builder.rebuild()])
  t.equal(String(event), 'event: change\ndata: {"added":[],"removed":[],"updated":["/js/app.js"]}\n\n')
})

t.test('the output folder must be in servedir', async t => {
  await t.rejects(serveProject(t, {}, { servedir: 'other' }), /"www\/js" is not inside the served folder "other"/)
})
