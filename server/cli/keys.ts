import { createInterface } from 'node:readline'
import type { Terminal } from '../dev/terminal.ts'

export type Keys = Readonly<Record<string, readonly [what: string, act: () => unknown]>>

/**
 * A key acts when Enter follows it. The terminal so stays in its own mode: Ctrl-C reaches the process however busy it
 * is, and an editor opened from the overlay gets a sane screen.
 */
export function listenForKeys(keys: Keys, terminal: Terminal): void {
  if (!process.stdin.isTTY || process.env.CI) return
  const help = Object.entries(keys).map(([key, [what]]) => `${key} to ${what}`)
  const showHelp = (): void => terminal.hint(`Press ${help.join(', ')}, then Enter.`)
  showHelp()
  const lines = createInterface({ input: process.stdin })
  lines.on('error', () => lines.close())
  lines.on('line', line => {
    const key = line.trim().toLowerCase()
    if (Object.hasOwn(keys, key)) keys[key][1]()
    else if (key) showHelp()
  })
}

/** The reader of a pipe may go, as `head` does. That is no reason for a server to stop. */
export function outliveClosedPipes(): void {
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {})
}
