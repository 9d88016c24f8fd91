#!/usr/bin/env node
// Makes many edits with pages open. It fails if one is lost, or if the server's resident size grows by more than a tenth
// in the second half of them. Usage: node bench/soak.mjs [--edits=5000] [--pages=2]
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

const browser = await launchBrowser()
try {
  const { lost, memory, keptState } = await withServedApp(PARTS, async app => soak(app, await browser.newContext()))
  const megabytes = bytes => Math.round(bytes / 1e5) / 10
  const rows = Object.entries(memory).map(([after, { rss, heapUsed }]) => ({
    edits: Number(after),
    'resident MB': megabytes(rss),
    'heap MB': megabytes(heapUsed),
  }))
  console.table(rows)
  // Nothing forces a collection, so the size swings, and it is the peaks that are compared.
  const peakOf = some => Math.max(...some.map(row => row['resident MB']))
  const growth = peakOf(rows.slice(rows.length / 2)) / peakOf(rows.slice(0, rows.length / 2)) - 1
  console.log(`${lost} lost; state ${keptState ? 'kept' : 'lost'}; the peak grew by ${(growth * 100).toFixed(1)}%`)
  process.exitCode = lost === 0 && keptState && growth <= ALLOWED_GROWTH ? 0 : 1
} finally {
  await browser.close()
}
