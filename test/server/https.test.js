import { X509Certificate } from 'node:crypto'
import { once } from 'node:events'
import { readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs'
import { get } from 'node:https'
import { join } from 'node:path'
import selfsigned from 'selfsigned'
import t from 'tap'
import { createProject } from '../support/project.js'
import { send, startApp, visit, word } from './support.js'

function useOwnHome(t) {
  process.env.XDG_DATA_HOME = createProject(t).root
  const folder = join(process.env.XDG_DATA_HOME, 'devsrv/certificates')
  return () => join(folder, readdirSync(folder)[0])
}

/** Over HTTP/1.1, trusting `ca` alone. */
async function statusWith(ca, url, path = '/') {
  const [response] = await once(get(url, { ca, path, agent: false }), 'response')
  return response.resume().statusCode
}

const makePair = options =>
  selfsigned.generate([{ name: 'commonName', value: 'localhost' }], { keyType: 'ec', algorithm: 'sha256', ...options })

for (const transport of ['sse', 'ws']) {
  t.test(`HTTP/2 with updates over ${transport}`, async t => {
    useOwnHome(t)
    const app = await startApp(t, { 'public/a.txt': 'static' }, { https: true, transport })
    const tab = await visit(t, app.url.replace('https', 'http') + 'a/b?x=1')
    t.equal(tab.page.url(), `${app.url}a/b?x=1`, 'plain HTTP is redirected')
    await tab.shows('one')
    t.equal(await tab.page.evaluate(() => performance.getEntriesByType('navigation')[0].nextHopProtocol), 'h2')
    t.equal(await tab.page.evaluate(async () => (await fetch('/a.txt')).text()), 'static')
    const loads = tab.loads
    app.write('src/word.js', word('two'))
    await tab.shows('two')
    t.equal(tab.loads, loads)
    t.same(tab.errors, [])
  })
}

t.test('the certificate is private, reused, and renewed before it expires', async t => {
  const file = useOwnHome(t)
  const startSecure = () => startApp(t, {}, { https: true })
  const first = await startSecure()
  const pem = readFileSync(file(), 'utf8')
  if (process.platform !== 'win32') t.equal(statSync(file()).mode & 0o777, 0o600)
  t.match(new X509Certificate(pem).subjectAltName, /localhost.*127\.0\.0\.1.*0:0:0:0:0:0:0:1/)
  t.equal(await statusWith(pem, first.url), 200)
  t.equal(await statusWith(pem, (await startSecure()).url.replace('localhost', '127.0.0.1')), 200)

  const old = await makePair({ notAfterDate: new Date(Date.now() + 86_400_000) })
  for (const stale of [`${old.private}\n${old.cert}`, 'damaged']) {
    writeFileSync(file(), stale)
    await startSecure()
    t.ok(Date.parse(new X509Certificate(readFileSync(file())).validTo) > Date.now() + 300 * 86_400_000)
  }
  t.equal((await send(first.url.replace('https', 'http'), '/', { headers: { host: 'a/b@c' } })).status, 400)
})

t.test('the certificate names the chosen host', async t => {
  useOwnHome(t)
  const { ownCredentials } = await import('../../dist/server/http/certificate.js')
  t.equal(new X509Certificate((await ownCredentials(['app.test'])).cert).checkHost('app.test'), 'app.test')
})

t.test("the user's own key", async t => {
  const [mine, other] = await Promise.all([makePair(), makePair()])
  const files = { 'public/k': mine.private, 'cert.pem': mine.cert, 'other.pem': other.private, 'junk.pem': 'junk' }
  const startWith = (keyfile, certfile) => startApp(t, files, { keyfile, certfile })
  const app = await startWith('public/k', 'cert.pem')
  t.equal(await statusWith(mine.cert, app.url), 200)
  t.equal(await statusWith(mine.cert, app.url, '/k'), 403, 'it is not served, whatever its name')
  await t.rejects(startWith('other.pem', 'cert.pem'), /other\.pem" does not belong to .*cert\.pem"/)
  await t.rejects(startWith('junk.pem', 'cert.pem'), /private key from ".*junk\.pem"/)
  await t.rejects(startWith('public/k', 'junk.pem'), /certificate from ".*junk\.pem"/)
  await t.rejects(startWith('gone.pem', 'cert.pem'), /no file at ".*gone\.pem"/)
  await t.rejects(startWith('public/k', undefined), /both "keyfile" and "certfile"/)
})
