import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs'
import { execFileSync } from 'node:child_process'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { checkout } from './project.js'

const home = join(checkout, 'node_modules/.cache/chromium')

/** The Chromium of `@sparticuz/chromium`, with the libraries and fonts that a bare Linux lacks. */
export function unpackChromium() {
  if (!existsSync(home)) {
    // Test files run side by side, so each unpacks apart and the first to finish wins.
    mkdirSync(dirname(home), { recursive: true })
    const scratch = mkdtempSync(`${home}-`)
    const env = { PATH: process.env.PATH, TMPDIR: scratch, AWS_EXECUTION_ENV: 'AWS_Lambda_nodejs20.x' }
    const script = `await (await import('@sparticuz/chromium')).default.executablePath()`
    execFileSync(process.execPath, ['--input-type=module', '--eval', script], { cwd: checkout, env })
    try {
      renameSync(scratch, home)
    } catch {
      rmSync(scratch, { recursive: true })
    }
  }
  const env = { LD_LIBRARY_PATH: join(home, 'al2023/lib'), XDG_DATA_HOME: home }
  if (!existsSync('/etc/fonts/fonts.conf')) env.FONTCONFIG_FILE = fileURLToPath(new URL('fonts.conf', import.meta.url))
  return { executablePath: join(home, 'chromium'), env: { ...process.env, ...env } }
}
