import t from 'tap'
import { COMMANDS, openApp } from '../support/app.js'
import { createKit } from 'devsrv/testing'

const page = entry => `<!doctype html><div id="root"></div><script type="module" src="/${entry}"></script>`
const config = (imports, plugins) => `${imports}\nexport default { plugins: [${plugins}] }`
const shows = (app, text) => app.page.getByText(text, { exact: true }).waitFor()
const hasColor = (app, color) =>
  app.page.waitForFunction(wanted => getComputedStyle(document.querySelector('button')).color === wanted, color)

/** Each has a button that shows `one`, a count, and a red colour. The count is in a file of its own where an edit resets it. */
const APPS = {
  'React, UnoCSS, svgr, auto-import and YAML': {
    edited: 'App.jsx',
    'vite.config.js': config(
      `import react from '@vitejs/plugin-react'; import uno from '@unocss/vite'; import mini from '@unocss/preset-mini'
      import svgr from 'vite-plugin-svgr'; import auto from 'unplugin-auto-import/vite'; import yaml from '@rollup/plugin-yaml'`,
      `uno({ presets: [mini()] }), react(), svgr(), auto({ imports: ['react'], dts: false }), yaml()`,
    ),
    'index.html': page('main.jsx'),
    'dot.svg': '<svg xmlns="http://www.w3.org/2000/svg"><circle r="1"/></svg>',
    'start.yaml': 'count: 0',
    'main.jsx': `import 'virtual:uno.css'; import { createRoot } from 'react-dom/client'; import App from './App'
      createRoot(document.getElementById('root')).render(<App />)`,
    'App.jsx': `import Dot from './dot.svg?react'; import start from './start.yaml'
      export default function App() {
        const [count, set] = useState(start.count)
        return <button className="text-[#f00]" onClick={() => set(count + 1)}><Dot width="1" height="1" />{'one ' + count}</button>
      }`,
  },
  'Vue and its pages': {
    edited: 'src/pages/index.vue',
    'vite.config.js': config(
      `import vue from '@vitejs/plugin-vue'; import pages from 'vite-plugin-pages'`,
      `vue(), pages({ importMode: 'sync' })`,
    ),
    'index.html': page('main.js'),
    'main.js': `import { createApp } from 'vue'; import routes from '~pages'; createApp(routes[0].component).mount('#root')`,
    'src/pages/index.vue': `<script setup lang="ts">\nimport { ref } from 'vue'\nconst count = ref<number>(0)\n</script>
      <template><button @click="count++">one {{ count }}</button></template><style scoped>button { color: #f00 }</style>`,
  },
  Svelte: {
    edited: 'App.svelte',
    'vite.config.js': config(`import { svelte } from '@sveltejs/vite-plugin-svelte'`, 'svelte()'),
    'index.html': page('main.js'),
    'main.js': `import { mount } from 'svelte'; import App from './App.svelte'; mount(App, { target: document.getElementById('root') })`,
    'state.svelte.js': 'export const state = $state({ count: 0 })',
    'App.svelte': `<script>import { state } from './state.svelte.js'</script>
      <button onclick={() => state.count++}>one {state.count}</button><style>button { color: #f00 }</style>`,
  },
  Solid: {
    edited: 'App.jsx',
    'vite.config.js': config(`import solid from 'vite-plugin-solid'`, 'solid()'),
    'index.html': page('main.jsx'),
    'main.jsx': `import { render } from 'solid-js/web'; import App from './App'; render(() => <App />, document.getElementById('root'))`,
    'state.js': `import { createSignal } from 'solid-js'; export const [count, set] = createSignal(0)`,
    'App.jsx': `import { count, set } from './state'
      export default function App() { return <button style={{ color: '#f00' }} onClick={() => set(count() + 1)}>{'one ' + count()}</button> }`,
  },
  Preact: {
    edited: 'App.jsx',
    'vite.config.js': config(`import preact from '@preact/preset-vite'`, 'preact()'),
    'index.html': page('main.jsx'),
    'main.jsx': `import { render } from 'preact'; import App from './App'; render(<App />, document.getElementById('root'))`,
    'App.jsx': `import { useState } from 'preact/hooks'
      export default function App() {
        const [count, set] = useState(0)
        return <button style={{ color: '#f00' }} onClick={() => set(count + 1)}>{'one ' + count}</button>
      }`,
  },
}

for (const [name, { edited, ...files }] of Object.entries(APPS)) {
  for (const command of COMMANDS) {
    t.test(`the real plugins of ${name}, under ${command}`, async t => {
      const app = await openApp(
        t,
        { 'package.json': '{ "type": "module" }', ...files },
        { command, packages: 'ecosystem' },
      )
      await shows(app, 'one 0')
      await hasColor(app, 'rgb(255, 0, 0)')
      await app.page.click('button')
      await shows(app, 'one 1')
      if (command === 'start') {
        app.edit(edited, text => text.replace('one ', 'two '))
        await shows(app, 'two 1')
        app.edit(edited, text => text.replace('#f00', '#00f'))
        await hasColor(app, 'rgb(0, 0, 255)')
        t.equal(app.reloads, 0)
      }
      t.same(app.errors, [])
      t.notMatch(app.terminal.output, /ERROR|WARNING/)
    })
  }
}

t.test('middleware, pages and events, with no Vite installed', async t => {
  const app = await openApp(t, {
    'index.html': page('main.js'),
    'main.js': `import word from 'virtual:word'
      root.textContent = [word, await (await fetch('/early')).text(), await (await fetch('/late')).text(), document.title].join(' ')
      import.meta.hot.on('noted', text => (root.textContent = text))`,
    'notes.txt': '',
    'vite.config.js': `export default { plugins: [{
      name: 'all',
      resolveId: id => (id === 'virtual:word' ? '\\0word' : null),
      load: id => (id === '\\0word' ? 'export default "virtual"' : null),
      transformIndexHtml: () => [{ tag: 'title', children: 'titled' }],
      configureServer({ middlewares }) {
        middlewares.use('/early', (request, response) => response.end('early'))
        return () => middlewares.use((request, response, next) => (request.headers.accept === '*/*' ? response.end('late') : next()))
      },
      async handleHotUpdate({ file, read, server }) { if (file.endsWith('.txt')) server.ws.send('noted', await read()) },
    }] }`,
  })
  await shows(app, 'virtual early late titled')
  app.write('notes.txt', 'a note')
  await shows(app, 'a note')
  t.equal(app.reloads, 0)
})

t.test('a member that devsrv lacks is named, with the plugin', async t => {
  const app = await openApp(t, {
    'index.html': page('main.js'),
    'main.js': '',
    'vite.config.js': `let server\nexport default { plugins: [{ name: 'needy', configureServer(given) { server = given }, transform() { server.ssrTransform() } }] }`,
  })
  t.ok(await app.terminal.waitFor(/server\.ssrTransform\(\), which devsrv does not have.*needy/))
})

t.test('the test kit takes a plugin of Vite', async t => {
  const plugin = {
    name: 'shout',
    transform: (code, id) => (id.endsWith('.txt') ? null : code.replace('quiet', 'LOUD')),
  }
  const kit = createKit(plugin, { 'main.js': `export const word = 'quiet'\nimport.meta.hot?.accept()` })
  t.teardown(() => kit.close())
  t.equal((await kit.run()).word, 'LOUD')
  t.equal((await kit.edit('main.js', text => `${text}\nconsole.log()`)).page, 'update')
  t.match(kit.trace, [{ plugin: 'shout' }])
})
