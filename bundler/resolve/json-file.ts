import { existsSync } from 'node:fs'
import type * as Jsonc from 'jsonc-parser'
import { lazyLibrary } from '../lazy-library.ts'
import { locate, type NamedText } from '../messages/locate.ts'
import { problem, type Message } from '../messages/message.ts'
import { decodeText } from '../text/decode.ts'
import { mayBeArchived, readAnyFile } from './archives.ts'

const jsonc = lazyLibrary<typeof Jsonc>('jsonc-parser')

export type JsonObject = Readonly<Record<string, unknown>>

export const asObject = (value: unknown): JsonObject =>
  typeof value === 'object' && value !== null ? (value as JsonObject) : {}

export const asStrings = (value: unknown): string[] => [value].flat().filter(item => typeof item === 'string')

export function readText(path: string): string | undefined {
  // Most folders have no such file, and an error is slow to make.
  if (!existsSync(path) && !mayBeArchived(path)) return undefined
  try {
    return decodeText(readAnyFile(path))
  } catch {
    return undefined
  }
}

/** Parses JSON that may have comments and trailing commas, and keeps what it can of a broken one. */
export function parseLooseJson(name: string, text: string, errors: Message[]): JsonObject {
  try {
    return asObject(JSON.parse(text))
  } catch {
    const faults: Jsonc.ParseError[] = []
    const value: unknown = jsonc().parse(text, faults, { allowTrailingComma: true, allowEmptyContent: true })
    if (faults.length > 0) errors.push(explainFault({ name, text }, faults[0]))
    return asObject(value)
  }
}

/** Says where strict JSON goes wrong, which `JSON.parse` does not do in every version of Node. */
export function jsonFault(name: string, text: string): Message {
  const faults: Jsonc.ParseError[] = []
  const onError = (error: Jsonc.ParseErrorCode, offset: number, length: number): void =>
    void faults.push({ error, offset, length })
  jsonc().visit(text, { onError }, { disallowComments: true })
  return faults.length > 0
    ? explainFault({ name, text }, faults[0])
    : problem('invalid-json', `"${name}" is not valid JSON`)
}

function explainFault(file: NamedText, { error, offset, length }: Jsonc.ParseError): Message {
  const cause = jsonc()
    .printParseErrorCode(error)
    .replace(/\B(?=[A-Z][a-z])/g, ' ')
    .toLowerCase()
  return problem(
    'invalid-json',
    `This is not valid JSON: ${cause}`,
    locate(file, { start: offset, end: offset + length }),
  )
}
