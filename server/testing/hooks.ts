// Each function calls the hooks of one kind through the real host, with no build around them.
import { dirname, resolve } from 'node:path'
import { composeMaps, emptyReport, failure, loaderFor, matches, transformContents } from '../../bundler/index.ts'
import type { Builder, Hook, HookFilter, Loader, Message, PluginHost, Report, SourceMap } from '../../bundler/index.ts'
import type { OnLoadArgs, OnLoadResult, OnResolveArgs, OnResolveResult } from '../../bundler/index.ts'

export interface TransformedText {
  readonly contents: string | Uint8Array
  readonly loader: Loader | undefined
  /** From the last result to the first text. Unset if no hook gave a map. */
  readonly map: SourceMap | undefined
  readonly warnings: readonly Message[]
}

export function callResolve(
  { host, settings: { root } }: Builder,
  path: string,
  given: Partial<OnResolveArgs>,
): Promise<OnResolveResult | undefined> {
  const { namespace = 'file', kind = 'import-statement', pluginData } = given
  const importer = given.importer && namespace === 'file' ? resolve(root, given.importer) : (given.importer ?? '')
  const resolveDir = resolve(root, given.resolveDir ?? (namespace === 'file' ? dirname(importer) : ''))
  const args = { path, importer, namespace, resolveDir, kind, pluginData, with: given.with ?? {} }
  return firstAnswer(host, host.onResolve, args, result => Boolean(result.path || result.external))
}

export function callLoad(
  builder: Builder,
  path: string,
  given: Partial<OnLoadArgs>,
): Promise<OnLoadResult | undefined> {
  const { host } = builder
  return firstAnswer(host, host.onLoad, loadArgs(builder, path, given), result => result.contents !== undefined)
}

export async function callTransform(
  builder: Builder,
  path: string,
  contents: string,
  { stage = 'source', ...given }: Partial<OnLoadArgs> & { stage?: 'source' | 'compiled' },
): Promise<TransformedText> {
  const { pluginData, ...key } = loadArgs(builder, path, given)
  const loaded = { contents, loader: loaderFor(key, builder.settings), resolveDir: '', pluginData }
  const report = emptyReport()
  const { maps, ...result } = await transformContents(key, loaded, stage, builder.host, report)
  throwIfFailed(report)
  const map = maps.length > 0 ? composeMaps(maps.toReversed()) : undefined
  return { contents: result.contents, loader: result.loader, map, warnings: report.warnings }
}

function loadArgs({ settings }: Builder, path: string, given: Partial<OnLoadArgs>): OnLoadArgs {
  const { namespace = 'file', suffix = '', pluginData } = given
  const full = namespace === 'file' ? resolve(settings.root, path) : path
  return { path: full, namespace, suffix, pluginData, with: given.with ?? {} }
}

async function firstAnswer<Args extends { path: string; namespace: string }, Result>(
  host: PluginHost,
  hooks: readonly Hook<HookFilter, Args, Result>[],
  args: Args,
  isAnswer: (result: Result) => boolean,
): Promise<Result | undefined> {
  const report = emptyReport()
  for (const hook of hooks) {
    const result = matches(hook.options, args) ? await host.call(hook, args, report) : undefined
    throwIfFailed(report)
    if (result && isAnswer(result)) return result
  }
  return undefined
}

function throwIfFailed(report: Report): void {
  if (report.errors.length > 0) throw failure(report, 'The hook')
}
