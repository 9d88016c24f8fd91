import type { CompilerOptions } from '../options/tsconfig.ts'
import type { Transformed } from '../records/contents.ts'
import type { Module, ModuleKey } from '../records/module.ts'
import type { DeferredMap, ModuleRecord } from '../records/record.ts'
import type { Report } from '../records/report.ts'
import type { SourceMap } from '../text/source-map.ts'

/** With the settings, all that a record depends on. It is plain data, so any thread can take it. */
export interface CompileInput extends Omit<Transformed, 'pluginData' | 'isRepeatable'> {
  readonly id: string
  readonly key: ModuleKey
  readonly moduleType: Module['moduleType']
  readonly compilerOptions: CompilerOptions
  /** The names that each file of the `inject` option exports. */
  readonly injected: readonly (readonly string[])[]
  /** A script stops halfway if its JavaScript matches one of these, for hooks to see it. */
  readonly pausesAt: readonly RegExp[]
}

/** A script that has become JavaScript for the target, and is yet to be analysed. */
export interface Transpiled {
  readonly code: string
  /** First step first. */
  readonly maps: readonly (SourceMap | DeferredMap)[]
  readonly properties: ModuleRecord['properties']
  readonly defersClassLints: boolean
}

export interface Compiled {
  /** Unset if there are errors. */
  readonly record: ModuleRecord | undefined
  /** Set in place of the record where `pausesAt` has matched. */
  readonly paused?: Transpiled
  readonly problems: Report
}

/** The part of a record that differs by loader. */
export type RecordBody = Omit<ModuleRecord, 'loader' | 'sourceBytes' | 'inputMap'>
