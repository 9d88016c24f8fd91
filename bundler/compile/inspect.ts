import { analyze, type Analysis } from '../analyze/analyze.ts'
import type { Settings } from '../options/settings.ts'
import type { Module } from '../records/module.ts'
import type { ModuleRecord } from '../records/record.ts'
import type { Finding } from '../syntax/finding.ts'
import type { ScriptSource } from './script-text.ts'
import { findEnums } from './enums.ts'
import { lintScript, typesToLint } from './lint/lint.ts'
import { sharedDefines } from './rewrite/shared-defines.ts'
import { isTypeScript } from './transpile/options.ts'
import { isInPackage } from '../paths.ts'

export interface InspectionJob {
  readonly code: string
  readonly file: ScriptSource
  readonly moduleType: Module['moduleType']
  readonly skipDefines: boolean
  readonly lintsClasses: boolean
  readonly isWellFormed: boolean
}

export interface Inspection {
  readonly analysis: Analysis
  readonly lints: readonly Finding[]
  readonly enums: ModuleRecord['enums']
}

/** Everything that needs the tree shares the one that the analysis builds. */
export function inspect(job: InspectionJob, settings: Settings): Inspection {
  const { code, file, moduleType, skipDefines, lintsClasses, isWellFormed } = job
  let found: Omit<Inspection, 'analysis'> = { lints: [], enums: undefined }
  const analysis = analyze(code, {
    settings: sharedDefines(settings).settings,
    moduleType,
    hasJsx: settings.jsx === 'preserve',
    skipDefines,
    isWellFormed,
    isInPackage: isInPackage(file.id),
    collects: skipDefines ? undefined : typesToLint(file.id, lintsClasses),
    inspect(program, usage) {
      found = {
        lints: skipDefines ? [] : lintScript(file.id, { code, program, usage, moduleType }, settings, lintsClasses),
        enums: isTypeScript(file.loader) && file.source.includes('enum') ? findEnums(program, file.source) : undefined,
      }
    },
  })
  return { lints: found.lints, enums: found.enums, analysis }
}
