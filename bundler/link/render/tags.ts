import type { ScriptUnit } from '../graph/unit.ts'
import type { Program } from '../graph/units.ts'
import { TAG } from '../minify/top-names.ts'

/** A chunk with less source than this is hardly ever cut into slices. */
const LEAST_LENGTH = 300_000

export const allowsSlices = ({ format, settings }: Program): boolean =>
  format === 'esm' && settings.bundle && settings.minifySyntax && settings.minifyWhitespace

/** Whether a chunk's top-level names are to be tagged, so that they can be shortened after its slices are minified. */
export function wantsTags(scripts: readonly ScriptUnit[], program: Program): boolean {
  const { minifyIdentifiers, keepNames, mangleProps, jsx, pure = [] } = program.settings
  const goesByNames = keepNames || mangleProps || jsx === 'preserve' || pure.length > 0
  if (!allowsSlices(program) || !minifyIdentifiers || goesByNames) return false
  const codeOf = (unit: ScriptUnit): string => unit.module.record.script.code
  return (
    scripts.reduce((sum, unit) => sum + codeOf(unit).length, 0) >= LEAST_LENGTH &&
    !scripts.some(unit => unit.outline.hasDirectEval || codeOf(unit).includes(TAG))
  )
}
