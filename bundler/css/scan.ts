import type { Span } from '../text/edits.ts'
import { preludesOf } from './conditions.ts'
import { parseImport } from './header.ts'
import { urlsIn, type WrittenUrl } from './requests.ts'
import { parseSheet, walk } from './syntax.ts'

/** Its span is the whole rule. */
export interface ScannedImport extends Span {
  readonly target: WrittenUrl
  /** Of the blocks that would stand for its conditions, outermost first. */
  readonly preludes: readonly string[]
}

export interface ScannedStyle {
  readonly imports: readonly ScannedImport[]
  readonly urls: readonly WrittenUrl[]
}

/** The requests in some CSS, for plugins that rewrite them. */
export function scanStyle(text: string): ScannedStyle {
  const imports: ScannedImport[] = []
  const urls: WrittenUrl[] = []
  walk(parseSheet(text).nodes, ({ kind, name, start, end, head }) => {
    if (kind === 'declaration') urls.push(...urlsIn(text, head))
    const rule = kind === 'at-rule' && name === 'import' ? parseImport(text, head) : undefined
    if (rule) imports.push({ start, end, target: rule.target, preludes: preludesOf(rule.conditions) })
  })
  return { imports, urls }
}
