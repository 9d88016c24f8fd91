// The browser's side of the race: a time ends when the page itself sees the change.
import { execFileSync } from 'node:child_process'
import { createRequire } from 'node:module'
import { join } from 'node:path'

export const PATIENCE_MS = 150_000

export function launchBrowser(work) {
  const { chromium } = createRequire(join(work, 'package.json'))('playwright-core')
  return chromium.launch({
    executablePath:
      process.env.CHROME_PATH ?? execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim(),
    chromiumSandbox: process.getuid() !== 0,
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      '--disable-quic',
      '--no-first-run',
    ],
  })
}

/** Runs in every document: reports the label of each watched component, and the root's border, whenever they change. */
function reportChanges(ids) {
  let last
  const look = () => {
    const root = document.getElementById('part0')
    const now =
      ids.map(id => document.getElementById(id)?.textContent).join('|') +
      '|' +
      (root ? getComputedStyle(root).borderLeftWidth : '')
    if (now !== last) console.debug(`seen ${Date.now()} ${(last = now)}|`)
  }
  new MutationObserver(look).observe(document, {
    subtree: true,
    childList: true,
    characterData: true,
    attributes: true,
  })
  document.addEventListener('load', look, true)
  setInterval(look, 4)
}

export async function openPage(browser, total) {
  const context = await browser.newContext()
  const page = await context.newPage()
  await page.addInitScript(reportChanges, ['label0', `label${total - 1}`])
  const crashed = new Promise((_, fail) => page.once('pageerror', fail))
  crashed.catch(() => {})
  /** Resolves with the page's clock at the moment `text` first shows. */
  const seen = async text => {
    const predicate = line => line.text().startsWith('seen ') && line.text().includes(`${text}|`)
    const line = await Promise.race([page.waitForEvent('console', { predicate, timeout: PATIENCE_MS }), crashed])
    return Number(line.text().split(' ')[1])
  }
  return { context, page, seen }
}

export async function timed(seen, text, action) {
  const shown = seen(text)
  shown.catch(() => {})
  const from = Date.now()
  await action()
  return (await shown) - from
}
