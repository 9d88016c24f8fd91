import { hash } from 'node:crypto'
import type { OutputFile } from '../records/results.ts'

/** The path of the one output of a build that has neither `outfile` nor `outdir`. */
export const STDOUT = '<stdout>'

export const contentHash = (contents: Uint8Array): string => hash('sha1', contents, 'base64url').slice(0, 11)

/** The contents are copied: a caller may change them, and the linker may keep its own for the next build. */
export function toOutputFile({ path, contents }: Pick<OutputFile, 'path' | 'contents'>): OutputFile {
  let decoded: { from: Uint8Array; text: string } | undefined
  return {
    path,
    contents: new Uint8Array(contents),
    hash: contentHash(contents),
    get text() {
      if (decoded?.from !== this.contents)
        decoded = { from: this.contents, text: new TextDecoder('utf-8', { ignoreBOM: true }).decode(this.contents) }
      return decoded.text
    },
  }
}
