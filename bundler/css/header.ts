import type { Settings } from '../options/settings.ts'
import { replace, type Edit, type Span } from '../text/edits.ts'
import { decoderFor } from '../text/decode.ts'
import type { SheetText } from './sheet-text.ts'
import { readStringUrl, readUrl, type Requests, type WrittenUrl } from './requests.ts'
import type { Conditions, ImportRule, Style } from '../records/style.ts'
import { walk, type Node } from './syntax.ts'
import { closerOf, isText, solidTokens, valueOf } from './tokens.ts'

export interface Header extends Pick<Style, 'header' | 'leadingComments' | 'legalComments' | 'declaresCharset'> {
  readonly edits: readonly Edit[]
}

export const isLegalComment = (text: string): boolean => /^\/\*!|@license|@preserve/.test(text)

/** Takes out what has its own place in a joined sheet: `@charset`, `@import` and legal comments. */
export function takeHeader(sheet: SheetText, requests: Requests, settings: Settings): Header {
  const { nodes } = sheet
  const bodyStart = nodes.find(node => !canLead(node))?.start ?? Infinity
  const importsEnd = nodes.findLast(node => node.start < bodyStart && node.name === 'import')?.end ?? 0
  const commentMode = settings.legalComments ?? (settings.bundle && settings.linker === 'static' ? 'eof' : 'inline')
  const header: (ImportRule | string)[] = []
  const leadingComments: string[] = []
  const legalComments: string[] = []
  const edits: Edit[] = []
  let declaresCharset = false

  walk(nodes, (node, parent) => {
    if (node.kind === 'comment' && isLegalComment(sheet.slice(node))) {
      if (commentMode === 'inline' && node.start > bodyStart) return
      if (commentMode !== 'none') (commentMode === 'inline' ? leadingComments : legalComments).push(sheet.slice(node))
    } else if (node.kind === 'comment') {
      // lightningcss would apply an earlier tool's map itself, to text that has been edited since.
      if (!sheet.slice(node).includes('sourceMappingURL=')) return
    } else if (node.kind !== 'at-rule') return
    else if (node.name === 'charset') {
      declaresCharset = true
      checkCharset(sheet, node)
    } else if (node.name === 'import') {
      const rule = readImport(sheet, node, requests, !parent && node.start < bodyStart)
      if (rule) header.push(rule)
    } else if (node.name === 'layer' && node.end <= importsEnd) header.push(`@layer ${sheet.slice(node.head).trim()};`)
    else {
      if (node.name === 'namespace' && settings.bundle) warnOfNamespace(sheet, node)
      return
    }
    edits.push(replace(node, ''))
  })
  return { header, leadingComments, legalComments, declaresCharset, edits }
}

const canLead = ({ kind, name, children }: Node): boolean =>
  kind === 'comment' || (kind === 'at-rule' && !children && ['charset', 'import', 'layer'].includes(name))

function readImport(sheet: SheetText, node: Node, requests: Requests, isInPlace: boolean): ImportRule | undefined {
  const rule = parseImport(sheet.text, node.head)
  if (rule && isInPlace) {
    return { importIndex: requests.add('import-rule', rule.target.url, rule.target), conditions: rule.conditions }
  }
  const fault = rule ? 'it comes after other rules' : 'it has no URL'
  const remedy = rule ? 'Move it to the top of the file.' : 'Write it as @import "./file.css";'
  sheet.warn('invalid-@import', `Browsers ignore this "@import", because ${fault}`, node, remedy)
  return undefined
}

export function parseImport(text: string, prelude: Span): { target: WrittenUrl; conditions: Conditions } | undefined {
  const tokens = solidTokens(text, prelude)
  const target = readUrl(tokens, 0) ?? readStringUrl(tokens[0])
  if (!target) return undefined
  let at = target.tokenCount
  const takeArgument = (name: string): string | undefined => {
    if (!isText(tokens[at], name)) return undefined
    const [open, close] = [at, closerOf(tokens, at)]
    at = close + 1
    return text.slice(tokens[open].end, tokens[close]?.start ?? prelude.end).trim()
  }
  const isAnonymous = isText(tokens[at], 'layer')
  if (isAnonymous) at++
  const layer = isAnonymous ? '' : takeArgument('layer(')
  const supports = takeArgument('supports(')
  const media = tokens[at] && text.slice(tokens[at].start, tokens[tokens.length - 1].end)
  return { target, conditions: { layer, supports, media } }
}

function checkCharset(sheet: SheetText, node: Node): void {
  const [label] = solidTokens(sheet.text, node.head)
  if (label?.kind === 'string' && decoderFor(valueOf(label))) return
  const text = 'This "@charset" names no known encoding, so the file is read as UTF-8'
  sheet.warn('unsupported-@charset', text, label ?? node)
}

function warnOfNamespace(sheet: SheetText, node: Node): void {
  const cause = 'It counts only at the top of a sheet, and then for every file that is joined into that sheet.'
  sheet.warn('unsupported-@namespace', '"@namespace" does not survive bundling with other sheets', node, cause)
}

/** The `@layer` rules among `nodes`, under their conditions and without their contents. */
export function layerOutline(text: string, nodes: readonly Node[]): string {
  const outlines = nodes.map(({ kind, name, start, head, children }) => {
    if (kind !== 'at-rule') return ''
    const inner = children ? layerOutline(text, children) : ''
    const prelude = text.slice(start, head.end).trim()
    if (inner) return `${prelude}{${inner}}`
    return name === 'layer' && prelude.length > '@layer'.length ? `${prelude};` : ''
  })
  return outlines.join('')
}
