import { build } from '../../dist/server/index.js'
import { openPage } from './browser.js'
import { createProject } from './project.js'

const ORIGIN = 'http://localhost'

/** Bundles the first of `files`, or one sheet given as text. A failed build gives its errors rather than throwing. */
export async function bundleStyles(t, sheets, options = {}) {
  const files = typeof sheets === 'string' ? { 'main.css': sheets } : sheets
  const project = createProject(t, files)
  const defaults = { entryPoints: Object.keys(files).slice(0, 1), bundle: true, outdir: 'out', logLevel: 'silent' }
  const result = await build({ ...defaults, absWorkingDir: project.root, write: false, ...options }).catch(error => {
    if (!error.errors) throw error
    return error
  })
  const text = extension => result.outputFiles?.find(file => file.path.endsWith(extension))?.text
  return { errors: result.errors, warnings: result.warnings, css: text('.css'), text, project }
}

/**
 * Gives a function that applies the first of some files to `html` in Chromium, which follows their imports itself,
 * and reads the computed style of every element. No request leaves the test.
 */
export async function openJudge(t, html) {
  const { page } = await openPage(t)
  let served = {}
  await page.route('**', route => {
    const name = decodeURIComponent(new URL(route.request().url()).pathname).replace(/^\/\d*\/?/, '')
    if (name === '') return route.fulfill({ contentType: 'text/html; charset=utf-8', body: `<!doctype html>${html}` })
    return route.fulfill({ contentType: 'text/css', body: served[name] ?? '' })
  })
  await page.goto(ORIGIN)
  let round = 0
  return (sheets, properties) => {
    served = typeof sheets === 'string' ? { 'main.css': sheets } : sheets
    return page.evaluate(readStyles, { href: `/${round++}/${Object.keys(served)[0]}`, properties })
  }
}

async function readStyles({ href, properties }) {
  const link = Object.assign(document.createElement('link'), { rel: 'stylesheet', href })
  await new Promise(done => document.head.append(Object.assign(link, { onload: done, onerror: done })))
  const styles = [...document.body.querySelectorAll('*')].map(element => {
    const style = getComputedStyle(element)
    return Object.fromEntries((properties ?? [...style]).map(name => [name, style.getPropertyValue(name)]))
  })
  link.remove()
  return styles
}
