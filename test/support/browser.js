import { execFileSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { delimiter, dirname, join } from 'node:path'
import { chromium } from 'playwright-core'
import tap from 'tap'

const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'chrome.exe']
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
]
const LOOPBACK = /^(localhost|.*\.localhost|127\.0\.0\.1|\[::1\])$/

/** Long enough for a loaded machine. Nothing waits this long unless it is going to fail. */
export const PATIENCE = 60_000

/** The Chromium in `CHROME_PATH` or on `PATH`; failing those, one from a package. It throws rather than give none. */
async function findChromium() {
  const { CHROME_PATH, PATH = '' } = process.env
  if (CHROME_PATH) {
    if (!existsSync(CHROME_PATH)) throw new Error(`CHROME_PATH is "${CHROME_PATH}", where there is no file`)
    return { executablePath: CHROME_PATH }
  }
  const installed = COMMANDS.flatMap(name => PATH.split(delimiter).map(folder => join(folder, name))).find(existsSync)
  if (installed) return { executablePath: installed }
  if (process.platform === 'linux' && process.arch === 'x64') {
    const { unpackChromium } = await import('./packaged-chromium.js')
    return unpackChromium()
  }
  if (!existsSync(chromium.executablePath())) {
    const playwright = dirname(createRequire(import.meta.url).resolve('playwright-core/package.json'))
    execFileSync(process.execPath, [join(playwright, 'cli.js'), 'install', 'chromium'], { stdio: ['ignore', 2, 2] })
  }
  return { executablePath: chromium.executablePath() }
}

export async function launchBrowser() {
  return chromium.launch({ ...(await findChromium()), args: FLAGS, timeout: 2 * PATIENCE })
}

let shared

/** The one browser of this test file, which closes when the file's tests end. */
export function getBrowser() {
  return (shared ??= launchBrowser())
}

tap.setTimeout(10 * PATIENCE)
tap.teardown(async () => (await shared)?.close())

/**
 * A page in a context of its own, closed when the test ends. `errors` collects uncaught errors and `console.error`
 * calls, and `logs` all console output. `options` are Playwright's, for the context.
 */
export async function openPage(t, options = {}) {
  const context = await (await getBrowser()).newContext({ ignoreHTTPSErrors: true, ...options })
  t.teardown(() => context.close())
  context.setDefaultTimeout(PATIENCE)
  const page = await context.newPage()
  const errors = []
  const logs = []
  page.on('pageerror', error => errors.push(error.message))
  page.on('console', message => {
    logs.push(message.text())
    if (message.type() === 'error' && !message.location().url.endsWith('/favicon.ico')) errors.push(message.text())
  })
  return { page, context, errors, logs }
}

/** Aborts every request that is not to this machine. It also turns off the browser's cache. */
export function keepToLoopback(context) {
  return context.route(
    url => !LOOPBACK.test(url.hostname),
    route => route.abort(),
  )
}
