import t from 'tap'
import { openApp, openPlayground, styleOf } from '../support/app.js'

const shows = (app, text) => app.page.getByText(text).waitFor()

t.test('the React playground', async t => {
  const app = await openPlayground(t, 'react')
  const { page } = app
  const counter = 'src/components/Counter.tsx'
  await page.click('#count')

  await t.test('an edit keeps the count', async () => {
    app.edit(counter, text => text.replace('Clicks', 'Taps'))
    await shows(app, 'Taps: 1')
  })

  await t.test('an edit to a helper or a hook refreshes the components that use it', async () => {
    app.edit('src/parity.ts', text => text.replace("'odd'", "'uneven'"))
    await shows(app, 'uneven')
    app.edit('src/useCounter.ts', text => text.replace('{ count, ', '{ count: count * 10, '))
    await shows(app, 'Taps: 10')
  })

  await t.test('a syntax error shows in the overlay and the terminal, and the fix clears it', async t => {
    const good = app.read(counter)
    app.write(counter, good.replace('<>', '<<>'))
    await page.locator('devsrv-overlay').getByText('Counter.tsx').first().waitFor()
    await app.terminal.waitFor(/Counter\.tsx:8:\d+:\n.*│ +<<>/)
    app.write(counter, good.replace('Taps', 'Fixed'))
    await shows(app, 'Fixed: 10')
    await page.locator('devsrv-overlay').waitFor({ state: 'detached' })
    t.equal(app.reloads, 0)
  })

  await t.test('the state comes back after a render error has unmounted the tree', async t => {
    const good = app.read(counter)
    app.write(counter, good.replace('  return (', "  if (count) throw new Error('in render')\n  return ("))
    await page.locator('#count').waitFor({ state: 'detached' })
    await app.terminal.waitFor(/in render[^]*Counter\.tsx:7/)
    app.write(counter, good.replace('Fixed', 'Back'))
    await shows(app, 'Back: 10')
    t.equal(app.reloads, 0)
  })

  await t.test('a CSS module swaps without a render, and a new class reaches the component', async t => {
    const sheet = 'src/components/Counter.module.css'
    app.edit(sheet, text => text.replace('8px', '3px'))
    await page.waitForFunction(() => getComputedStyle(document.querySelector('#count')).borderTopLeftRadius === '3px')
    app.edit(sheet, text => `${text}\n.parity { margin-left: 7px }`)
    app.edit(counter, text => text.replace('id="parity"', 'id="parity" className={styles.parity}'))
    await page.locator('#parity[class]').waitFor()
    t.equal(await styleOf(page, '#parity', 'margin-left'), '7px')
  })

  await t.test('saving a context with its provider leaves consumers with its value, and their state', async t => {
    await page.click('#accent')
    app.edit('src/accent.tsx', text => text.replace("'teal'", "'olive'"))
    await page.locator('[style*="olive"]').waitFor()
    t.match(await page.textContent('#count'), 'Back: 10')
  })

  await t.test('a component in a cycle with the routes updates in place', async () => {
    await page.click('a[href="/about"]')
    await page.click('#like')
    app.edit('src/pages/About.tsx', text => text.replace('Likes:', 'Hearts:'))
    await shows(app, 'Hearts: 1')
    app.edit('src/routes.tsx', text => text.replace('\n]', "\n  { path: '/new', title: 'New', element: <p /> },\n]"))
    await shows(app, 'This app has 4 routes')
    await shows(app, 'Hearts: 1')
  })

  await t.test('a lazy route that was edited before its first visit runs the edit, and then updates', async () => {
    app.edit('src/pages/Calendar.tsx', text => text.replace('<h1>', '<h1>First '))
    await page.click('a[href="/calendar"]')
    await shows(app, 'First ')
    app.edit('src/pages/Calendar.tsx', text => text.replace('First', 'Second'))
    await shows(app, 'Second ')
  })

  await t.test('with no boundary the page reloads, and the terminal gives the chain', async t => {
    t.equal(app.reloads, 0)
    const reloaded = page.waitForEvent('load')
    app.edit('src/main.tsx', text => `${text}\nconsole.info('again')`)
    await reloaded
    await app.terminal.waitFor(/reload.*src\/main\.tsx.*index\.html/)
    await shows(app, 'Second ')
  })
})

const reactApp = files => ({
  'package.json': '{ "dependencies": { "react": "*" } }',
  'index.html': '<div id="root"></div><script type="module" src="/main.jsx"></script>',
  'main.jsx': `import { createRoot } from 'react-dom/client'\nimport App from './App'\ncreateRoot(document.querySelector('#root')).render(<App />)`,
  ...files,
})

t.test('the modules of a cycle run again in their first order', async t => {
  const page = label => `import { useState } from 'react'
    import { routes } from './routes'
    ;(window.ran ??= []).push('page')
    export const title = '${label}'
    export function Page() { const [n, set] = useState(0); return <button onClick={() => set(n + 1)}>{routes[0].title} {n}</button> }`
  const app = await openApp(
    t,
    reactApp({
      'App.jsx': `import { routes } from './routes'\nexport default function App() { return routes[0].element }`,
      'routes.jsx': `import { Page, title } from './Page'\nwindow.ran.push('routes')\nexport const routes = [{ title, element: <Page /> }]`,
      'Page.jsx': page('old'),
    }),
  )
  await app.page.click('button')
  app.write('Page.jsx', page('new'))
  await shows(app, 'new 1')
  t.same((await app.page.evaluate('ran')).slice(-2), ['page', 'routes'])
  t.same([app.reloads, app.errors], [0, []])
})

t.test('memo, class components and an exported context', async t => {
  const app = await openApp(
    t,
    reactApp({
      'App.jsx': `import { memo, useContext, useState } from 'react'
      import { Theme } from './theme'
      import { Old } from './Old'
      export default memo(function App() {
        const [n, set] = useState(0)
        return <button onClick={() => set(n + 1)}>{useContext(Theme)} <Old /> {n}</button>
      })`,
      'theme.js': `import { createContext } from 'react'\nexport const Theme = createContext('light')`,
      'Old.jsx': `import React from 'react'\nexport class Old extends React.Component { render() { return 'class' } }`,
    }),
  )
  await app.page.click('button')
  app.edit('theme.js', text => text.replace('light', 'dark'))
  await shows(app, 'dark class 1')
  app.edit('Old.jsx', text => text.replace("'class'", "'edited'"))
  await shows(app, 'dark edited 1')
  t.same([app.reloads, app.errors], [0, []])
})

t.test('a capitalised function in code without React is no boundary', async t => {
  const app = await openApp(t, {
    'package.json': '{ "dependencies": { "react": "*" } }',
    'index.html':
      '<body><script type="module">import { Title } from "./title.js"; document.body.append(Title())</script>',
    'title.js': `export function Title() { return 'one' }`,
  })
  await shows(app, 'one')
  app.edit('title.js', text => text.replace('one', 'two'))
  await shows(app, 'two')
  t.equal(app.reloads, 1)
})

t.test('a file can ask for its state to be reset', async t => {
  const app = await openApp(
    t,
    reactApp({
      'App.jsx': `// @refresh reset
      import { useState } from 'react'
      export default function App() { const [n, set] = useState(0); return <button onClick={() => set(n + 1)}>old {n}</button> }`,
    }),
  )
  await app.page.click('button')
  app.edit('App.jsx', text => text.replace('old', 'new'))
  await shows(app, 'new 0')
  t.equal(app.reloads, 0)
})

t.test('a listener of vite:afterUpdate sees what React has rendered', async t => {
  const app = await openApp(t, {
    'index.html': '<div id="root"></div><script type="module" src="main.jsx"></script>',
    'main.jsx': `import { createRoot } from 'react-dom/client'; import { App } from './App.jsx'
      createRoot(root).render(<App />)
      import.meta.hot.on('vite:afterUpdate', () => (document.title = root.textContent))`,
    'App.jsx': 'export const App = () => <p>before</p>',
  })
  await app.page.getByText('before').waitFor()
  app.edit('App.jsx', text => text.replace('before', 'after'))
  await app.page.waitForFunction(() => document.title)
  t.equal(await app.page.title(), 'after')
})

for (const [config, hasPositions] of [
  ['{}', false],
  ['{ jsxDev: true }', true],
]) {
  t.test(`React 19 warns of a missing key ${hasPositions ? 'with' : 'without'} source positions`, async t => {
    const files = {
      'devsrv.config.js': `export default ${config}`,
      'index.html': '<div id="root"></div><script type="module" src="main.jsx"></script>',
      'main.jsx': `import { createRoot } from 'react-dom/client'
        window.List = () => <ul>{[<li>listed</li>]}</ul>
        createRoot(root).render(<window.List />)`,
    }
    const { page, url } = await openApp(t, files, { path: false })
    const warned = page.waitForEvent('console', line => line.text().includes('unique "key"'))
    await Promise.all([page.goto(url), warned])
    t.equal(await page.evaluate(() => String(window.List).includes('lineNumber')), hasPositions)
  })
}
