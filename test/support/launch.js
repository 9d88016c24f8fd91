import { execFileSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { delimiter, dirname, join } from 'node:path'
import { chromium } from 'playwright-core'

const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'chrome.exe']
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
]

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
