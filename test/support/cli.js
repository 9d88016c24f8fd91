import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { checkout } from './project.js'

export const bin = join(checkout, 'dist/cli/bin.js')

const PATIENCE = 60_000

// A test file that times out ends without its teardowns.
const running = new Set()
process.on('exit', () => running.forEach(child => child.kill()))

/** The environment of a user's shell: without what the test runner adds to every process. */
export function userEnvironment(extra = {}) {
  const own = Object.entries(process.env).filter(
    ([name]) => !/^(_?TAP|NODE_OPTIONS$|NODE_V8_COVERAGE$|NODE_ENV$)/.test(name),
  )
  return { ...Object.fromEntries(own), NO_COLOR: '1', ...extra }
}

/**
 * Starts the real command, and ends it when the test ends. `output` is all that it has printed, and
 * `waitFor(pattern)` gives the match once text printed since the last match or `clear()` has one.
 */
export function spawnCli(t, cwd, args, { env, command = bin } = {}) {
  const child = spawn(process.execPath, [command, ...args], { cwd, env: userEnvironment(env) })
  const exited = once(child, 'close').then(([code]) => code)
  const waiters = new Set()
  running.add(child)
  let seen = 0
  let hasEnded = false
  const terminal = {
    child,
    exited,
    output: '',
    clear: () => void (seen = terminal.output.length),
    rewind: () => void (seen = 0),
    waitFor: pattern =>
      new Promise((resolve, reject) => {
        const settle = (act, value) => {
          clearTimeout(timer)
          waiters.delete(check)
          act(value)
        }
        const fail = () => settle(reject, new Error(`The terminal never showed ${pattern}:\n${terminal.output}`))
        const timer = setTimeout(fail, PATIENCE)
        const check = () => {
          const match = find(terminal.output.slice(seen), pattern)
          if (match) seen += match.index + match[0].length
          if (match) settle(resolve, match)
          else if (hasEnded) fail()
        }
        waiters.add(check)
        check()
      }),
    stop() {
      child.kill()
      return exited
    },
  }
  const notify = () => waiters.forEach(check => check())
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', text => {
      terminal.output += stripVTControlCharacters(text)
      notify()
    })
  }
  child.on('close', () => {
    hasEnded = true
    notify()
  })
  t.teardown(terminal.stop)
  return terminal
}

function find(text, pattern) {
  if (typeof pattern !== 'string') return pattern.exec(text)
  return text.includes(pattern) ? Object.assign([pattern], { index: text.indexOf(pattern) }) : null
}

/** Runs the command to its end. */
export async function runCli(t, cwd, args, options) {
  const terminal = spawnCli(t, cwd, args, options)
  terminal.child.stdin.end()
  return { code: await terminal.exited, output: terminal.output }
}

/** Starts `start` or `preview` on a free port, and gives its terminal and URL. */
export async function serveCli(t, cwd, args, options) {
  const port = args.some(arg => arg.startsWith('--port')) ? [] : ['--port=0']
  const terminal = spawnCli(t, cwd, [...args, ...port], options)
  const [url] = await terminal.waitFor(/https?:\/\/(localhost|127\.0\.0\.1|\[::1\]):\d+\/\S*(?=\s)/)
  // Messages of the first build may come before the URL.
  terminal.rewind()
  return { terminal, url }
}
