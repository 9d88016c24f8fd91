import type * as OxcParser from 'oxc-parser'
import { lazyLibrary } from '../lazy-library.ts'

export const parser = lazyLibrary<typeof OxcParser>('oxc-parser')

let canTransferRaw: boolean | undefined

/** Parses to a tree, which the caller must not keep. */
export function parse(code: string, options: OxcParser.ParserOptions = {}): OxcParser.ParseResult {
  const { parseSync, rawTransferSupported } = parser()
  const settings = { lang: 'js', sourceType: 'unambiguous', preserveParens: false, ...options } as const
  if ((canTransferRaw ??= rawTransferSupported())) {
    try {
      return parseSync('module', code, { ...settings, rawTransfer: true })
    } catch (error) {
      // Raw transfer reserves gigabytes of address space, which some containers refuse.
      if (!(error instanceof Error) || !/alloc/i.test(error.message)) throw error
      canTransferRaw = false
    }
  }
  return parseSync('module', code, settings)
}
