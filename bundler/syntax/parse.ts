import type * as OxcParser from 'oxc-parser'
import { extend } from '../extend.ts'
import { lazyLibrary } from '../lazy-library.ts'

export type ScriptLoader = 'js' | 'jsx' | 'ts' | 'tsx'

export const parser = lazyLibrary<typeof OxcParser>('oxc-parser')

const DEFAULTS: OxcParser.ParserOptions = { lang: 'js', sourceType: 'unambiguous', preserveParens: false }

let canTransferRaw: boolean | undefined

/** Parses to a tree, which the caller must not keep. */
export function parse(code: string, options: OxcParser.ParserOptions = {}): OxcParser.ParseResult {
  const { parseSync, rawTransferSupported } = parser()
  const settings = extend(DEFAULTS, options)
  if ((canTransferRaw ??= rawTransferSupported())) {
    try {
      return parseSync('module', code, extend(settings, { rawTransfer: true }))
    } catch (error) {
      // Raw transfer reserves gigabytes of address space, which some containers refuse.
      if (!(error instanceof Error) || !/alloc/i.test(error.message)) throw error
      canTransferRaw = false
    }
  }
  return parseSync('module', code, settings)
}
