// Starts, weighs and stops a tool's dev server.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, readdirSync } from 'node:fs'
import { get } from 'node:http'
import { createServer } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await new Promise(done => server.close(done))
  return String(port)
}

/** Waits for any HTTP answer. An open port is not enough: some tools open and close it once, to see whether it is free. */
export async function untilAnswering(port, child) {
  while (child.exitCode === null) {
    const probe = get({ host: '127.0.0.1', port, path: '/favicon.ico', agent: false })
    const answered = await once(probe, 'response', { signal: AbortSignal.timeout(1000) }).then(
      () => true,
      () => false,
    )
    probe.on('error', () => {}).destroy()
    if (answered) return
    await sleep(5)
  }
  throw new Error(`the server exited with ${child.exitCode}`)
}

/** Resident memory of a process and all its descendants, in MB (Linux). */
export function residentMB(pid) {
  const own = Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024
  const children = readdirSync(`/proc/${pid}/task`).flatMap(task =>
    readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8').split(' ').filter(Boolean),
  )
  return children.reduce((sum, child) => sum + residentMB(child), own)
}

/** In a process group of its own, so that `stopServer` reaches its children. */
export const spawnServer = ([command, ...args], cwd) =>
  spawn(command, args, { cwd, stdio: ['pipe', 'ignore', 'inherit'], detached: true })

export async function stopServer(child) {
  if (child?.exitCode !== null || child.signalCode) return
  const exited = once(child, 'exit')
  process.kill(-child.pid, 'SIGINT')
  if (!(await Promise.race([exited, sleep(5000, false, { ref: false })]))) process.kill(-child.pid, 'SIGKILL')
}
