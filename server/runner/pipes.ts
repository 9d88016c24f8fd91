// What `devsrv run` and its program's process say to each other: one JSON value to a line.
import type { Readable } from 'node:stream'
import type { ServerDelivery, ServerUpdate } from '../../client-runtime/definition.ts'
import type { Position } from './stacks.ts'

/** The program asks, and waits for the answer, as a stack trace must. */
export const QUESTION_FD = 3
/** Updates come unasked. Its end tells the program that devsrv has gone. */
export const UPDATE_FD = 4

export type Question =
  /** A process is started ahead of its need, and this is answered when its turn has come. */
  | { readonly type: 'turn' }
  | { readonly type: 'enter' | 'fetch'; readonly name: string }
  | { readonly type: 'trace'; readonly id: string; readonly line: number; readonly column: number }

export interface Answer {
  readonly delivery?: ServerDelivery
  readonly position?: Position | undefined
  readonly error?: string
}

export type Order = ServerUpdate

/** With a chain, nothing accepted the update. */
export interface Receipt {
  readonly chain?: readonly string[]
}

export const lineOf = (value: Question | Answer | Order | Receipt): string => `${JSON.stringify(value)}\n`

export function readLines<Value>(stream: Readable, take: (value: Value) => void): void {
  let rest = ''
  stream.setEncoding('utf8').on('data', (text: string) => {
    const lines = text.split('\n')
    lines[0] = rest + lines[0]
    rest = lines.pop() ?? ''
    for (const line of lines) take(JSON.parse(line) as Value)
  })
}
