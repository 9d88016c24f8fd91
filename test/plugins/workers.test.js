import t from 'tap'
import { createKit } from 'devsrv/testing'
import { workers } from '../../dist/plugins/workers/workers.js'
import { COMMANDS, openApp, openPlayground } from '../support/app.js'
import { failureOf } from '../support/bundle.js'

const shows = (app, text) => app.page.getByText(text, { exact: true }).waitFor()

for (const command of COMMANDS) {
  t.test(`the playground, by ${command}`, async t => {
    const app = await openPlayground(t, 'workers', { command })
    for (const text of ['3 squared is 9', '4 squared is 16', 'Tabs opened: 1']) await shows(app, text)
    await app.page.getByText('./notes/first.txt says: Each worker').waitFor()
    if (command === 'start') {
      app.edit('src/describe.js', text => text.replace('squared is', 'times itself is'))
      await shows(app, '3 times itself is 9')
      await shows(app, '4 times itself is 16')
      await app.page.getByText('Tabs opened').waitFor()
      t.equal(app.reloads, 1, "an edit to a worker's module reloads the page")
      app.write('src/notes/new/folder/second.txt', 'Hello')
      await shows(app, './notes/new/folder/second.txt says: Hello')
    }
    t.same(app.errors, [])
  })
}

const answering = expression => `onmessage = async ({ data }) => postMessage(data + ": " + ${expression})`

const EVERY_KIND = {
  'package.json': '{ "dependencies": { "react": "*" } }',
  'index.html': '<!doctype html><body><script type="module" src="/src/main.ts"></script>',
  'public/library.js': 'self.library = "from importScripts"',
  'public/plain.js': answering('"as it is"'),
  'src/main.ts': `import Inline from './w #1.ts?worker&inline'
import url from './w #1.ts?worker&url'
import Shared from './shared.js?sharedworker'
import { start } from 'kit'
function ask(name: string, port: Worker | MessagePort) {
  port.onmessage = ({ data }) => document.body.append(Object.assign(document.createElement('p'), { textContent: data }))
  port.postMessage(name)
}
const options = { type: 'module' } as const
ask('inline', new Inline({ name: 'named' }))
ask('url', new Worker(url, { type: 'module', name: 'by hand' }))
ask('shared', new Shared().port)
ask('classic shared', new SharedWorker(new URL('./shared.js', import.meta.url), 'other').port)
ask('classic', new Worker(new URL('classic.js', import.meta.url)))
ask('barrel', new window.Worker(new URL(\`./barrel-user\`, import.meta.url), options))
ask('nested', new Worker(new URL('./outer.js', import.meta.url), { type: 'module' }))
ask('public', new Worker(new URL('/plain.js', import.meta.url)))
ask('package', start())`,
  'src/w #1.ts': answering('(self.name as string)'),
  'src/shared.js':
    'onconnect = ({ ports: [port] }) => { port.onmessage = ({ data }) => port.postMessage(data + ": connected") }',
  'src/classic.js': `import { twice } from './ui/twice.js'; export const where = import.meta.url
importScripts(import.meta.env.BASE_URL + 'library.js'); ${answering('library + twice(1)')}`,
  'src/barrel-user.js': `import { twice } from './ui/index.js'; ${answering('twice(21)')}`,
  'src/ui/index.js': "export * from './Button.jsx'; export * from './twice.js'",
  'src/ui/twice.js': 'export const twice = number => number * 2',
  'src/ui/Button.jsx': `import { useState } from 'react'; import './button.css'
export function Button() { return <button>{useState(0)[0]}</button> }`,
  'src/ui/button.css': 'button { order: 1 }',
  'src/outer.js': `const inner = new Worker(new URL('./inner.js', import.meta.url), { type: 'module' })
onmessage = ({ data }) => inner.postMessage(data); inner.onmessage = ({ data }) => postMessage(data)`,
  'src/inner.js': answering('(await import("./ui/twice.js")).twice(4)'),
  'node_modules/kit/index.js': `export const start = () => new Worker(new URL("./worker.js",import.meta.url),{type:"module"})
export const unused = () => new Worker(new URL("./not-shipped.js", import.meta.url))`,
  'node_modules/kit/worker.js': answering('await (await fetch(new URL("./data.bin", import.meta.url))).text()'),
  'node_modules/kit/data.bin': 'its asset',
}

const ANSWERS = [
  'inline: named',
  'url: by hand',
  'shared: connected',
  'classic shared: connected',
  'classic: from importScripts2',
  'barrel: 42',
  'nested: 8',
  'public: as it is',
  'package: its asset',
]

for (const command of COMMANDS) {
  t.test(`every kind of worker, by ${command}`, async t => {
    const app = await openApp(t, EVERY_KIND, { command, args: ['--base=/shop/'] })
    // A reload while workers are loading would cut their requests short, and show as errors.
    const allAnswered = () =>
      app.page
        .locator('p')
        .nth(ANSWERS.length - 1)
        .waitFor()
    await allAnswered()
    t.same((await app.page.locator('p').allTextContents()).sort(), ANSWERS.toSorted())
    if (command === 'start') {
      app.edit('src/inner.js', text => text.replace('twice(4)', 'twice(5)'))
      await shows(app, 'nested: 10')
      await allAnswered()
      app.edit('src/classic.js', text => text.replace('twice(1)', 'twice(3)'))
      await shows(app, 'classic: from importScripts6')
    }
    t.same(app.errors, [])
  })
}

t.test('workers run from a build with a relative base', async t => {
  const files = {
    'index.html': '<script type="module" src="./main.js"></script>',
    'main.js': `import Module from './w.js?worker'
for (const worker of [new Module(), new Worker(new URL('./w.js', import.meta.url))]) worker.onmessage = ({ data }) => document.body.append(data)`,
    'w.js': 'postMessage("ran ")',
  }
  const app = await openApp(t, files, { command: 'build', args: ['--base=./'] })
  await shows(app, 'ran ran')
  t.same(app.errors, [])
})

t.test('a worker that cannot be bundled is reported at its line', async t => {
  const build = code => {
    const kit = createKit(workers(), { 'main.ts': `interface A {\n}\n${code}` })
    t.teardown(() => kit.close())
    return kit.build()
  }
  const { errors } = await failureOf(build('new Worker(new URL("./gone.js", import.meta.url))'))
  t.match(errors, [{ id: 'unresolved-worker', location: { file: 'main.ts', line: 3 } }])
  const computed = await build('new Worker(new URL(self.name, import.meta.url))')
  t.match(computed.warnings, [{ id: 'computed-worker', location: { line: 3 } }])
  t.same((await build('new Worker(new URL(/* @vite-ignore */ self.name, import.meta.url))')).warnings, [])
})
