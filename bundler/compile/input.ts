import type { CompilerOptions } from '../options/tsconfig.ts'
import type { Loader } from '../options/types.ts'
import type { Transformed } from '../records/contents.ts'
import type { LoadedModule, Module, ModuleKey } from '../records/module.ts'
import type { ModuleRecord } from '../records/record.ts'
import type { Report } from '../records/report.ts'

/** With the settings, all that a record depends on. */
export interface CompileInput extends Transformed {
  readonly id: string
  readonly key: ModuleKey
  readonly moduleType: Module['moduleType']
  readonly compilerOptions: CompilerOptions
  readonly injected: readonly LoadedModule[]
  /** Runs the `onTransform` hooks of the `compiled` stage. */
  transformCompiled(code: string, loader: Loader, report: Report): Promise<Transformed>
}

export interface Compiled {
  /** Unset if there are errors. */
  readonly record: ModuleRecord | undefined
  readonly problems: Report
}

/** The part of a record that differs by loader. */
export type RecordBody = Omit<ModuleRecord, 'loader' | 'sourceBytes' | 'inputMap'>
