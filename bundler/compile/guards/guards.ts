import type { Program } from 'oxc-parser'
import { treeOf } from '../../syntax/tree.ts'
import type { Edit } from '../../text/edits.ts'
import type { ScriptText } from '../script-text.ts'
import type { TranspileJob } from '../transpile/options.ts'
import { strictAsync, superInAsync } from './async.ts'
import { computedKeys, ownNameAssignments, privateGetterCalls, privateRestTargets } from './classes.ts'
import { checkNestedRest, lexicalInCase, restInLoopVar, restOfReassigned } from './patterns.ts'
import { parenthesizedTags } from './tags.ts'
import { checkExportAssignment } from './typescript.ts'

const GUARDS = [
  computedKeys,
  privateGetterCalls,
  privateRestTargets,
  ownNameAssignments,
  parenthesizedTags,
  superInAsync,
  strictAsync,
  restInLoopVar,
  restOfReassigned,
  lexicalInCase,
]

/** Forms that need a guard can stand inside each other, but never deeply. */
const MOST_PASSES = 8

/** Runs on the source, before oxc sees it. */
export function applyGuards(scriptText: ScriptText, job: TranspileJob): void {
  scriptText.report([...checkExportAssignment(job), ...checkNestedRest(job, scriptText.settings)])
  let program: Program | undefined
  for (const guard of GUARDS) {
    for (let pass = 0; pass < MOST_PASSES && (pass > 0 || guard.mayApply(job, scriptText.settings)); pass++) {
      const edits = guard.edits((program ??= treeOf(scriptText.code, job.loader)), scriptText.code, job)
      if (edits.length === 0) break
      scriptText.edit(outermost(edits))
      program = undefined
    }
  }
}

function outermost(edits: readonly Edit[]): Edit[] {
  const replaced = edits.filter(({ start, end }) => end > start)
  const isInside = (edit: Edit): boolean =>
    replaced.some(other => other !== edit && other.start < edit.start && edit.end < other.end)
  return edits.filter(edit => !isInside(edit))
}
