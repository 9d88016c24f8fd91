import { missingEs2015 } from '../../options/target.ts'
import { inlinesFunctions, type Settings } from '../../options/settings.ts'
import type { Format } from '../../options/types.ts'
import { applyEdits, type Edit } from '../../text/edits.ts'
import { composeMaps, mapEdits, type SourceMap } from '../../text/source-map.ts'
import { lowerToEs5 } from './es5.ts'
import { escapeEdits } from './escapes.ts'
import { inlineFunctions } from './inline.ts'
import { lineBreakEdits } from './line-limit.ts'
import { minify, needsMinifier, type Finished } from './minify.ts'
import { propertyEdits, type PropertyNames } from './properties.ts'
import { quoteEdits } from './quotes.ts'
import type { JoinedSlices } from './slices.ts'

export interface FinishOptions {
  /** Unset for a file that keeps its own format, whose top-level names may be globals and so must stay. */
  readonly format: Format | undefined
  readonly sourcemap: boolean
  /** What `nameProperties` gave for the whole build. */
  readonly propertyNames?: PropertyNames
  /** Text that the caller will look for afterwards, which `lineLimit` must not split. */
  readonly placeholder?: RegExp
  /** The code with its syntax shortened already. */
  readonly compressed?: JoinedSlices | undefined
}

/** The last step for each linked chunk. Legal comments that are still in the code stay in it. */
export async function finishScript(linked: string, settings: Settings, options: FinishOptions): Promise<Finished> {
  let code = linked
  const maps: SourceMap[] = []
  const advance = (step: Finished): void => {
    code = step.code
    if (options.sourcemap && step.map) maps.unshift(step.map)
  }
  const edit = (edits: readonly Edit[]): void => {
    if (edits.length === 0) return
    advance({ code: applyEdits(code, edits), map: options.sourcemap ? mapEdits(code, edits, 'chunk') : undefined })
  }

  if (settings.mangleProps) edit(propertyEdits(code, options.propertyNames ?? {}))
  const { compressed } = options
  if (compressed) advance(compressed)
  else if (inlinesFunctions(settings)) advance(inlineFunctions(code, options.sourcemap) ?? { code })
  if (needsMinifier(settings) && !compressed?.hasShortNames)
    advance(await minify(code, compressed ? { ...settings, minifySyntax: false } : settings, options))
  if (settings.minifyWhitespace && (!settings.bundle || settings.lineLimit)) edit(quoteEdits(code))
  if (missingEs2015(settings).length > 0) advance(await lowerToEs5(code, settings))
  edit(escapeEdits(code, settings))
  if (settings.lineLimit) edit(lineBreakEdits(code, settings.lineLimit, options.placeholder))
  return { code, map: maps.length > 0 ? composeMaps(maps) : undefined }
}
