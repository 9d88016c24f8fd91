// The process in which `devsrv run` runs a program.
import { readSync, writeFileSync } from 'node:fs'
import { Socket } from 'node:net'
import type { ServerDelivery } from '../../client-runtime/definition.ts'
import { lineOf, QUESTION_FD, readLines, UPDATE_FD, type Answer, type Order, type Question } from './pipes.ts'
import { Runner } from './runner.ts'

/** How long a program may take to end by itself once devsrv has gone. */
const GRACE_MS = 1000
const NEWLINE = 10

function ask(question: Question): Answer {
  const chunks: Buffer[] = []
  try {
    writeFileSync(QUESTION_FD, lineOf(question))
    while (chunks.at(-1)?.at(-1) !== NEWLINE) {
      const chunk = Buffer.allocUnsafe(1 << 16)
      const length = readSync(QUESTION_FD, chunk)
      if (length === 0) process.exit(1)
      chunks.push(chunk.subarray(0, length))
    }
  } catch {
    process.exit(1)
  }
  return JSON.parse(Buffer.concat(chunks).toString()) as Answer
}

const deliverer =
  (type: 'enter' | 'fetch') =>
  async (name: string): Promise<ServerDelivery> => {
    const { delivery, error } = ask({ type, name })
    if (!delivery) throw new Error(error)
    return delivery
  }

const updates = new Socket({ fd: UPDATE_FD }).unref()
const runner = new Runner(
  {
    enter: deliverer('enter'),
    fetch: deliverer('fetch'),
    trace: (id, line, column) => ask({ type: 'trace', id, line, column }).position,
  },
  ({ chain }) => void updates.write(lineOf({ chain })),
)
readLines<Order>(updates, update => void runner.swap(update).then(end => updates.write(lineOf({ chain: end?.chain }))))
updates.on('error', () => {})
updates.on('close', () => {
  setTimeout(() => process.exit(1), GRACE_MS).unref()
  process.kill(process.pid, 'SIGTERM')
})

// Node would quote a line of the compiled code.
process.on('uncaughtException', error => {
  if (process.listenerCount('uncaughtException') > 1) return
  console.error(error)
  process.exit(1)
})

process.argv.splice(1, 1)
ask({ type: 'turn' })
void runner.import(process.argv[1])
