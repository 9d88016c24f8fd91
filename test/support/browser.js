import tap from 'tap'
import { PATIENCE, launchBrowser } from './launch.js'

export { PATIENCE, launchBrowser }

const LOOPBACK = /^(localhost|.*\.localhost|127\.0\.0\.1|\[::1\])$/

let shared

/** The one browser of this test file, which closes when the file's tests end. */
export function getBrowser() {
  return (shared ??= launchBrowser())
}

// Run by itself, a file would otherwise get tap's 30 seconds. The runner's own limit is longer, and stays.
if (!process.env.TAP_TIMEOUT) tap.setTimeout(10 * PATIENCE)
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
