// Playwright cannot drive the distribution's Firefox, so the page itself tells the terminal what it shows.
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import t from 'tap'
import { serveCli } from '../support/cli.js'
import { createProject } from '../support/project.js'
import { pageWith, word } from './support.js'

const firefox = ['firefox-esr', 'firefox'].find(name => spawnSync(name, ['--version']).status === 0)

/** Every address but this machine's goes to a proxy that is not there. */
const OFFLINE = {
  'network.proxy.type': 1,
  'network.proxy.http': '127.0.0.1',
  'network.proxy.ssl': '127.0.0.1',
  'network.proxy.http_port': 9,
  'network.proxy.ssl_port': 9,
  'network.proxy.failover_direct': false,
  'network.proxy.allow_bypass': false,
}

const FILES = {
  'index.html': pageWith(),
  'devsrv.config.js': `export default { plugins: [{ name: 'tell', setup: build => build.channel.on('seen', text => console.log('seen: ' + text)) }] }`,
  'src/word.js': word('one'),
  'src/look.css': 'p { color: rgb(1, 1, 1) }',
  'src/main.js': `import './look.css'
import first from './word.js'
out.textContent = first
let updates = 0
import.meta.hot.accept('./word.js', next => (out.textContent = next.default + ++updates))
let last
;(function look() {
  const overlay = document.querySelector('devsrv-overlay')?.shadowRoot.querySelector('dialog[open] .file')?.textContent ?? 'clear'
  const now = [out.textContent, getComputedStyle(out).color, overlay].join(' ')
  if (now !== last) import.meta.hot.send('seen', (last = now))
  requestAnimationFrame(look)
})()`,
}

for (const transport of ['sse', 'ws']) {
  t.test(
    `updates, the overlay and the channel work in Firefox, over ${transport}`,
    { skip: !firefox && 'Firefox is not installed' },
    async t => {
      const prefs = Object.entries(OFFLINE).map(pair => `user_pref(${pair.map(part => JSON.stringify(part))});\n`)
      const project = createProject(t, { ...FILES, '../profile/user.js': prefs.join('') })
      const { terminal, url } = await serveCli(t, project.root, ['start', `--transport=${transport}`])
      const profile = project.path('../profile')
      const browser = spawn(firefox, ['--headless', '--no-remote', '--profile', profile, url], {
        stdio: 'ignore',
        env: { ...process.env, HOME: profile },
      })
      const exited = once(browser, 'exit')
      try {
        await terminal.waitFor('seen: one rgb(1, 1, 1) clear')
        project.save('src/word.js', '\n(')
        await terminal.waitFor(/seen: one .* src\/word\.js:2:\d/)
        project.save('src/word.js', word('two'))
        await terminal.waitFor('seen: two1 rgb(1, 1, 1) clear')
        project.save('src/look.css', 'p { color: rgb(2, 2, 2) }')
        await terminal.waitFor('seen: two1 rgb(2, 2, 2) clear')
        project.save('src/word.js', `${word('three')}\nsetTimeout(() => window.none.a)`)
        t.ok(await terminal.waitFor(/seen: three2 .* src\/word\.js:3:\d/))
      } finally {
        browser.kill()
        await exited
      }
    },
  )
}
