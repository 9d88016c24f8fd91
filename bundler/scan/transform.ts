import { matches, type PluginHost } from '../host/host.ts'
import type { OnTransformOptions } from '../host/types.ts'
import type { Transformed, Loaded } from '../records/contents.ts'
import type { ModuleKey } from '../records/module.ts'
import type { Report } from '../records/report.ts'
import { decodeText } from '../text/decode.ts'
import { parseMap, type SourceMap } from '../text/source-map.ts'

const ANYTHING = /(?:)/

/** For each hook of the `compiled` stage that wants a module, what its code must match. */
export function latePatterns(key: ModuleKey, host: PluginHost): RegExp[] {
  const wanting = host.onTransform.filter(({ options }) => options.stage === 'compiled' && matches(options, key))
  return wanting.map(({ options }) => options.contains ?? ANYTHING)
}

/** Runs the `onTransform` hooks of one stage, each on what the one before gave. */
export async function transformContents(
  key: ModuleKey,
  loaded: Loaded,
  stage: NonNullable<OnTransformOptions['stage']>,
  host: PluginHost,
  report: Report,
): Promise<Transformed> {
  let { contents, loader } = loaded
  const { resolveDir, isFromDisk, pluginData, references } = loaded
  const maps: SourceMap[] = loaded.map ? [loaded.map] : []
  let isRepeatable = true
  for (const hook of host.onTransform) {
    if ((hook.options.stage ?? 'source') !== stage || !matches(hook.options, key)) continue
    const text = decodeText(contents)
    if (hook.options.contains && text.search(hook.options.contains) < 0) continue
    isRepeatable &&= hook.options.cacheKey !== undefined
    const { namespace, path, suffix } = key
    const args = { namespace, path, suffix, with: key.with, pluginData, contents: text, loader }
    const result = await host.call(hook, args, report)
    if (report.errors.length > 0) break
    contents = result?.contents ?? (typeof contents === 'string' ? text : contents)
    loader = result?.loader ?? loader
    if (result?.map) maps.push(completeMap(result.map, key.path, text))
  }
  return { contents, loader, resolveDir, isFromDisk, pluginData, references, maps, isRepeatable }
}

/** A hook's map leads to the text that the hook was given, which libraries such as magic-string leave out. */
function completeMap(given: SourceMap | string, path: string, text: string): SourceMap {
  const map = parseMap(given)
  if (map.sources.length > 1 || map.sourcesContent?.[0]) return map
  return { ...map, sources: [map.sources[0] || path], sourcesContent: [text] }
}
