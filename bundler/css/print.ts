import type * as Lightning from 'lightningcss'
import type { Settings } from '../options/settings.ts'
import { applyEdits, insert, orderEdits, replace, type Edit } from '../text/edits.ts'
import { lineStarts } from '../text/lines.ts'
import { composeMaps, mapEdits, type SourceMap } from '../text/source-map.ts'
import { offsetBefore, type SheetText } from './sheet-text.ts'
import { findFragile } from './fragile.ts'
import { lightning } from './lightning.ts'
import { isKeyframes, walk, type Node } from './syntax.ts'
import { loweringOptions } from './targets.ts'
import { squeeze } from './tokens.ts'

export interface Printed {
  readonly code: string
  /** To the source of the sheet. */
  readonly map: SourceMap | undefined
}

/** Each pass can uncover faults inside the statements that the one before gave up on. */
const MAX_PASSES = 4

/** lightningcss passes on the at-rules and pseudo-classes that it does not know, and so may a browser. */
const isHarmless = ({ type, value }: Lightning.Warning): boolean =>
  type === 'AtRuleInvalid' || String((value as { type?: string } | null)?.type).startsWith('UnsupportedPseudo')

/**
 * Lowers and prints a sheet with lightningcss. What that would drop or spoil is swapped for a stand-in, which it
 * takes for a property or an at-rule of the future, and is put back afterwards.
 */
export function printSheet(sheet: SheetText, settings: Settings, sourcemap: boolean): Printed {
  const { transform, Features } = lightning()
  const options = { ...loweringOptions(settings, Features), minify: settings.minifyWhitespace, sourceMap: sourcemap }
  const kept = findFragile(sheet, settings)
  for (let pass = 1; pass <= MAX_PASSES; pass++) {
    const { edits, originals } = standIns(sheet, kept, settings)
    const input = applyEdits(sheet.text, edits)
    let result: Lightning.TransformResult
    try {
      result = transform({ ...options, filename: 'sheet.css', code: Buffer.from(input), errorRecovery: true })
    } catch (error) {
      sheet.warn('css-syntax-error', `This sheet is passed on as it is: ${String(error)}`, { start: 0, end: 0 })
      break
    }
    const faults = result.warnings.filter(warning => !isHarmless(warning))
    if (keepFaulty(sheet, kept, faults, ({ line, column }) => offsetBefore(edits, offsetOf(input, line, column))))
      continue
    const output = Buffer.from(result.code).toString()
    const restoring = restore(output, originals)
    const code = applyEdits(output, restoring).replace(/^\n$/, '')
    if (!result.map) return { code, map: undefined }
    // The map of an empty sheet comes with no source, and could not be composed.
    const printing = { ...(JSON.parse(Buffer.from(result.map).toString()) as SourceMap), sources: [sheet.id] }
    const maps = [
      ...sheet.maps(),
      mapEdits(sheet.text, edits, sheet.id),
      printing,
      mapEdits(output, restoring, sheet.id),
    ]
    return { code, map: composeMaps(maps.reverse()) }
  }
  return {
    code: sheet.text,
    map: sourcemap ? composeMaps([...sheet.maps(), mapEdits(sheet.text, [], sheet.id)].reverse()) : undefined,
  }
}

const offsetOf = (text: string, line: number, column: number): number => (lineStarts(text)[line - 1] ?? 0) + column - 1

/** Warns of each fault and adds its statement to `kept`. Says whether there was a new one. */
function keepFaulty(
  sheet: SheetText,
  kept: Set<Node>,
  faults: readonly Lightning.Warning[],
  place: (location: Lightning.Location) => number,
): boolean {
  const before = kept.size
  for (const { message, loc } of faults) {
    const at = place(loc)
    const node = nodeAt(sheet.nodes, at)
    if (!node || kept.has(node)) continue
    kept.add(node)
    const text = `This ${node.kind} is not understood, and is passed on as it is`
    const start = Math.min(at, node.head.end)
    sheet.warn('css-syntax-error', text, { start, end: start }, `The parser says: ${message}`)
  }
  return kept.size > before
}

function nodeAt(nodes: readonly Node[], offset: number): Node | undefined {
  const node = nodes.find(({ kind, start, end }) => kind !== 'comment' && start <= offset && offset < end)
  return (node?.children && nodeAt(node.children, offset)) ?? node
}

function standIns(
  sheet: SheetText,
  kept: ReadonlySet<Node>,
  settings: Settings,
): { edits: Edit[]; originals: string[] } {
  const indexes = new Map([['', 0]])
  const nameFor = (original: string): string => {
    if (!indexes.has(original)) indexes.set(original, indexes.size)
    return `-devsrv-kept-${indexes.get(original)}`
  }
  const edits: Edit[] = []
  const fenced = new Set<Node>()
  walk(sheet.nodes, (node, parent) => {
    const isLeaf = node.kind === 'declaration' || node.kind === 'junk'
    if (node.kind === 'rule' && !isKeyframes(parent)) {
      // Merged into the rule before it, a kept or prefixed declaration could pass or replace one of that rule.
      if (node.children?.some(child => kept.has(child) || /^-[a-z]/.test(child.name))) fenced.add(node)
      if (fenced.has(node)) edits.push(insert(node.start, `@${nameFor('')};`))
      if (node.children?.length === 0 && !settings.minifySyntax) edits.push(insert(node.end - 1, `${nameFor('')}:0`))
    }
    if (!kept.has(node) || isKeyframes(parent)) return
    const name = nameFor(originalOf(sheet, node, settings.minifyWhitespace))
    edits.push(replace(node, isLeaf && parent?.kind !== 'at-rule' ? `${name}:0;` : standInFor(name, node, parent)))
  })
  return { edits: orderEdits(edits), originals: [...indexes.keys()] }
}

/** Inside a group such as `@media`, only a rule is sure to be accepted. */
function standInFor(name: string, node: Node, parent: Node | undefined): string {
  const holdsDescriptors = parent?.kind === 'at-rule' && /^(font-face|page)$/.test(parent.name)
  return node.kind === 'declaration' || holdsDescriptors ? `${name}:0;` : `@${name};`
}

function originalOf(sheet: SheetText, node: Node, isMinified: boolean): string {
  const tidy = isMinified ? squeeze : (text: string): string => text.trim()
  if (node.kind === 'comment') return sheet.slice(node)
  if (node.children) return tidy(sheet.slice(node))
  if (node.kind !== 'declaration') return `${tidy(sheet.text.slice(node.start, node.head.end))};`
  return `${sheet.text.slice(node.start, node.head.start)}${isMinified ? '' : ' '}${tidy(sheet.slice(node.head))};`
}

function restore(output: string, originals: readonly string[]): Edit[] {
  return Array.from(output.matchAll(/( *)@?-devsrv-kept-(\d+)(?:: ?0)?(;?)(\n*)/g), match => {
    const [all, indent, index, semicolon, breaks] = match
    const original = originals[Number(index)]
    const text = original && indent + (semicolon ? original : original.replace(/;$/, '')) + breaks
    return { start: match.index, end: match.index + all.length, text }
  })
}
