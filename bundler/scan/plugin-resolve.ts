import { resolve } from 'node:path'
import type { PluginHost } from '../host/host.ts'
import type { ResolveOptions, ResolveResult } from '../host/types.ts'
import type { Settings } from '../options/settings.ts'
import { emptyReport } from '../records/report.ts'
import { explainUnresolved } from '../resolve/explain.ts'
import type { Resolver } from '../resolve/resolver.ts'
import { resolveImport, type Answer } from './resolve-import.ts'

interface Context {
  readonly host: PluginHost
  readonly resolver: Resolver
  readonly settings: Settings
  hasSideEffects(key: { namespace: string; path: string }): boolean
}

/** `build.resolve()`: resolves as an import would, and adds nothing to the graph. */
export class PluginResolver {
  readonly #context: Context
  /** For each import that is being resolved, the plugins that have asked to be left out. */
  readonly #skipping = new Map<string, string[]>()

  constructor(context: Context) {
    this.#context = context
  }

  async resolve(path: string, options: ResolveOptions): Promise<ResolveResult> {
    const { skipSelf, pluginName = '', importer = '' } = options
    const key = `${path}\0${importer}`
    const skipped = this.#skipping.get(key) ?? []
    if (!skipSelf) return resolveForPlugin(path, options, this.#context, [...skipped])
    skipped.push(pluginName)
    this.#skipping.set(key, skipped)
    try {
      return await resolveForPlugin(path, options, this.#context, [...skipped])
    } finally {
      skipped.splice(skipped.indexOf(pluginName), 1)
      if (skipped.length === 0) this.#skipping.delete(key)
    }
  }
}

async function resolveForPlugin(
  path: string,
  options: ResolveOptions,
  context: Context,
  skipped: readonly string[],
): Promise<ResolveResult> {
  const { kind, importer = '', importerSuffix, namespace = '', pluginData, pluginName = '' } = options
  if (!kind) throw new Error('build.resolve() needs a "kind", such as "import-statement"')
  const resolveDir = options.resolveDir ? resolve(context.settings.root, options.resolveDir) : ''
  const report = emptyReport()
  const answer: Answer = options.folder
    ? context.resolver.resolveFolder(path, resolveDir)
    : await resolveImport(
        {
          path,
          importer,
          namespace,
          resolveDir,
          kind,
          pluginData,
          with: options.with ?? {},
          ...(importerSuffix && { importerSuffix }),
        },
        { host: context.host, resolver: context.resolver, skipped },
        report,
      )
  const { errors, warnings } = report
  const nothing = {
    errors,
    warnings,
    path: '',
    external: false,
    sideEffects: false,
    namespace: '',
    suffix: '',
    pluginData: undefined,
  }
  if (!answer) return nothing
  if ('reason' in answer) {
    errors.push({
      ...explainUnresolved({ specifier: path, folder: resolveDir, kind }, answer, context.resolver),
      pluginName,
    })
    return nothing
  }
  const common = { ...nothing, path: answer.path, pluginData: answer.pluginData }
  if (answer.external) return { ...common, external: true, sideEffects: answer.sideEffects }
  return {
    ...common,
    namespace: answer.namespace,
    suffix: answer.suffix,
    sideEffects: answer.sideEffects ?? context.hasSideEffects(answer),
  }
}
