import t from 'tap'
import { openApp } from '../support/app.js'
import { runCli } from '../support/cli.js'
import { createProject } from '../support/project.js'
import { WORD_APP, findQuietPort, send, shows, startApp, startOther, word } from './support.js'

const CONFIG = `import value from './settings.ts'
export default { define: { WORD: JSON.stringify(value as string) } }`

t.test('a change to the config, its imports or .env restarts the server and reloads the page', async t => {
  const app = await openApp(t, {
    ...WORD_APP,
    'src/word.js': `export default WORD + (import.meta.env.PUBLIC_MARK ?? '')`,
    'devsrv.config.ts': CONFIG,
    'settings.ts': word('one'),
  })
  await shows(app.page, 'one')
  app.write('settings.ts', word('two'))
  await app.terminal.waitFor('restart settings.ts changed')
  await shows(app.page, 'two')
  app.write('.env.local', 'PUBLIC_MARK=!')
  await shows(app.page, 'two!')

  app.write('devsrv.config.ts', CONFIG)
  app.edit('src/word.js', text => `${text} + '?'`)
  await shows(app.page, 'two!?')
  t.equal(app.reloads, 2, 'the same bytes restart nothing')

  app.write('devsrv.config.ts', 'export default { prot: 1 }')
  await app.terminal.waitFor('Did you mean "port"')
  await app.page.locator('devsrv-overlay').getByText('no option "prot"').waitFor()
  app.edit('src/word.js', text => `${text} + '.'`)
  await shows(app.page, 'two!?.')
  app.write('devsrv.config.ts', CONFIG.replace('value as string', '"three"'))
  await shows(app.page, 'three!?.')
  t.equal(await app.page.locator('devsrv-overlay').count(), 0)
})

t.test('a config that names another port moves there, unless it is taken', async t => {
  const [free, taken] = [await findQuietPort(), await startOther(t)]
  const app = await startApp(t, { 'devsrv.config.js': 'export default { port: 0 }' }, { port: undefined })
  app.write('devsrv.config.js', `export default { port: ${taken.port} }`)
  await app.server.restart()
  t.equal(app.server.url, app.url)
  t.equal((await app.get('/')).status, 200)
  app.write('devsrv.config.js', `export default { port: ${free} }`)
  await app.server.restart()
  t.equal(app.server.url, `http://localhost:${free}/`)
  t.equal((await send(app.server.url, '/')).status, 200)
})

t.test('a config that is bad from the start ends the command', async t => {
  const { root } = createProject(t, { ...WORD_APP, 'devsrv.config.js': 'export default { proxy: { api: 1 } }' })
  t.match(await runCli(t, root, ['start', '--port=0']), { code: 1, output: /must be a path such as "\/api"/ })
})
