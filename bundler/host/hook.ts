import { readFileSync } from 'node:fs'
import { isAbsolute } from 'node:path'
import { fileURLToPath } from 'node:url'
import { locateAt } from '../messages/locate.ts'
import { completeMessage, problem } from '../messages/message.ts'
import type { Location, Message, Note, PartialMessage } from '../messages/message.ts'
import { projectPath } from '../paths.ts'
import type { HookName } from './shapes.ts'
import type { HookFilter, Ordered } from './types.ts'

export type Callback<Args, Result> = (args: Args) => Result | null | void | Promise<Result | null | void>

export interface Hook<Options, Args, Result> {
  readonly plugin: string
  readonly name: HookName
  readonly options: Options
  readonly callback: Callback<Args, Result>
  /** Its plugin has promised that it names all that it reads. */
  readonly tracksInputs?: boolean | undefined
  /** Its stack starts at the line that registered the hook. */
  readonly registration?: { readonly stack?: string }
}

export type AnyHook = Pick<Hook<unknown, never, unknown>, 'plugin' | 'name' | 'registration'>

export function matches({ filter, namespace, test }: HookFilter, target: { path: string; namespace: string }): boolean {
  if (namespace && namespace !== target.namespace) return false
  // A filter with the g flag would carry its place from call to call.
  if (filter.lastIndex !== 0) filter.lastIndex = 0
  return filter.test(target.path) && (!test || test(target))
}

const RANKS = { first: -100, last: 100 }

export function rankOf(options: unknown): number {
  const { order = 0 } = Object(options) as Ordered
  return typeof order === 'number' ? order : RANKS[order]
}

/** Names a call for messages: `"onLoad" for "src/a.css"`. */
export function describeCall(hook: AnyHook, args: unknown, root: string): string {
  const path = (args as { path?: unknown } | undefined)?.path
  return `"${hook.name}"${typeof path === 'string' ? ` for "${shownPath(path, root)}"` : ''}`
}

export function thrownMessage(error: unknown, hook: AnyHook, args: unknown, root: string): Message {
  const { message, stack } = Object(error) as Partial<Error>
  const note = registrationNote(`This was thrown in ${describeCall(hook, args, root)}.`, hook, root)
  const thrown = problem('plugin-threw', String(message || error), firstFrame(stack, root), note)
  return { ...thrown, pluginName: hook.plugin, detail: error }
}

export function wrongResultMessage(fault: Message, hook: AnyHook, args: unknown, root: string): Message {
  const note = registrationNote(`This was returned from ${describeCall(hook, args, root)}.`, hook, root)
  return { ...problem('plugin-result', fault.text, null, ...fault.notes, note), pluginName: hook.plugin }
}

/** A message that a plugin returned, with its files named as ours are. */
export function returnedMessage(partial: PartialMessage, plugin: string, root: string): Message {
  const message = completeMessage(partial, plugin)
  for (const { location } of [message, ...message.notes]) {
    if (!location) continue
    const { file, namespace } = location
    location.file = namespace && namespace !== 'file' ? `${namespace}:${file}` : shownPath(file, root)
  }
  return message
}

const shownPath = (path: string, root: string): string => (isAbsolute(path) ? projectPath(root, path) : path)

function registrationNote(text: string, hook: AnyHook, root: string): Note {
  const location = firstFrame(hook.registration?.stack, root)
  return { text: location ? `${text} The hook was registered here:` : text, location }
}

/** The top place in a V8 stack that is in a readable file, the host's own aside. */
function firstFrame(stack: unknown, root: string): Location | null {
  const hostFolder = new URL('.', import.meta.url).href
  for (const [, inBrackets, bare, line, column] of String(stack).matchAll(FRAME)) {
    const file = inBrackets ?? bare
    if (file.startsWith(hostFolder)) continue
    try {
      const path = file.startsWith('file:') ? fileURLToPath(file) : file
      const source = { name: shownPath(path, root), text: readFileSync(path, 'utf8') }
      return locateAt(source, Number(line) - 1, Number(column) - 1, 0)
    } catch {
      // Node's own modules and evaluated code have no file; the frame below may.
    }
  }
  return null
}

const FRAME = /^ +at (?:async )?(?:[^(\n]* \((.+)|(.+)):(\d+):(\d+)\)?$/gm
