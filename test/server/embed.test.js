import Fastify from 'fastify'
import t from 'tap'
import { fastifyPlugin } from '../../dist/server/index.js'
import { spawnCli } from '../support/cli.js'
import { createProject } from '../support/project.js'
import { WORD_APP, send, startApp, visit, word } from './support.js'

t.test('after close() the port is free and the process ends', async t => {
  const script = `import { start } from ${JSON.stringify(import.meta.resolve('../../dist/server/index.js'))}
const server = await start({ port: 0, poll: process.argv[2] === 'poll' })
await (await fetch(server.url)).text()
await fetch(server.url + '@devsrv/events')
await server.close()
console.log(await fetch(server.url).then(() => 'open', () => 'closed'))`
  const project = createProject(t, { ...WORD_APP, 'script.mjs': script })
  for (const mode of ['events', 'poll']) {
    const terminal = spawnCli(t, project.root, [mode], { command: project.path('script.mjs') })
    t.same([await terminal.exited, terminal.output], [0, 'closed\n'], mode)
  }
})

t.test('onServer adds routes and hooks', async t => {
  const mock = {
    name: 'mock',
    setup: build =>
      build.onServer(server => {
        server.addHook('onRequest', async (_request, reply) => void reply.header('x-mock', 'yes'))
        const schema = { body: { type: 'object', required: ['b'] }, response: { 200: { additionalProperties: true } } }
        server.post('/api/:name', { schema }, ({ params, body }) => ({ ...params, ...body }))
      }),
  }
  const app = await startApp(t, { 'public/a.txt': 'a' }, { plugins: [mock] })
  const headers = { 'content-type': 'application/json' }
  t.equal((await send(app.url, '/api/a', { method: 'POST', headers, body: '{"b":1}' })).body, '{"name":"a","b":1}')
  t.equal((await send(app.url, '/api/a', { method: 'POST', headers, body: '{}' })).status, 400, 'schemas work')
  for (const path of ['/', '/a.txt']) t.has(await app.get(path), { status: 200, headers: { 'x-mock': 'yes' } }, path)
})

for (const [transport, prefix] of [
  ['sse', ''],
  ['ws', '/app'],
]) {
  t.test(`as a plugin of the user's Fastify, with ${transport} at "${prefix}/"`, async t => {
    const project = createProject(t, WORD_APP)
    const server = Fastify({ forceCloseConnections: true })
    t.teardown(() => server.close())
    server.addHook('onRequest', async (request, reply) => (request.query.deny ? reply.code(401).send() : undefined))
    server.post('/api/echo', request => request.body)
    server.setNotFoundHandler((_request, reply) => reply.code(404).send('mine'))
    await server.register(fastifyPlugin, { root: project.root, transport, prefix })
    const origin = await server.listen({ host: '127.0.0.1', port: 0 })

    const tab = await visit(t, `${origin}${prefix}/users/1`)
    await tab.shows('one')
    project.write('src/word.js', word('two'))
    await tab.shows('two')
    t.equal(tab.loads, 1)
    t.same((await server.inject({ method: 'POST', url: '/api/echo', body: { a: 1 } })).json(), { a: 1 })
    t.equal((await server.inject(`${prefix}/`)).statusCode, 200)
    t.equal((await send(origin, `${prefix}/?deny=1`)).status, 401, 'their hooks run first')
    t.has(await send(origin, `${prefix}/gone.js`), { status: 404, body: 'mine' })
    t.equal((await send(origin, `${prefix}/`, { headers: { host: 'evil.example' } })).status, 403)
  })
}

t.test('the plugin refuses the options of a port', async t => {
  await t.rejects(async () => await Fastify().register(fastifyPlugin, { port: 1 }), /"port" has no effect/)
})
