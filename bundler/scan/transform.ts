import { matches, type PluginHost, type Report } from '../host/host.ts'
import type { OnTransformOptions } from '../host/types.ts'
import { decodeText } from '../text/decode.ts'
import type { SourceMap } from '../text/source-map.ts'
import type { Loaded } from './load.ts'
import type { ModuleKey } from './module.ts'

export interface Transformed extends Loaded {
  /** First step first. */
  readonly maps: readonly SourceMap[]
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
  const maps: SourceMap[] = []
  for (const hook of host.onTransform) {
    if ((hook.options.stage ?? 'source') !== stage || !matches(hook.options, key)) continue
    const text = decodeText(contents)
    const result = await host.call(hook, { ...key, pluginData: loaded.pluginData, contents: text, loader }, report)
    if (report.errors.length > 0) break
    contents = result?.contents ?? (typeof contents === 'string' ? text : contents)
    loader = result?.loader ?? loader
    if (result?.map) maps.push(typeof result.map === 'string' ? (JSON.parse(result.map) as SourceMap) : result.map)
  }
  return { ...loaded, contents, loader, maps }
}
