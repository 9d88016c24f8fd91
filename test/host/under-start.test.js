import t from 'tap'
import { COMMANDS, openApp } from '../support/app.js'

const page = script =>
  `<!doctype html><p id="out"></p><script>${script}</script><script type="module" src="/main.js"></script>`

for (const command of COMMANDS) {
  t.test(`--global reads a package from the page under ${command}`, async t => {
    const files = {
      'index.html': page('var React = { version: "from the page" }'),
      'main.js': 'import React, { version } from "react"; out.textContent = `${version}, ${React.version}`',
    }
    const app = await openApp(t, files, { command, args: ['--global:react=React'] })
    t.equal(await app.page.locator('#out:not(:empty)').textContent(), 'from the page, from the page')
  })
}

t.test('under start a plugin has routes, files and events, and its throw does not end the server', async t => {
  const app = await openApp(t, {
    'index.html': page(''),
    'word.txt': 'fine',
    'main.js': `import word from './word.txt'
      const texts = await Promise.all(['/route', '/emitted.txt'].map(async url => (await fetch(url)).text()))
      import.meta.hot.on('echo', echo => (out.textContent = [word, ...texts, echo].join()))
      import.meta.hot.send('shout', 'event')`,
    'devsrv.config.js': `import { readFileSync } from 'node:fs'
      export default { plugins: [{ name: 'all-round', setup(build) {
        build.onServer(server => server.get('/route', () => 'route'))
        build.emitFile({ path: 'emitted.txt', contents: 'file' })
        build.channel.on('shout', data => build.channel.send('echo', data))
        build.onLoad({ filter: /word\\.txt$/ }, ({ path }) => {
          if (readFileSync(path, 'utf8') === 'bad') throw new Error('A bad word')
        })
      } }] }`,
  })
  await app.page.getByText('fine,route,file,event').waitFor()
  app.write('word.txt', 'bad')
  await app.terminal.waitFor(/A bad word \[plugin all-round\][^]*"onLoad" for "word.txt"[^]*devsrv\.config\.js:6:/)
  app.write('word.txt', 'mended')
  await app.page.getByText('mended,route,file,event').waitFor()
  t.pass('it recovered')
})
