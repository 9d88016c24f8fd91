import { openPage } from '../../support/browser.js'
import { createProject } from '../../support/project.js'
import { WORD_APP, begin, startProject, word } from '../support.js'

/** With no packages above the project, so that its graph holds its own files alone. It has built when this ends. */
export async function startBareApp(t, files = {}, options = {}) {
  const app = await startProject(t, createProject(t, { ...WORD_APP, ...files }, { packages: false }), options)
  await app.get(new URL(app.url).pathname)
  return app
}

/** Two plugins that change `src/word.js` in turn. `calls.count` counts the calls of the first. */
export function wordPlugins(calls = { count: 0 }) {
  const filter = /word\.js$/
  const shout = build =>
    build.onTransform({ filter }, ({ contents }) => {
      calls.count++
      return { contents: `${contents}export const loud = true\n` }
    })
  const sign = build =>
    build.onTransform({ filter, stage: 'compiled' }, ({ contents }) => ({
      contents: `${contents}export const signed = true\n`,
    }))
  return [
    { name: 'shout', setup: shout },
    { name: 'sign', setup: sign },
  ]
}

const manifest = (name, version) => JSON.stringify({ name, version, type: 'module' })

/** An app with `twice` installed at two versions. */
export const DUPLICATES = {
  'src/main.js': `import a from 'twice'\nimport b from '@scope/outer'\nimport word from './word.js'\ndocument.querySelector('#out').textContent = word\nglobalThis.kept = [a, b]\n`,
  'node_modules/twice/package.json': manifest('twice', '2.0.0'),
  'node_modules/twice/index.js': word('new'.repeat(300)),
  'node_modules/@scope/outer/package.json': manifest('@scope/outer', '3.1.4'),
  'node_modules/@scope/outer/index.js': `import twice from 'twice'\nexport default twice + '${'outer'.repeat(100)}'\n`,
  'node_modules/@scope/outer/node_modules/twice/package.json': manifest('twice', '1.0.0'),
  'node_modules/@scope/outer/node_modules/twice/index.js': word('old'.repeat(200)),
}

export async function openInspector(t, url, options) {
  const tab = await openPage(t, options)
  await tab.page.goto(url)
  const section = title => tab.page.locator('section', { has: tab.page.getByRole('heading', { name: title }) })
  return {
    ...tab,
    section,
    linksIn: title => section(title).getByRole('link').allTextContents(),
    heading: name => tab.page.locator('.detail h2').getByText(name, { exact: true }).waitFor(),
  }
}

/** Listens as the inspector's page does. `until(test)` gives the first event from then on that passes. */
export async function listenToInspector(t, url) {
  const response = await begin(url, '/__devsrv/events')
  t.teardown(() => response.destroy())
  const chunks = response.setEncoding('utf8')[Symbol.asyncIterator]()
  let text = ''
  async function until(test) {
    for (;;) {
      while (!text.includes('\n\n')) text += (await chunks.next()).value
      const [event] = text.split('\n\n', 1)
      text = text.slice(event.length + 2)
      const activity = JSON.parse(event.slice(event.indexOf('data: ') + 'data: '.length))
      if (test(activity)) return activity
    }
  }
  return { until }
}
