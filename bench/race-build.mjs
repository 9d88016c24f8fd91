// The columns of a production build: build and gzipKB.
import { execFileSync } from 'node:child_process'
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { openPage, timed } from './race-page.mjs'
import { freshApp } from './race-work.mjs'

export async function measureBuild(race, tool) {
  const root = freshApp({ ...race.app, cssModules: true }, tool)
  const dist = join(root, 'dist')
  const from = Date.now()
  execFileSync(tool.build[0], tool.build.slice(1), { cwd: root, stdio: ['ignore', 'ignore', 'inherit'] })
  const build = Date.now() - from
  if (tool.builtPage) writeFileSync(join(dist, 'index.html'), tool.builtPage)
  await expectToRun(dist, race)
  return { build, gzipKB: gzipKB(dist) }
}

export function scriptsIn(dist) {
  const names = readdirSync(dist, { recursive: true }).filter(name => /\.m?js$/.test(name))
  return names.map(name => readFileSync(join(dist, name)))
}

export const gzipKB = dist =>
  Math.round(scriptsIn(dist).reduce((sum, script) => sum + gzipSync(script).length, 0) / 100) / 10

/** A build counts only if the app that it wrote renders. */
async function expectToRun(dist, { browser, app }) {
  const { context, page, seen } = await openPage(browser, app.total)
  await page.route('**', route => {
    const path = join(dist, new URL(route.request().url()).pathname)
    return existsSync(path) ? route.fulfill({ path }) : route.abort()
  })
  await timed(seen, `part ${app.total - 1}`, () => page.goto('http://localhost/index.html')).finally(() =>
    context.close(),
  )
}
