import { once } from 'node:events'
import { connect } from 'node:net'
import t from 'tap'
import { findQuietPort, send } from '../server/support.js'
import { runCli, spawnCli } from '../support/cli.js'
import { createProject } from '../support/project.js'

t.test('arguments, input, env, places and the exit code are the program’s', async t => {
  const project = createProject(t, {
    '.env': 'WORD=env',
    'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./lib é/*"] } } }',
    'lib é/place.ts': 'export const place: string[] = [import.meta.url, __dirname]',
    'late.ts': `export default 'late' as string`,
    'main.ts': `import { text } from 'node:stream/consumers'\nimport { place } from '@/place'\nenum Code { Odd = 3 }
      const late = await import(new URL('late' + '.ts', import.meta.url).href)
      console.log(JSON.stringify([process.argv.slice(2), await text(process.stdin), process.env.WORD, place, late.default]))
      process.exitCode = Code.Odd`,
  })
  const terminal = spawnCli(t, project.root, ['run', 'main.ts', '--watch', 'a b'])
  terminal.child.stdin.end('typed')
  t.equal(await terminal.exited, 3)
  const place = [`file://${encodeURI(project.path('lib é/place.ts'))}`, project.path('lib é')]
  t.same(JSON.parse(terminal.output), [['--watch', 'a b'], 'typed', 'env', place, 'late'])
})

t.test('a crash, a fault and a missing file are told, with their places', async t => {
  const { root } = createProject(t, {
    'crash.ts': `type A = {\n  a: 1\n}\nthrow new Error('no')`,
    'fault.ts': '\nlet = = 1',
  })
  t.match(await runCli(t, root, ['run', 'crash.ts']), { code: 1, output: /Error: no\n.*crash\.ts:4:7/ })
  t.match(await runCli(t, root, ['run', 'fault.ts']), { code: 1, output: /fault\.ts:2/ })
  t.match(await runCli(t, root, ['run', 'none.ts']), { code: 1, output: /none\.ts/ })
})

t.test('a signal reaches the program', async t => {
  const { root } = createProject(t, {
    'a.js': `process.on('SIGTERM', () => process.exit(7)); setInterval(() => {}, 1e6); console.log('up')`,
  })
  const terminal = spawnCli(t, root, ['run', 'a.js'])
  await terminal.waitFor('up')
  t.equal(await terminal.stop(), 7)
})

t.test('--watch swaps, restarts, outlasts errors, and leaves no process behind', async t => {
  const port = await findQuietPort()
  const { root, save, edit } = createProject(t, {
    'word.ts': `export default 'one'`,
    'main.ts': `import { createServer } from 'node:http'\nimport first from './word'\nlet word = first
      import.meta.hot?.accept('./word', next => (word = next.default))
      createServer((request, response) => response.end(word + ' ' + process.pid)).listen(${port}, '127.0.0.1', () => console.log('up'))`,
  })
  const terminal = spawnCli(t, root, ['run', '--watch', 'main.ts'])
  const ask = async () => (await send(`http://127.0.0.1:${port}`, '/')).body.split(' ')
  await terminal.waitFor(/^up$/m)
  const [, pid] = await ask()
  save('word.ts', `export default 'two'`)
  await terminal.waitFor('update word.ts')
  t.same(await ask(), ['two', pid])

  edit('main.ts', text => `${text}\n(`, save)
  await terminal.waitFor('ERROR')
  t.same(await ask(), ['two', pid])
  edit('main.ts', text => text.replace(/\($/, 'throw new Error("crash")'), save)
  await terminal.waitFor('a save starts it again')
  edit('main.ts', text => text.replace(/throw.*/, ''), save)
  await terminal.waitFor(/^up$/m)
  const [word, next] = await ask()
  t.same([word, next === pid], ['two', false])

  const socket = connect(port, '127.0.0.1').on('error', () => {})
  await once(socket, 'connect')
  terminal.child.kill('SIGKILL')
  await new Promise(resolve => socket.resume().on('close', resolve))
  await terminal.exited
  t.pass('every process that had its output has ended')
})
