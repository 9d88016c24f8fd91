import t from 'tap'
import { openApp, styleOf } from '../support/app.js'

const page = script => `<!doctype html><p id="text">text</p><script type="module" src="${script}"></script>`

const FILES = {
  'index.html': page('./src/home.js'),
  'about/index.html': page('../src/about.js'),
  'src/library.css': 'p { color: rgb(1, 1, 1) }',
  'src/home.css': 'p { color: rgb(2, 2, 2) }',
  'src/about.css': 'p { color: rgb(3, 3, 3) }',
  'src/home.js': `import './library.css'; import './home.css'
    window.routes = { first: () => import('./first.js'), second: () => import('./second.js') }`,
  'src/about.js': `import './library.css'; import './about.css'; import picture from './picture.png'; window.picture = picture`,
  'src/picture.png': 'pixels'.repeat(2000),
  'src/widget.css': 'p { margin: 1px; padding: 1px }',
  'src/widget.js': `import './widget.css'; export const measure = () => getComputedStyle(document.querySelector('p')).margin`,
  'src/first.css': 'p { margin: 2px }',
  'src/first.js': `import { measure } from './widget.js'; import './first.css'; export const margin = measure()`,
  'src/second.js': `import { measure } from './widget.js'; export const margin = measure()`,
  'devsrv.config.js': `export default { entryPoints: ['index.html', 'about/index.html'] }`,
}

t.test('pages of a build', async t => {
  const app = await openApp(t, FILES, { command: 'build', args: ['--base=./'], previewArgs: [] })
  const load = route => app.page.evaluate(name => window.routes[name]().then(({ margin }) => margin), route)
  t.equal(await styleOf(app.page, 'p', 'color'), 'rgb(2, 2, 2)', 'an override wins over a shared library')

  // The route's own file is held back until its shared chunk has been asked for, which only happens in parallel.
  const shared = app.page.waitForRequest(/chunk-.*\.js$/)
  await app.page.route(/first-.*\.js$/, route => shared.then(() => route.continue()))
  t.equal(await load('first'), '2px', 'a lazy route runs once its styles apply')
  t.equal(await load('second'), '2px', 'a shared sheet is not applied again over its override')

  await app.page.goto(`${app.url}about/`)
  t.equal(await styleOf(app.page, 'p', 'color'), 'rgb(3, 3, 3)', 'the other page has its own override')
  const fetchPicture = () => fetch(window.picture).then(response => response.text())
  t.equal(await app.page.evaluate(fetchPicture), FILES['src/picture.png'], 'a relative base works from any depth')
  t.same(app.errors, [])
})
