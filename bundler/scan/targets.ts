import type { PluginHost } from '../host/host.ts'
import type { OnResolveArgs } from '../host/types.ts'
import type { Settings } from '../options/settings.ts'
import type { LoadedModule, Module, ModuleKey, Target } from '../records/module.ts'
import { INJECTED_PREFIX, type ImportRecord } from '../records/record.ts'
import { emptyReport, isEmptyReport, type Report } from '../records/report.ts'
import { explainUnresolved } from '../resolve/explain.ts'
import type { Resolver } from '../resolve/resolver.ts'
import { excused, excuseFor, type ImportSite } from './leniency.ts'
import { resolveImport, type Answer, type Resolved } from './resolve-import.ts'
import { extend } from '../extend.ts'
import type { ForeseenPaths } from './thread.ts'

/** Unset where an import leads nowhere. */
export type FoundTarget = Target | undefined

/** The graph that the targets belong to. */
export interface TargetOwner {
  readonly host: PluginHost
  readonly resolver: Resolver
  readonly settings: Settings
  readonly injected: readonly LoadedModule[]
  /** Gives the module for an answer, new or known. */
  adopt(answer: Resolved, attributes: ModuleKey['with']): Module
}

export interface Targets {
  /** One for each import. */
  readonly targets: readonly FoundTarget[]
  /** Of the imports that have something to tell. */
  readonly reports: readonly (readonly [ImportRecord, Report])[]
}

export const NO_ATTRIBUTES = Object.freeze({})

/** Resolves a module's imports, each distinct request once. `known` has targets that still hold, by `requestKey`. */
export function findTargets(
  module: LoadedModule,
  resolveDir: string,
  known: Map<string, FoundTarget | Promise<FoundTarget>>,
  owner: TargetOwner,
  foreseen?: ForeseenPaths,
): Targets | Promise<Targets> {
  const reports: [ImportRecord, Report][] = []
  let spare = emptyReport()
  let isPending = false
  const found = module.record.imports.map((record, index) => {
    if (record.specifier.startsWith(INJECTED_PREFIX))
      return owner.injected[Number(record.specifier.slice(INJECTED_PREFIX.length))]
    const key = requestKey(record)
    let target = known.get(key)
    if (target) return target
    known.set(
      key,
      (target = findTarget(argsFor(module, record, resolveDir), spare, owner, { module, record }, foreseen?.[index])),
    )
    isPending ||= target instanceof Promise
    if (target instanceof Promise || spare.isVolatile || !isEmptyReport(spare)) {
      reports.push([record, spare])
      spare = emptyReport()
    }
    return target
  })
  return isPending
    ? Promise.all(found).then(targets => ({ targets, reports }))
    : { targets: found as FoundTarget[], reports }
}

/** It gives a promise only if a plugin does, for most of a scan's imports are answered at once. */
export function findTarget(
  args: OnResolveArgs,
  report: Report,
  owner: TargetOwner,
  site?: ImportSite,
  foreseen?: string,
): FoundTarget | Promise<FoundTarget> {
  const answer = resolveImport(
    args,
    foreseen ? { host: owner.host, resolver: owner.resolver, foreseen } : owner,
    report,
  )
  return answer instanceof Promise
    ? answer.then(later => targetOf(later, args, report, owner, site))
    : targetOf(answer, args, report, owner, site)
}

function targetOf(
  answer: Answer,
  args: OnResolveArgs,
  report: Report,
  owner: TargetOwner,
  site?: ImportSite,
): FoundTarget {
  if (!answer) return undefined
  if (!('reason' in answer)) return answer.external ? answer : owner.adopt(answer, args.with)
  if (site?.record.optional || args.kind === 'require-resolve') return undefined
  const { resolver, settings } = owner
  const message = explainUnresolved(
    { specifier: args.path, folder: args.resolveDir, kind: args.kind },
    answer,
    resolver,
  )
  if (settings.lenientImports && args.kind === 'url-token' && site && !site.record.reference)
    return void report.warnings.push({
      ...message,
      notes: [{ text: 'The URL is left as it is.', location: null }, ...message.notes],
    })
  const excuse = site && settings.lenientImports ? excuseFor(site, args.resolveDir, resolver) : undefined
  if (excuse?.isHarmless) report.warnings.push(excused(message))
  else report.errors.push(message)
  return excuse && owner.adopt(excuse.standIn, NO_ATTRIBUTES)
}

export function argsFor({ key, loadedData }: Module, record: ImportRecord, resolveDir: string): OnResolveArgs {
  const args = {
    path: record.specifier,
    importer: key.path,
    namespace: key.namespace,
    resolveDir,
    kind: record.kind,
    pluginData: loadedData,
    with: record.with ?? NO_ATTRIBUTES,
  }
  return key.suffix ? extend(args, { importerSuffix: key.suffix }) : args
}

export function requestKey({ kind, specifier, optional, with: attributes }: ImportRecord): string {
  if (kind === 'import-statement' && !optional && !attributes) return specifier
  return `\0${kind} ${optional ?? false} ${attributes ? JSON.stringify(attributes) : ''} ${specifier}`
}
