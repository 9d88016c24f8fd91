import type { MessageId } from './ids.ts'

/** A value that plugins pass to themselves. Code that was written for esbuild reads it without a cast. */
// oxlint-disable-next-line typescript/no-explicit-any
export type Untyped = any

export interface Location {
  file: string
  namespace: string
  /** 1-based. */
  line: number
  /** 0-based, in UTF-8 bytes. */
  column: number
  /** In UTF-8 bytes. */
  length: number
  lineText: string
  suggestion: string
}

export interface Note {
  text: string
  location: Location | null
}

export interface Message {
  id: string
  pluginName: string
  text: string
  location: Location | null
  notes: Note[]
  detail: Untyped
}

export interface PartialNote {
  text?: string
  location?: Partial<Location> | null
}

export interface PartialMessage extends PartialNote {
  id?: string
  pluginName?: string
  notes?: PartialNote[]
  detail?: Untyped
}

/** What a step found wrong. Steps add to it and go on, so that one run reports everything. */
export interface Problems {
  readonly errors: Message[]
  readonly warnings: Message[]
}

export const noProblems = (): Problems => ({ errors: [], warnings: [] })

export function addProblems(into: Problems, from: Problems): void {
  for (const error of from.errors) into.errors.push(error)
  for (const warning of from.warnings) into.warnings.push(warning)
}

/** Makes a message. Its id is one of devsrv's own, unless a plugin names the type of its ids. */
export function problem<Id extends string = MessageId>(
  id: NoInfer<Id>,
  text: string,
  location: Location | null = null,
  ...notes: readonly (string | Note)[]
): Message {
  return {
    id,
    pluginName: '',
    text,
    location,
    notes: notes.map(note => (typeof note === 'string' ? { text: note, location: null } : note)),
    detail: undefined,
  }
}

export function completeMessage(partial: PartialMessage, pluginName = ''): Message {
  return {
    id: partial.id ?? '',
    pluginName: partial.pluginName || pluginName,
    ...completeNote(partial),
    notes: (partial.notes ?? []).map(completeNote),
    detail: partial.detail,
  }
}

function completeNote({ text = '', location }: PartialNote): Note {
  if (!location) return { text, location: null }
  const { file = '', namespace = '', line = 0, column = 0, length = 0, lineText = '', suggestion = '' } = location
  return { text, location: { file, namespace, line, column, length, lineText, suggestion } }
}

/** A fault of our own fails one build; a watcher or a server goes on. */
export function internalError(error: unknown): Message {
  const { message, stack } = Object(error) as Partial<Error>
  const notes = ['This is a fault in devsrv, not in your project.', stack ?? '']
  return { ...problem('internal-error', message ?? String(error), null, ...notes), detail: error }
}
