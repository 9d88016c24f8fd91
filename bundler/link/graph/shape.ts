import { indexAt } from '../../analyze/statements.ts'
import type { ModuleRecord } from '../../records/record.ts'
import type { Span } from '../../text/edits.ts'

/**
 * All of a record that binding, shaking, ordering, splitting and naming look at. Two records with the same shape differ
 * only in their text and in where things stand in it, as after most edits inside a function.
 */
export function shapeOf({ loader, isValue, enums, style, imports, script }: ModuleRecord): string {
  const { outline } = script
  if (!outline) return ''
  const holders = (spans: readonly Span[]): number[] => spans.map(({ start }) => indexAt(outline.statements, start))
  const shape = [
    [loader, isValue, JSON.stringify(enums), imports, style !== undefined],
    [
      script.format,
      script.importBindings,
      script.localExports,
      script.reexports,
      script.starExports,
      script.importCalls,
    ],
    [
      script.topLevelAwait !== undefined,
      outline.hasDirectEval,
      outline.holdsResources,
      outline.plainFunctions,
      outline.forwardsTo,
      outline.directives,
    ],
    [outline.names.map(name => (style ? name : { ...name, literal: undefined })), outline.mentions],
    [outline.statements, outline.globalNames, outline.innerNames],
    [script.importCalls, script.requireUses, script.importMetas].map(holders),
    [outline.urlUses, outline.importKeywords, outline.exportsUses].map(holders),
  ]
  return JSON.stringify(shape, (key, value: unknown) =>
    /^(start|end|codeStart)$/.test(key) && typeof value === 'number' ? undefined : value,
  )
}
