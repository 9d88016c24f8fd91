#!/usr/bin/env node
// Races devsrv against its peers on one generated app, in a real Chromium. docs/performance.md has the method.
import { writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { APPS } from './apps.mjs'
import { measureBuild } from './race-build.mjs'
import { measureDev } from './race-dev.mjs'
import { launchBrowser } from './race-page.mjs'
import { installPeers, median } from './race-work.mjs'
import { toolsIn } from './tools.mjs'

const HELP = `Usage: npm run bench -- [flags]

  --app NAME      ${Object.keys(APPS).join(', ')}; three is only built (default: components)
  --modules N     How many components, or copies of three (default: ${Object.values(APPS)
    .map(app => app.total)
    .join(', ')})
  --tools A,B     devsrv, esbuild, vite, vite-bundled, rsbuild, bun (default: all)
  --only PART     dev or build (default: both)
  --runs N        Rounds to take the median of; each tool has a turn in each (default: 3)
  --edits N       Edits of each kind in a turn (default: 9)
  --project DIR   The built checkout of devsrv to race (default: this one)
  --work DIR      Where the peers are installed and the apps written (default: a temporary folder)
  --json FILE     Also write the results there`

const { values: flags } = parseArgs({
  options: {
    app: { type: 'string', default: 'components' },
    modules: { type: 'string' },
    tools: { type: 'string' },
    only: { type: 'string', default: 'dev,build' },
    runs: { type: 'string', default: '3' },
    edits: { type: 'string', default: '9' },
    project: { type: 'string', default: fileURLToPath(new URL('..', import.meta.url)) },
    work: { type: 'string', default: join(tmpdir(), 'devsrv-bench') },
    json: { type: 'string' },
    help: { type: 'boolean' },
  },
})

function exit(text, code = 1) {
  console[code ? 'error' : 'log'](text)
  process.exit(code)
}

const oneOf = (flag, name, names) =>
  names.includes(name) ? name : exit(`--${flag} takes ${names.join(', ')}, not "${name}"`)
const count = (flag, text = flags[flag]) =>
  /^[1-9]\d*$/.test(text) ? Number(text) : exit(`--${flag} takes a whole number from 1, not "${text}"`)

if (flags.help) exit(HELP, 0)
const work = resolve(flags.work)
const tools = toolsIn(work, resolve(flags.project, 'dist/cli/bin.js'))
const names = flags.tools?.split(',').map(name => oneOf('tools', name, Object.keys(tools))) ?? Object.keys(tools)
const parts = flags.only.split(',').map(part => oneOf('only', part, ['dev', 'build']))
const kind = APPS[oneOf('app', flags.app, Object.keys(APPS))]
const app = { ...kind, work, total: count('modules', flags.modules ?? kind.total) }
const [runs, edits] = [count('runs'), count('edits')]

installPeers(work)
const race = { app, edits, browser: await launchBrowser(work) }

async function takeTurn(tool) {
  const row = {}
  try {
    if (parts.includes('dev') && app.component) Object.assign(row, await measureDev(race, tool))
    if (parts.includes('build') && tool.build) Object.assign(row, await measureBuild(race, tool))
  } catch (error) {
    console.error(error.message)
    row.failed = error.message.split('\n')[0].slice(0, 60)
    process.exitCode = 1
  }
  console.error(tool.name, JSON.stringify(row))
  return row
}

function summarise(rows) {
  const columns = new Set(rows.flatMap(Object.keys))
  const sumUp = values => (typeof values[0] === 'boolean' ? values.every(Boolean) : median(values))
  return Object.fromEntries([...columns].map(column => [column, sumUp(rows.flatMap(row => row[column] ?? []))]))
}

// A machine's speed drifts over minutes. Taking turns spreads that over all the tools.
const turns = new Map(names.map(name => [name, []]))
for (let round = 0; round < runs; round++) {
  for (const [name, rows] of turns) rows.push(await takeTurn({ name, ...tools[name] }))
}
const summaries = [...turns].map(([name, rows]) => [name, summarise(rows)])
const results = Object.fromEntries(summaries.filter(([, row]) => Object.keys(row).length > 0))
await race.browser.close()
console.log(`${app.total} ${app.unit}; times in ms, memory in MB`)
console.table(results)
if (flags.json) writeFileSync(flags.json, JSON.stringify(results, null, 2))
