import { TraceMap, originalPositionFor } from '@jridgewell/trace-mapping'
import { build } from 'devsrv'
import { appOptions } from '../../../dist/server/app/index.js'
import { loadConfig } from '../../../dist/server/config/index.js'
import { createProject } from '../../support/project.js'

export const PAGE = '<!doctype html><div id="app"></div><script type="module" src="/src/main.js"></script>'

export const manifest = (...names) =>
  JSON.stringify({ dependencies: Object.fromEntries(names.map(name => [name, '*'])) })

export const shows = (app, text) => app.page.getByText(text).waitFor()

export function hasStyle({ page }, selector, property, value) {
  const test = ([selector, property, value]) => {
    const element = document.querySelector(selector)
    return element && getComputedStyle(element).getPropertyValue(property) === value
  }
  return page.waitForFunction(test, [selector, property, value])
}

/** Builds `entry` in this process with an app's plugins, and without its packages. It gives a failure too. */
export async function buildEntry(t, files, entry, projectOptions) {
  const project = createProject(t, files, projectOptions)
  const { config } = await loadConfig({ root: project.root, command: 'build' })
  const options = await appOptions(config, 'build')
  const own = { entryPoints: [entry], outdir: 'dist', external: ['vue', 'svelte', 'solid-js'] }
  return build({ ...options, ...own, write: false, sourcemap: true, minify: false, logLevel: 'silent' }).catch(
    error => error,
  )
}

/** Each message as `id file:line`. */
export const placesOf = messages => messages.map(({ id, location }) => `${id} ${location?.file}:${location?.line}`)

/** The file name and line that the first `text` in an output maps back to. */
export function originOf({ outputFiles }, extension, text) {
  const textOf = ending => outputFiles.find(file => file.path.endsWith(ending)).text
  const lines = textOf(extension).split('\n')
  const line = lines.findIndex(each => each.includes(text))
  const map = new TraceMap(textOf(`${extension}.map`))
  const origin = originalPositionFor(map, { line: line + 1, column: lines[line].indexOf(text) })
  return `${origin.source?.replace(/^(\.\.\/)+/, '')}:${origin.line}`
}
