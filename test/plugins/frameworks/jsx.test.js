import { cpSync, mkdirSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import t from 'tap'
import { COMMANDS, openPlayground, openProject } from '../../support/app.js'
import { checkout, createProject } from '../../support/project.js'
import { buildEntry, manifest, originOf, placesOf, shows } from './support.js'

async function openCounter(t, name, options) {
  const app = await openPlayground(t, name, options)
  await app.page.click('#count')
  await shows(app, 'Clicks: 1')
  return app
}

const PREACT_WITH_REACT_PACKAGE = {
  'src/App.jsx': `import { Component } from 'preact'; import { Kit } from 'kit'
import { Counter } from './Counter.jsx'; import { UnitProvider } from './unit.jsx'
export class App extends Component { render() { return <UnitProvider><h1>Title</h1><Counter /><Kit /></UnitProvider> } }`,
  'node_modules/kit/index.js': `import { useState } from 'react'; import { jsx } from 'react/jsx-runtime'
export const Kit = () => jsx('i', { children: useState('Made for React')[0] })`,
}

for (const command of COMMANDS) {
  t.test(`Preact, by ${command}`, async t => {
    const app = await openCounter(t, 'preact', { command, files: PREACT_WITH_REACT_PACKAGE })
    await shows(app, 'Made for React')
    if (command === 'start') {
      app.edit('src/Counter.jsx', text => text.replace('Clicks', 'Taps'))
      await shows(app, 'Taps: 1 times')
      app.edit('src/unit.jsx', text => text.replace('times', 'so far'))
      await shows(app, 'Taps: 1 so far')
      app.edit('src/App.jsx', text => text.replace('Title', 'A class'))
      await shows(app, 'A class')
      app.edit('src/Counter.jsx', text => text.replace('useState(0)', 'useState(7)'))
      await shows(app, 'Taps: 7')
    }
    t.same([app.errors, app.reloads], [[], 0])
  })
}

t.test('Preact with no Prefresh reloads, and says what to install', async t => {
  const project = createProject(t, {}, { packages: false })
  cpSync(join(checkout, 'playground/preact'), project.root, { recursive: true })
  cpSync(join(checkout, 'node_modules/preact'), project.path('node_modules/preact'), { recursive: true })
  const app = await openProject(t, project)
  await app.terminal.waitFor('npm install -D @prefresh/core @prefresh/utils')
  await shows(app, 'Clicks: 0')
  app.edit('src/Counter.jsx', text => text.replace('Clicks', 'Taps'))
  await shows(app, 'Taps: 0')
  t.same([app.errors, app.reloads], [[], 1])
})

t.test('tools are found beside the Vite plugin that brought them, as pnpm installs them', async t => {
  const store = 'node_modules/.pnpm/plugin/node_modules'
  const files = { [`${store}/vite-plugin-solid/package.json`]: '{ "exports": { "import": "./index.js" } }' }
  const project = createProject(t, files, { packages: false })
  const link = (target, path) => {
    mkdirSync(dirname(project.path(path)), { recursive: true })
    symlinkSync(target, project.path(path), 'junction')
  }
  cpSync(join(checkout, 'playground/solid'), project.root, { recursive: true })
  link(project.path(`${store}/vite-plugin-solid`), 'node_modules/vite-plugin-solid')
  link(join(checkout, 'node_modules/solid-js'), 'node_modules/solid-js')
  for (const name of ['@babel/core', 'babel-preset-solid', 'solid-refresh'])
    link(join(checkout, 'node_modules', name), `${store}/${name}`)
  const app = await openProject(t, project)
  await shows(app, 'Clicks: 0')
  app.edit('src/Count.tsx', text => text.replace('Clicks', 'Taps'))
  await shows(app, 'Taps: 0')
  t.same([app.errors, app.reloads], [[], 0])
})

const SOLID_WITH_PACKAGE = {
  'src/Count.tsx': `import { Kit } from 'kit'
export function Count(props: { value: number }) { return <span>Clicks: <Kit value={props.value} /></span> }`,
  'node_modules/kit/package.json': '{ "exports": { "solid": "./source.jsx" } }',
  'node_modules/kit/source.jsx': 'export const Kit = props => <b>{props.value}</b>',
}

for (const command of COMMANDS) {
  t.test(`Solid, by ${command}`, async t => {
    const app = await openCounter(t, 'solid', { command, files: SOLID_WITH_PACKAGE })
    if (command === 'start') {
      app.edit('src/Count.tsx', text => text.replace('Clicks', 'Taps'))
      await shows(app, 'Taps: 1')
      app.edit('src/App.tsx', text => text.replace('>Solid<', '>Edited<'))
      await shows(app, 'Edited')
      t.equal(await app.page.locator('h1').count(), 1)
    }
    t.same([app.errors, app.reloads], [[], 0])
  })
}

t.test("Solid's errors and source maps reach the file", async t => {
  const build = (source, options) =>
    buildEntry(t, { 'package.json': manifest('solid-js'), 'a.tsx': source }, 'a.tsx', options)
  t.same(placesOf((await build('\nexport const a = <p></b>')).errors), ['solid-error a.tsx:2'])
  t.same(placesOf((await build('export const a = <p>{b}</p>\nimport "./gone.js"')).errors), [
    'unresolved-import a.tsx:2',
  ])
  t.equal(originOf(await build('type A = 1\n\nexport const a = <p>\n{marked()}</p>'), '.js', 'marked'), 'a.tsx:4')
  t.match((await build('', { packages: false })).errors, [{ notes: [{ text: /npm install -D babel-preset-solid/ }] }])
})

for (const command of COMMANDS) {
  t.test(`Lit, by ${command}`, async t => {
    const app = await openCounter(t, 'lit', { command })
    if (command === 'start') {
      app.edit('src/click-counter.ts', text => text.replace('Clicks', 'Taps'))
      await shows(app, 'Taps: 0')
    }
    t.same(app.errors, [])
  })
}
