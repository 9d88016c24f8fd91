import type { Location, Message } from './message.ts'

export interface FormatOptions {
  readonly kind: 'error' | 'warning'
  readonly color?: boolean
  readonly terminalWidth?: number
}

/** Lays a message out as esbuild does, because editors' problem matchers parse that layout. */
export function formatMessage(message: Message, { kind }: FormatOptions): string {
  const label = kind === 'error' ? '✘ [ERROR]' : '▲ [WARNING]'
  const plugin = message.pluginName && ` [plugin ${message.pluginName}]`
  const id = message.id && ` [${message.id}]`
  const notes = message.notes.map(note => `  ${note.text}\n\n${frame(note.location)}`)
  return `${label} ${message.text}${plugin}${id}\n\n${frame(message.location)}${notes.join('')}`
}

function frame(location: Location | null): string {
  if (!location) return ''
  const { file, line, column, length, lineText } = location
  const margin = String(line).padStart(7)
  const marker = ' '.repeat(column) + (length > 1 ? '~'.repeat(length) : '^')
  return `    ${file}:${line}:${column}:\n${margin} │ ${lineText}\n${' '.repeat(margin.length)} ╵ ${marker}\n\n`
}
