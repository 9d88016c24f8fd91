import type { Program } from 'oxc-parser'
import { hasPlainTokens } from '../analyze/skim/tokens.ts'
import type { Settings } from '../options/settings.ts'
import { replace } from '../text/edits.ts'
import type { ScriptText } from './script-text.ts'
import { lintClasses, needsClassLints } from './lint/lint.ts'
import { supports } from '../options/target.ts'
import { assignsFields, isTypeScript, loweringTarget, type TranspileJob } from './transpile/options.ts'
import { treeOf, walk } from '../syntax/tree.ts'

/** It starts with the rare character, which lets V8 skip to it. */
const MAY_DECORATE = /@(?<=(^|[=(,{};]|\b(export|default|return))[ \t]*@)[\p{ID_Start}$_(]/gmu
const MAY_HAVE_ACCESSOR = /\baccessor\s+[\p{ID_Start}$_#['"]/u

export interface SourceChecks {
  readonly lowersDecorators: boolean
  /** The classes will reach the analysis as they are written, so its tree can serve for their lints. */
  readonly defersClassLints: boolean
}

/** What must be settled before compiling changes the source. It takes one tree at most. */
export function checkSource(scriptText: ScriptText, job: TranspileJob): SourceChecks {
  const { settings } = scriptText
  let program: Program | undefined
  const tree = (): Program => (program ??= treeOf(job.source, job.loader))
  const lowersDecorators = mayLowerDecorators(job, settings) && hasDecorators(tree())
  if (!needsClassLints(job)) return { lowersDecorators, defersClassLints: false }

  const lowersFields =
    assignsFields(job) || (isTypeScript(job.loader) && job.compilerOptions.experimentalDecorators === true)
  const isLowered = lowersDecorators || lowersFields || loweringTarget(settings) !== undefined
  const changesClasses = isLowered || settings.mangleProps !== undefined
  const defersClassLints = settings.linker === 'static' && !changesClasses
  if (!defersClassLints) checkClasses(scriptText, tree())
  return { lowersDecorators, defersClassLints }
}

/** No engine runs standard decorators yet, so they stay only where the options ask for that. */
function mayLowerDecorators({ source, loader, compilerOptions }: TranspileJob, settings: Settings): boolean {
  const isAskedFor = settings.target.length > 0 || settings.supported?.decorators
  if (settings.linker === 'static' && isAskedFor && supports(settings, 'decorators')) return false
  if ((isTypeScript(loader) && compilerOptions.experimentalDecorators) || !source.includes('class')) return false
  if (source.includes('accessor') && MAY_HAVE_ACCESSOR.test(source)) return true
  // Most matches are in comments and strings, such as `{@link Other}`.
  return hasMatchOutsideDocs(source) && !(loader === 'js' && hasPlainTokens(source))
}

function hasMatchOutsideDocs(source: string): boolean {
  for (const { index } of source.matchAll(MAY_DECORATE)) {
    const before = source.slice(source.lastIndexOf('\n', index) + 1, index)
    // A line of code that starts with `*` goes on a product, where a decorated class would be no number.
    if (!/^\s*(\*|\/\*\*) /.test(before) || before.includes('*/')) return true
  }
  return false
}

function hasDecorators(program: Program): boolean {
  let isFound = false
  const find = (): void => void (isFound = true)
  walk(program, { Decorator: find, AccessorProperty: find })
  return isFound
}

/** A class that uses its own name too early must throw, even once lowering has moved that use. */
function checkClasses(scriptText: ScriptText, program: Program): void {
  const findings = lintClasses(program, scriptText.settings)
  scriptText.report(findings)
  const throwing = '(() => { throw new ReferenceError("A class cannot be used in its own keys") })()'
  scriptText.edit(findings.filter(({ id }) => id === 'class-name-will-throw').map(use => replace(use, throwing)))
}
