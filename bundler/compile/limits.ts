import { fileURLToPath } from 'node:url'
import { locate, type NamedText } from '../messages/locate.ts'
import { problem, type Message } from '../messages/message.ts'
import type { Loader } from '../options/types.ts'
import { MAX_DEPTH, measureNesting } from './nesting.ts'

const MEGABYTE = 1024 * 1024
const MAX_BYTES = 100 * MEGABYTE

/** Files that are only copied can be any size. */
export function checkSize(id: string, bytes: number, loader: Loader): Message | undefined {
  if (bytes <= MAX_BYTES || loader === 'file' || loader === 'copy' || loader === 'empty') return undefined
  const text = `"${id}" has ${Math.ceil(bytes / MEGABYTE)} MB, and the limit is ${MAX_BYTES / MEGABYTE} MB`
  return problem('file-too-large', text, null, 'Split it, or use the "file" loader and fetch it at run time.')
}

export const mayNestTooDeeply = (text: string): boolean => text.length > MAX_DEPTH

export async function checkNesting(file: NamedText, loader: Loader): Promise<Message | undefined> {
  const { tooDeepAt, isDoubtful } = measureNesting(file.text, loader.endsWith('x'))
  const start = tooDeepAt ?? (isDoubtful && loader !== 'json' ? await probe(file.text, loader) : undefined)
  return start === undefined ? undefined : nestsTooDeeply(file, start)
}

export function nestsTooDeeply(file: NamedText, start: number): Message {
  const location = locate(file, { start, end: start + 1 })
  const remedy = `The limit is ${MAX_DEPTH} levels. Move the inner parts into variables or functions of their own.`
  return problem('nested-too-deeply', 'This code is nested too deeply', location, remedy)
}

async function probe(text: string, loader: Loader): Promise<number | undefined> {
  const { execFile } = await import('node:child_process')
  const script = fileURLToPath(new URL('./depth-probe.js', import.meta.url))
  const env = { ...process.env, NODE_OPTIONS: '', ELECTRON_RUN_AS_NODE: '1' }
  return new Promise(resolve => {
    const child = execFile(process.execPath, [script, loader], { env }, (crash, offset) =>
      resolve(crash || offset ? Number(offset) : undefined),
    )
    // A process that has crashed takes no more input.
    child.stdin?.on('error', () => {}).end(text)
  })
}
