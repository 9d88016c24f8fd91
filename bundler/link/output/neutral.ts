import type { LinkedCode } from '../minify/minifier.ts'
import type { Finished } from '../minify/minify.ts'
import { PLACEHOLDER, placeholderFor } from './hash.ts'
import type { Output } from './output.ts'

export interface NeutralCode extends LinkedCode {
  restore(finished: Finished): Finished
}

/**
 * Placeholders count through the whole build, so one more file would change the text of every chunk after it. This
 * numbers a chunk's own from 0, and then what the minifier made of it before is still found.
 */
export function withNeutralPlaceholders({ code, slices }: LinkedCode, references: Iterable<Output>): NeutralCode {
  const unchanged = { code, slices, restore: (finished: Finished): Finished => finished }
  const own = new Set([...references].flatMap(({ placeholder }) => placeholder ?? []))
  const found = new Set(own.size > 0 ? code.match(PLACEHOLDER) : [])
  // Text of the user's that looks like one could not be told from a neutral one afterwards.
  if (found.size === 0 || [...found].some(mark => !own.has(mark))) return unchanged
  const pairs = [...found].map((mark, index) => [mark, placeholderFor(index, mark.length)] as const)
  const [there, back] = [new Map(pairs), new Map(pairs.map(([mark, neutral]) => [neutral, mark]))]
  const swap = (text: string, marks: ReadonlyMap<string, string>): string =>
    text.replace(PLACEHOLDER, mark => marks.get(mark) ?? mark)
  return {
    code: swap(code, there),
    slices: slices && { ...slices, parts: slices.parts.map(slice => ({ ...slice, code: swap(slice.code, there) })) },
    restore: finished => ({ ...finished, code: swap(finished.code, back) }),
  }
}
