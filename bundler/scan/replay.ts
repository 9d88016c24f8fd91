import { compile } from '../compile/compile.ts'
import type { PluginHost } from '../host/host.ts'
import type { Message } from '../messages/message.ts'
import type { Module } from '../records/module.ts'
import { INJECTED_PREFIX, type ModuleRecord } from '../records/record.ts'
import { emptyReport } from '../records/report.ts'
import { loadContents } from './load.ts'
import { resolveImport } from './resolve-import.ts'
import type { Scanner } from './scanner.ts'
import { argsFor } from './targets.ts'
import { transformContents } from './transform.ts'
import { decodeText } from '../text/decode.ts'

export interface Replay {
  /** What the disk gave, if no plugin loaded the module. */
  readonly read: string | Uint8Array | undefined
  readonly record: ModuleRecord | undefined
  readonly errors: readonly Message[]
}

/** Does a module's work again through the hooks of `host`, for those who trace it. The graph is left as it is. */
export async function replayModule(module: Module, scanner: Scanner, host: PluginHost): Promise<Replay> {
  const { settings, resolver } = scanner
  const report = emptyReport()
  const loaded = await loadContents(module, scanner.pluginDataOf(module), { host, settings }, report)
  const read = loaded?.isFromDisk ? loaded.contents : undefined
  const input = loaded && (await transformContents(module.key, loaded, 'source', host, report))
  if (!input || report.errors.length > 0) return { read, record: undefined, errors: report.errors }

  const compileInput = scanner.compileInputOf(module, input)
  const first = await compile(compileInput, settings)
  const { paused } = first
  let { record, problems } = first
  if (paused) {
    const { contents } = await transformContents(
      module.key,
      { ...input, contents: paused.code },
      'compiled',
      host,
      report,
    )
    if (report.errors.length > 0) return { read, record, errors: report.errors }
    ;({ record, problems } = await compile(compileInput, settings, { ...paused, code: decodeText(contents) }))
  }
  for (const request of host.onResolve.length > 0 ? (record?.imports ?? []) : []) {
    if (request.specifier.startsWith(INJECTED_PREFIX)) continue
    const args = argsFor({ ...module, loadedData: input.pluginData }, request, input.resolveDir)
    await resolveImport(args, { host, resolver }, emptyReport())
  }
  return { read, record, errors: problems.errors }
}
