// Runs each tap test file in a plain Node process. The `tap` command works too, but it adds its loaders to every
// process that a test starts, which slows the command under test and is not how users run it.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { statSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { Parser } from 'tap-parser'
import { globSync } from 'tinyglobby'

const TIMEOUT_SECONDS = 900

const places = process.argv.length > 2 ? process.argv.slice(2) : ['test', 'playground']
const patterns = places.map(place => (statSync(place).isFile() ? place : `${place}/**/*.test.js`))
const queue = globSync(patterns, { ignore: ['**/node_modules/**', '**/fixtures/**'] }).sort()
const totals = { passed: 0, failed: 0, skipped: 0 }

async function runFile(file) {
  const started = performance.now()
  const env = { ...process.env, TAP_TIMEOUT: String(TIMEOUT_SECONDS) }
  const child = spawn(process.execPath, [file], {
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: (TIMEOUT_SECONDS + 30) * 1000,
  })
  const counts = { passed: 0, failed: 0, skipped: 0 }
  const parser = new Parser()
  // Each assertion gives one result, however deep it is; the tests around it give none.
  parser.on('result', ({ ok, skip, todo }) => counts[skip || todo ? 'skipped' : ok ? 'passed' : 'failed']++)
  let output = ''
  child.stdout.setEncoding('utf8').pipe(parser)
  for (const stream of [child.stdout, child.stderr.setEncoding('utf8')]) stream.on('data', text => (output += text))
  const [code] = await once(child, 'close')

  // A file that crashes, or asserts nothing, fails as one.
  if (code !== 0 || !parser.ok || counts.passed + counts.skipped === 0) counts.failed ||= 1
  if (counts.failed > 0) console.log(output.replace(/^\s*ok .*\n/gm, ''))
  const seconds = ((performance.now() - started) / 1000).toFixed(1)
  console.log(
    `${counts.failed > 0 ? 'FAIL' : 'ok  '} ${file} (${counts.passed}/${counts.passed + counts.failed}, ${seconds} s)`,
  )
  for (const name in totals) totals[name] += counts[name]
}

async function work() {
  for (let file = queue.shift(); file; file = queue.shift()) await runFile(file)
}

await Promise.all(Array.from({ length: Math.min(availableParallelism(), 8) }, work))
if (totals.skipped > 0) console.log(`${totals.skipped} skipped`)
console.log(`${totals.passed} passed, ${totals.failed} failed`)
process.exitCode = totals.failed > 0 || totals.passed === 0 ? 1 : 0
