// A record travels to another thread and to the disk without its source, which the receiver has.
import type { ModuleRecord } from '../records/record.ts'

/** Stands for code that is its own source. No script can be this text. */
const SAME_AS_SOURCE = '\0'

/** A stylesheet's source may have been decoded by its `@charset`, so it stays. */
export function withoutSource(record: ModuleRecord): ModuleRecord {
  if (record.style) return record
  const { script, source } = record
  return { ...record, source: '', script: script.code === source ? { ...script, code: SAME_AS_SOURCE } : script }
}

export function withSource(record: ModuleRecord, source: string): ModuleRecord {
  if (record.style) return record
  const { script } = record
  return { ...record, source, script: script.code === SAME_AS_SOURCE ? { ...script, code: source } : script }
}
