import type { Program } from 'oxc-parser'
import { startsStatement } from '../../analyze/position.ts'
import type { Settings } from '../../options/settings.ts'
import type { Path } from '../../syntax/path.ts'
import type { Edit } from '../../text/edits.ts'
import type { TranspileJob } from '../transpile/options.ts'

/** Rewrites a form that oxc gets wrong into one of the same meaning that it gets right. */
export interface Guard {
  /** A quick look at the text, which spares nearly every file a parse. */
  mayApply(job: TranspileJob, settings: Settings): boolean
  /** Where two edits overlap, only the first is made, and the guard is asked again. So it must leave its own work be. */
  edits(program: Program, code: string, job: TranspileJob): Edit[]
}

/** For text that starts with a parenthesis, which could continue the line before. */
export const safely = (path: Path, text: string): string => (startsStatement(path) ? `;${text}` : text)

/** A name that the code does not have, nor any that starts with it. */
export function unusedName(code: string, stem: string): string {
  return code.includes(stem) ? unusedName(code, `${stem}$`) : stem
}
