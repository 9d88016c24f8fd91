import t from 'tap'
import { createKit } from 'devsrv/testing'
import { messages } from './messages.js'

const FILES = {
  'main.js': `
    import locales from 'virtual:locales'
    export const greet = language => locales[language].hello`,
  'locales/en.lang': 'hello = Hello',
  'locales/fr.lang': 'hello = Bonjour',
}

t.test('each hook alone', async t => {
  const kit = createKit(messages(), FILES)
  t.same(await kit.resolve('virtual:locales'), { path: 'locales', namespace: 'messages' })
  t.equal(await kit.resolve('./other.js'), undefined)
  t.equal((await kit.load('locales/en.lang')).contents, '{"hello":"Hello"}')
})

t.test('the bundle runs', async t => {
  const { greet } = await createKit(messages(), FILES).run()
  t.equal(greet('fr'), 'Bonjour')
})

t.test('a bad line fails the build, at that line', async t => {
  const kit = createKit(messages(), { ...FILES, 'locales/fr.lang': 'hello = Bonjour\nsalut' })
  await t.rejects(kit.build(), /locales\/fr\.lang:2:0: ERROR: \[plugin: messages\] Expected "key = text"/)
})

t.test('an edit loads that file alone, and reloads a page that does not accept it', async t => {
  const kit = createKit(messages(), FILES)
  await kit.served('main.js')
  kit.trace.length = 0
  const { page, rebuilt } = await kit.edit('locales/en.lang', 'hello = Hi')
  t.equal(page, 'reload')
  t.same(rebuilt, ['locales/en.lang'])
  t.same(
    kit.trace.map(call => [call.hook, call.args.path]),
    [['onLoad', kit.path('locales/en.lang')]],
  )
})

t.test('a new language updates a page that accepts it', async t => {
  const kit = createKit(messages(), { ...FILES, 'main.js': `${FILES['main.js']}\nimport.meta.hot?.accept()` })
  t.equal((await kit.edit('locales/de.lang', 'hello = Hallo')).page, 'update')
  t.equal((await kit.run()).greet('de'), 'Hallo')
})
