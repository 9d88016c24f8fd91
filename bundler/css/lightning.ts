import type * as Lightning from 'lightningcss'
import { lazyLibrary } from '../lazy-library.ts'

export const lightning = lazyLibrary<typeof Lightning>('lightningcss')

export type Lowering = Pick<Lightning.TransformOptions<never>, 'targets' | 'include' | 'exclude'>

/** It passes this on as an at-rule of the future, and merges nothing across it. */
const FENCE = '@-devsrv-fence;'

/** What lightningcss makes of each of some rules, in one call. No two of them may have the same selector. */
export function rewriteEach(rules: readonly string[], lowering: Lowering = {}): string[] {
  const code = Buffer.from(rules.join(FENCE))
  try {
    const result = lightning().transform({ ...lowering, filename: '', code, minify: true, errorRecovery: true })
    const rewritten = Buffer.from(result.code).toString().split(FENCE)
    if (rewritten.length === rules.length) return rewritten
  } catch {
    // Some rule is beyond its recovery.
  }
  if (rules.length < 2) return ['']
  const half = rules.length >> 1
  return [...rewriteEach(rules.slice(0, half), lowering), ...rewriteEach(rules.slice(half), lowering)]
}
