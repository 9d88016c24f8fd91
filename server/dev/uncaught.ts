import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import {
  type HotSession,
  type Location,
  type Message,
  decodeText,
  isInPackage,
  problem,
  toPageErrors,
} from '../../bundler/index.ts'
import { decodePath } from '../http/files.ts'
import { statOf } from '../watch/disk.ts'
import { plain } from './terminal.ts'
import type { PageError } from '../../client-runtime/protocol.ts'

const FRAMES_SHOWN = 10
const MAX_FRAME_LENGTH = 1000
/** The end of a line of a stack, as V8, Firefox and Safari write it. */
const FRAME = /(?:https?:\/\/[^/\s]+)?(?<=^|[\s(@]|:\/\/[^/\s]+)(\/\S*):(\d+):(\d+)(?=\)?$)/

export interface App {
  readonly root: string
  readonly base: string
  readonly session: HotSession
}

interface TracedFrame {
  readonly text: string
  readonly source?: string
  readonly line: number
  readonly column: number
}

function traceStack(stack: string, app: App): { frames: TracedFrame[]; location: Location | null } {
  const frames = stack
    .split('\n')
    .filter(line => line.length < MAX_FRAME_LENGTH && /:\d+:\d+\)?$/.test(line))
    .slice(0, FRAMES_SHOWN)
    .map(line => traceFrame(line.trim(), app))
  const top = frames.find(({ source }) => source && !isInPackage(source)) ?? frames.find(({ source }) => source)
  return { frames, location: top ? locationOf(top, app.root) : null }
}

/** An error that a page did not catch, with its stack traced to the sources. */
export function describeUncaught(message: string, stack: string, app: App): Message {
  const { frames, location } = traceStack(stack, app)
  const notes = frames.length > 0 ? [plain(frames.map(frame => frame.text).join('\n'))] : []
  return problem('browser-error', `In the browser: ${plain(message)}`, location, ...notes)
}

/** The same, for the page itself to show. */
export function explainUncaught(message: string, stack: string, app: App): PageError {
  const { frames, location } = traceStack(stack, app)
  const [error] = toPageErrors([problem('browser-error', plain(message), location)], app.root)
  return { ...error, frames: frames.map(({ text, source }) => ({ text, isInPackage: !source || isInPackage(source) })) }
}

function traceFrame(text: string, { base, session }: App): TracedFrame {
  const [place, url, line, column] = FRAME.exec(text) ?? []
  const path = url?.startsWith(base) ? decodePath(url.slice(base.length - 1).split('?', 1)[0]) : undefined
  const origin = path ? session.trace(path.slice(1), Number(line) - 1, Number(column) - 1) : undefined
  if (!place || !origin) return { text, line: 0, column: 0 }
  return { ...origin, text: text.replace(place, () => `${origin.source}:${origin.line + 1}:${origin.column + 1}`) }
}

function locationOf({ source = '', line, column }: TracedFrame, root: string): Location {
  const file = resolve(root, source)
  const lineText = statOf(file)?.isFile() ? (decodeText(readFileSync(file)).split(/\r\n?|\n/)[line] ?? '') : ''
  const bytes = lineText ? Buffer.byteLength(lineText.slice(0, column)) : column
  return { file: source, namespace: 'file', line: line + 1, column: bytes, length: 0, lineText, suggestion: '' }
}
