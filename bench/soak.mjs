#!/usr/bin/env node
// Makes many edits with pages open, twice. The first server runs as a user's would, and its peak resident size must not
// grow by more than a tenth in the second half. The second collects before each reading, which shows a slow leak: its
// heap and its resident size must not grow by more than a tenth from the first reading to the last. No edit may be lost.
// Usage: node bench/soak.mjs [--edits=5000] [--pages=2]
import { renameSync } from 'node:fs'
import { parseArgs } from 'node:util'
import { launchBrowser } from '../test/support/launch.js'
import { part, partPath, sheet, withServedApp } from './served-app.mjs'

const PARTS = 100
const ALLOWED_GROWTH = 0.1
const PATIENCE_MS = 30_000

const options = { edits: { type: 'string', default: '5000' }, pages: { type: 'string', default: '2' } }
const { values: flags } = parseArgs({ options })
const edits = Number(flags.edits)

/** Runs in a page, and gives whether the edit showed in time. */
function untilShown({ index, version, patience }) {
  const isShown = () =>
    index === undefined
      ? getComputedStyle(document.querySelector('#root')).order === String(version)
      : document.querySelector(`#part${index}`)?.textContent.endsWith(` ${version}`)
  return new Promise(resolve => {
    const finish = () => {
      observer.disconnect()
      clearTimeout(timer)
      resolve(isShown())
    }
    const timer = setTimeout(finish, patience)
    const observer = new MutationObserver(() => isShown() && finish())
    observer.observe(document, { subtree: true, childList: true, characterData: true })
    if (isShown()) finish()
  })
}

/** Of ten edits one is to the stylesheet and one is renamed into place. One in a hundred follows a syntax error. */
async function edit(app, version) {
  if (version % 10 === 0) return void app.write('src/main.css', sheet(version))
  const index = (version * 7) % PARTS
  if (version % 100 === 1) {
    app.write(partPath(index), 'export default (')
    await (await fetch(app.url)).text()
  }
  const isRenamed = version % 10 === 5
  app.write(isRenamed ? 'src/draft' : partPath(index), part(index, version))
  if (isRenamed) renameSync(app.path('src/draft'), app.path(partPath(index)))
  return index
}

async function soak(app, context) {
  const pages = []
  while (pages.length < Number(flags.pages)) pages.push(await context.newPage())
  for (const page of pages) {
    await page.goto(app.url)
    await page.click('#part0')
  }
  const memory = {}
  let lost = 0
  for (let version = 1; version <= edits && lost === 0; version++) {
    const expected = { index: await edit(app, version), version, patience: PATIENCE_MS }
    if ((await Promise.all(pages.map(page => page.evaluate(untilShown, expected)))).includes(false)) lost++
    if (version % Math.ceil(edits / 10) === 0 || version === edits) memory[version] = await app.memory()
  }
  const counts = await Promise.all(pages.map(page => page.getAttribute('#part0', 'data-count')))
  return { lost, memory, keptState: counts.every(count => count === '1') }
}

const megabytes = bytes => Math.round(bytes / 1e5) / 10
const peakOf = rows => Math.max(...rows.map(row => row['resident MB']))

/** Without a collection the size swings, so it is the peaks that are compared. */
function growthOf(rows, collects) {
  if (!collects) return peakOf(rows.slice(rows.length / 2)) / peakOf(rows.slice(0, rows.length / 2)) - 1
  return Math.max(...['resident MB', 'heap MB'].map(key => rows.at(-1)?.[key] / rows[0]?.[key] - 1))
}

const browser = await launchBrowser()
try {
  for (const collects of [false, true]) {
    const context = await browser.newContext()
    const { lost, memory, keptState } = await withServedApp(PARTS, app => soak(app, context), { collects })
    await context.close()
    const rows = Object.entries(memory).map(([after, { rss, heapUsed }]) => ({
      edits: Number(after),
      'resident MB': megabytes(rss),
      'heap MB': megabytes(heapUsed),
    }))
    console.table(rows)
    const growth = growthOf(rows, collects)
    const what = collects ? 'memory after a collection' : 'the peak'
    console.log(`${lost} lost; state ${keptState ? 'kept' : 'lost'}; ${what} grew by ${(growth * 100).toFixed(1)}%`)
    if (lost > 0 || !keptState || !(growth <= ALLOWED_GROWTH)) process.exitCode = 1
  }
} finally {
  await browser.close()
}
