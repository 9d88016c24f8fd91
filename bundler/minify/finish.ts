import type { Settings } from '../options/settings.ts'
import type { Format } from '../options/types.ts'
import type { SourceMap } from '../text/source-map.ts'
import { minify, needsMinifier } from './minify.ts'
import type { PropertyNames } from './properties.ts'

export interface FinishOptions {
  /** Unset for a file that keeps its own format, whose top-level names may be globals and so must stay. */
  readonly format: Format | undefined
  readonly sourcemap: boolean
  /** What `nameProperties` gave for the whole build. */
  readonly propertyNames?: PropertyNames
}

export interface Finished {
  readonly code: string
  /** Back to the code that was given. Unset if none was asked for, or nothing changed. */
  readonly map?: SourceMap
}

/** The last step for each linked chunk. Legal comments that are still in the code stay in it. */
export async function finishScript(code: string, settings: Settings, options: FinishOptions): Promise<Finished> {
  return needsMinifier(settings) ? minify(code, settings, options) : { code }
}
