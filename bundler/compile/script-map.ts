import type { Settings } from '../options/settings.ts'
import type { ModuleRecord } from '../scan/record.ts'
import { composeMaps, type SourceMap } from '../text/source-map.ts'
import { transpileSync, type ScriptLoader } from './transpile.ts'

export interface CompiledModule {
  readonly id: string
  readonly record: Pick<ModuleRecord, 'loader' | 'source' | 'script' | 'scriptMaps'>
}

/** The map from a record's script to its `source`. Unset where the script is the source, or has none to map to. */
export function scriptMapOf({ id, record }: CompiledModule, settings: Settings): SourceMap | undefined {
  const { source, loader, scriptMaps = [] } = record
  const maps = scriptMaps.flatMap(step => {
    if ('mappings' in step) return step
    return transpileSync({ id, source, loader: loader as ScriptLoader, ...step, sourcemap: true }, settings).map ?? []
  })
  return maps.length > 0 ? { ...composeMaps(maps.reverse()), sources: [id], sourcesContent: [source] } : undefined
}
