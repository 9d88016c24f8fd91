import { readFileSync } from 'node:fs'
import type * as Jsonc from 'jsonc-parser'
import { lazyLibrary } from '../lazy-library.ts'
import { locate } from '../messages/locate.ts'
import { problem, type Message } from '../messages/message.ts'
import { decodeText } from '../text/decode.ts'

const jsonc = lazyLibrary<typeof Jsonc>('jsonc-parser')

export type JsonObject = Readonly<Record<string, unknown>>

export const asObject = (value: unknown): JsonObject =>
  typeof value === 'object' && value !== null ? (value as JsonObject) : {}

export const asStrings = (value: unknown): string[] => [value].flat().filter(item => typeof item === 'string')

export function readText(path: string): string | undefined {
  try {
    return decodeText(readFileSync(path))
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
    for (const { error, offset, length } of faults.slice(0, 1)) {
      const cause = jsonc()
        .printParseErrorCode(error)
        .replace(/\B(?=[A-Z])/g, ' ')
        .toLowerCase()
      const location = locate({ name, text }, { start: offset, end: offset + length })
      errors.push(problem('invalid-json', `This is not valid JSON: ${cause}`, location))
    }
    return asObject(value)
  }
}
