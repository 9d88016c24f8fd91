// The payloads of the events that keep Vite's names.
import type { Boundary } from './boundaries.ts'
import { pathOf } from './hot-context.ts'
import type { Module } from './instance.ts'
import type { PageError, UpdateMessage } from './protocol.ts'

/** To Vite, a sheet that a script imports is a script that accepts itself. */
export function updatePayload(boundaries: readonly Boundary<Module>[], message: UpdateMessage | undefined): object {
  const timestamp = Date.now()
  const describe = (type: string, path: string, acceptedPath = path): object => ({
    type,
    path,
    acceptedPath,
    timestamp,
  })
  const updates = [
    ...boundaries.map(({ owner, accepted }) => describe('js-update', pathOf(owner.id), pathOf(accepted.id))),
    ...Object.keys(message?.styles ?? {}).map(id => describe('js-update', pathOf(id))),
    ...(message?.links ?? []).map(path => describe('css-update', path)),
  ]
  return { type: 'update', updates }
}

export function errorPayload({ text, plugin, location }: PageError): object {
  const place = location && {
    id: location.file,
    loc: { file: location.file, line: location.line, column: location.column },
    frame: `${location.lineText}\n${' '.repeat(location.column)}^`,
  }
  return { type: 'error', err: { message: text, stack: '', plugin, ...place } }
}
