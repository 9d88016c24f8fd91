// Times `rebuild()` after an edit of one file, in devsrv and in esbuild, on the app of the race.
// Usage: node bench/rebuild.mjs [--modules 1000] [--rounds 21] [--sourcemap]
import { mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import * as esbuild from 'esbuild'
import * as devsrv from '../dist/server/index.js'
import { component, componentPath, writeApp } from './app.mjs'
import { median } from './race-work.mjs'

const GOAL = 1 / 3
/** esbuild reads a file again, whatever its stamp, until the file is three seconds old. */
const SETTLING_MILLISECONDS = 3500

const { values: flags } = parseArgs({
  options: {
    modules: { type: 'string', default: '1000' },
    rounds: { type: 'string', default: '21' },
    sourcemap: { type: 'boolean', default: false },
  },
})
const app = { total: Number(flags.modules), cssModules: true }
const home = realpathSync(mkdtempSync(join(tmpdir(), 'devsrv-rebuild-')))
const root = join(home, 'app')

async function startTool(name, { context }) {
  const options = { absWorkingDir: root, entryPoints: ['src/main.tsx'], bundle: true, format: 'esm' }
  const created = await context({ ...options, sourcemap: flags.sourcemap, outdir: join(home, name) })
  await created.rebuild()
  return { name, context: created, times: [] }
}

async function timeRebuild(tool, label) {
  const began = performance.now()
  await tool.context.rebuild()
  tool.times.push(performance.now() - began)
  if (!readFileSync(join(home, tool.name, 'main.js'), 'utf8').includes(label))
    throw new Error(`The output of ${tool.name} lacks the edit`)
}

try {
  writeApp(root, app)
  symlinkSync(fileURLToPath(new URL('../node_modules', import.meta.url)), join(home, 'node_modules'), 'junction')
  await sleep(SETTLING_MILLISECONDS)
  const tools = [await startTool('devsrv', devsrv), await startTool('esbuild', esbuild)]
  for (let round = 0; round < Number(flags.rounds); round++) {
    const [index, label] = [(round * 97 + 13) % app.total, `edit number ${round}.`]
    writeFileSync(join(root, componentPath(index)), component(index, app, label))
    // They take turns to go first, and each waits for the other's garbage collection.
    for (const tool of round % 2 ? tools : tools.toReversed()) {
      await sleep(100)
      await timeRebuild(tool, label)
    }
  }
  for (const { name, times, context } of tools) {
    const [middle, least, most] = [median(times), Math.min(...times), Math.max(...times)].map(time => time.toFixed(1))
    console.log(`${name.padEnd(8)} median ${middle} ms (${least} to ${most})`)
    await context.dispose()
  }
  const ratio = median(tools[0].times) / median(tools[1].times)
  console.log(`ratio    ${ratio.toFixed(2)} (the goal is at most ${GOAL.toFixed(2)})`)
  process.exitCode = ratio <= GOAL ? 0 : 1
} finally {
  rmSync(home, { recursive: true, force: true })
}
