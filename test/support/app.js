import { cpSync } from 'node:fs'
import { basename, join } from 'node:path'
import { getBrowser, openPage } from './browser.js'
import { runCli, serveCli } from './cli.js'
import { checkout, createProject } from './project.js'

/** For checks that must hold under `start` and after `build`. */
export const COMMANDS = ['start', 'build']

/**
 * Runs `files` with the real command line, and opens the app in the browser. The result has all that `createProject`
 * and `openPage` give, with `url`, `terminal` and `reloads`. Its `write` and `edit` save in one step.
 *
 * Options: `command` (`start`, or `build`, which `preview` then serves), `args` for that command, `previewArgs`, `env`,
 * `path` (the first page to open, below the base; `false` opens none), `browser` (options of its context), and
 * those of `createProject`.
 */
export function openApp(t, files, options = {}) {
  return openProject(t, createProject(t, files, options), options)
}

/** The same for a copy of a playground, with `options.files` written over it. */
export function openPlayground(t, name, options = {}) {
  const project = createProject(t, {}, options)
  const filter = path => !['node_modules', 'dist'].includes(basename(path))
  cpSync(join(checkout, 'playground', name), project.root, { recursive: true, filter })
  for (const [file, contents] of Object.entries(options.files ?? {})) project.write(file, contents)
  return openProject(t, project, options)
}

/** The same for a project that exists. */
export async function openProject(t, project, options = {}) {
  const { path = '', browser } = options
  const [{ terminal, url }] = await Promise.all([serve(t, project, options), getBrowser()])
  const opened = await openPage(t, browser)
  if (path !== false) await opened.page.goto(url + path)
  const saving = { write: project.save, edit: (file, change) => project.edit(file, change, project.save) }
  const app = { ...project, ...opened, ...saving, terminal, url, reloads: 0 }
  opened.page.on('request', request => {
    if (request.isNavigationRequest() && request.frame() === opened.page.mainFrame()) app.reloads++
  })
  return app
}

async function serve(t, { root }, { command = 'start', args = [], previewArgs, env }) {
  if (command === 'start') return serveCli(t, root, ['start', ...args], { env })
  const { code, output } = await runCli(t, root, ['build', ...args], { env })
  if (code !== 0) throw new Error(`The build failed:\n${output}`)
  const shared = args.filter(arg => /^--(base|outdir|mode)=/.test(arg))
  return serveCli(t, root, ['preview', ...(previewArgs ?? shared)], { env })
}

/** A computed style of the first element that matches, once there is one. */
export async function styleOf(page, selector, property) {
  // An element can be replaced between being found and being read, and then has no style.
  const read = (element, name) => (element.isConnected ? getComputedStyle(element).getPropertyValue(name) : null)
  return (await page.locator(selector).first().evaluate(read, property)) ?? styleOf(page, selector, property)
}
