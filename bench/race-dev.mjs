// The columns of a dev server: cold, warm, leaf, top, css, reload and memory.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { componentPath, style, stylePath } from './app.mjs'
import { PATIENCE_MS, openPage, timed } from './race-page.mjs'
import { freePort, residentMB, spawnServer, stopServer, untilAnswering } from './race-server.mjs'
import { freshApp, median } from './race-work.mjs'

export async function measureDev(race, tool) {
  const app = { ...race.app, cssModules: !tool.plainCssInDev }
  const root = freshApp(app, tool)
  await sleep(2500) // Some watchers distrust files younger than two seconds.
  const cold = await withServer(race, tool, root, () => sleep(2500))
  let edits
  const warm = await withServer(race, tool, root, async (tab, pid) => {
    edits = { ...(await measureEdits(root, app, tab, race.edits)), memory: Math.round(residentMB(pid)) }
  })
  return { cold, warm, ...edits }
}

/** Times process start to the last component in the DOM, in a browser with an empty cache, then runs `next`. */
async function withServer({ browser, app }, tool, root, next) {
  const tab = await openPage(browser, app.total)
  const port = await freePort()
  let child
  try {
    const start = await timed(tab.seen, `part ${app.total - 1}`, async () => {
      child = spawnServer(tool.start(port), root)
      await untilAnswering(port, child)
      await tab.page.goto(`http://127.0.0.1:${port}/`, { waitUntil: 'commit', timeout: PATIENCE_MS })
    })
    await next(tab, child.pid)
    return start
  } finally {
    await tab.context.close()
    await stopServer(child)
  }
}

async function measureEdits(root, app, { page, seen }, edits) {
  const last = app.total - 1
  const series = async (path, textFor, shownFor) => {
    const times = []
    for (let n = 0; n < edits; n++) {
      await sleep(400)
      times.push(await timed(seen, shownFor(n), () => writeFileSync(join(root, path), textFor(n))))
    }
    return median(times)
  }
  const relabel = (i, word) =>
    series(
      componentPath(i),
      n => app.component(i, app, `${word} ${n}`),
      n => `${word} ${n}`,
    )
  await sleep(1500)
  await page.evaluate(id => document.getElementById(id).click(), `button${last}`)
  const leaf = await relabel(last, 'leaf')
  const keepsState = (await page.textContent(`#button${last}`)) === '1'
  const top = await relabel(0, 'top')
  const css = await series(
    stylePath(0, app),
    n => style(0, n + 2),
    n => `|${n + 2}px`,
  )
  await sleep(400)
  const reload = await timed(seen, `leaf ${edits - 1}`, () =>
    page.reload({ waitUntil: 'commit', timeout: PATIENCE_MS }),
  )
  return { leaf, top, css, reload, keepsState }
}
