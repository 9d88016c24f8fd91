import type { Settings } from '../options/settings.ts'
import type { ModuleRecord } from '../records/record.ts'
import type { ScriptLoader } from '../syntax/parse.ts'
import { composeMaps, type SourceMap } from '../text/source-map.ts'
import { mapOfOneStep } from './transpile/oxc.ts'

export interface CompiledModule {
  readonly id: string
  readonly record: Pick<ModuleRecord, 'loader' | 'source' | 'scriptMaps'> & {
    readonly script: { readonly code: string }
  }
}

/** The map from a record's script to its `source`. Unset where the script is the source, or has none to map to. */
export function scriptMapOf({ id, record }: CompiledModule, settings: Settings): SourceMap | undefined {
  const { source, loader, scriptMaps = [] } = record
  const maps = scriptMaps.flatMap(step => {
    if ('mappings' in step) return step
    return mapOfOneStep({ id, source, loader: loader as ScriptLoader, ...step }, settings) ?? []
  })
  return maps.length > 0 ? { ...composeMaps(maps.reverse()), sources: [id], sourcesContent: [source] } : undefined
}
