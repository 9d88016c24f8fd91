import { palette, type Palette } from './colors.ts'
import { codeFrame } from './frame.ts'
import type { LogStyle } from './levels.ts'
import type { Location, Message, Note } from './message.ts'

const LABELS = {
  error: ['✘ [ERROR]', 'red'],
  warning: ['▲ [WARNING]', 'yellow'],
  info: ['▶ [INFO]', 'green'],
  debug: ['● [DEBUG]', 'blue'],
  verbose: ['⬥ [VERBOSE]', 'cyan'],
} as const

export interface FormatOptions {
  readonly kind: keyof typeof LABELS
  readonly color?: boolean
  /** Notes are wrapped, and lines of code cut, to fit this many columns. */
  readonly terminalWidth?: number
  readonly logStyle?: LogStyle
}

const DEFAULT_FRAME_WIDTH = 120
const WIDEST_NOTE = 100

/** Lays a message out as esbuild does, because editors' problem matchers parse that layout. */
export function formatMessage(message: Message, options: FormatOptions): string {
  if (options.logStyle === 'visualstudio') return formatForVisualStudio(message, options)
  const paint = palette(options.color ?? false)
  const width = options.terminalWidth ?? 0
  const [label, color] = LABELS[options.kind]
  const plugin = message.pluginName && ` ${paint.magenta(`[plugin ${message.pluginName}]`)}`
  const id = message.id && ` ${paint.dim(`[${message.id}]`)}`
  const heading = `${paint[color](label)} ${paint.bold(message.text)}${plugin}${id}\n`
  const notes = message.notes.map((note, index) => {
    const followsText = index > 0 && !message.notes[index - 1].location
    return (followsText ? '' : '\n') + formatNote(note, paint, width)
  })
  return `${heading}${formatPlace(message.location, paint, width)}${notes.join('')}\n`
}

function formatNote({ text, location }: Note, paint: Palette, width: number): string {
  const lines = text.split('\n').flatMap(line => (width > 2 ? wrap(line, Math.min(width, WIDEST_NOTE) - 2) : [line]))
  return lines.map(line => `  ${line}\n`).join('') + formatPlace(location, paint, width)
}

function formatPlace(location: Location | null, paint: Palette, width: number): string {
  if (!location) return ''
  const { file, line, column } = location
  return `\n    ${file}:${line}:${column}:\n${codeFrame(location, paint, width || DEFAULT_FRAME_WIDTH)}`
}

function wrap(text: string, width: number): string[] {
  const [first, ...words] = text.split(' ')
  const lines = [first]
  for (const word of words) {
    if (lines[lines.length - 1].length + word.length < width) lines[lines.length - 1] += ` ${word}`
    else lines.push(word)
  }
  return lines
}

/** MSBuild's one-line layout. It wants a code, so a message with no id gets the one that esbuild uses. */
function formatForVisualStudio({ id, text, location }: Message, { kind }: FormatOptions): string {
  const position = location?.line ? `(${location.line},${location.column + 1})` : ''
  return `${location?.file ?? 'devsrv'}${position}: ${kind} ${id || 'ES0000'}: ${text}\n`
}
