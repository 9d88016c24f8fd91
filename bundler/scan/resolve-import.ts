import { isAbsolute } from 'node:path'
import { matches, type PluginHost } from '../host/host.ts'
import type { OnResolveArgs, OnResolveResult } from '../host/types.ts'
import { problem } from '../messages/message.ts'
import { isInPackage } from '../paths.ts'
import type { External } from '../records/module.ts'
import { OWN_NAMESPACE, OWN_PREFIX } from '../records/record.ts'
import type { Report } from '../records/report.ts'
import { explainMiscased } from '../resolve/explain.ts'
import type { Found, NotFound, Resolver } from '../resolve/resolver.ts'

export interface Resolved extends Found {
  /** Unset leaves it to the file's package. */
  readonly sideEffects?: boolean
  readonly pluginData?: unknown
}

/** Unset when a plugin failed: the report then says why. */
export type Answer = Resolved | (External & { pluginData?: unknown }) | NotFound | undefined

interface Context {
  readonly host: PluginHost
  readonly resolver: Resolver
  /** The names of plugins that are not to be asked. */
  readonly skipped?: readonly string[]
  /** The file that another thread's resolver has found for the import. */
  readonly foreseen?: string
}

/** Asks the plugins, from the one at `first`, then the resolver, and once that has `failed`, the fallback hooks. */
export function resolveImport(
  args: OnResolveArgs,
  context: Context,
  report: Report,
  first = 0,
  failed?: NotFound,
): Answer | Promise<Answer> {
  const { host, resolver, skipped } = context
  if (args.path.startsWith(OWN_PREFIX)) {
    const path = args.path.slice(OWN_PREFIX.length)
    return { external: false, namespace: OWN_NAMESPACE, path, suffix: '', sideEffects: false }
  }
  let at = first
  const hooks = host.onResolve
  while (
    at < hooks.length &&
    (!hooks[at].options.stage !== !failed || !matches(hooks[at].options, args) || skipped?.includes(hooks[at].plugin))
  )
    at++
  if (at < hooks.length) {
    const hook = hooks[at]
    const goOn = (result: OnResolveResult | undefined): Answer | Promise<Answer> => {
      const answer = result && report.errors.length === 0 ? answerIn(result, args, hook.plugin, report) : undefined
      return answer || report.errors.length > 0 ? answer : resolveImport(args, context, report, at + 1, failed)
    }
    const result = host.call(hook, { ...args, with: { ...args.with } }, report)
    return result instanceof Promise ? result.then(goOn) : goOn(result)
  }
  if (failed) return failed
  if (context.foreseen) return { external: false, namespace: 'file', path: context.foreseen, suffix: '' }
  const answer = resolver.resolve(args.path, args.resolveDir, args.kind, args.importer)
  if ('reason' in answer) return resolveImport(args, context, report, 0, answer)
  if ('isMiscased' in answer && !isInPackage(args.importer))
    report.warnings.push(explainMiscased(args.path, answer, resolver))
  return answer
}

function answerIn(result: OnResolveResult, args: OnResolveArgs, pluginName: string, report: Report): Answer {
  const fault = faultIn(result)
  if (fault)
    return void report.errors.push({ ...problem('plugin-result', `"onResolve" returned ${fault}`), pluginName })
  const { path, external, sideEffects, namespace, suffix = '', pluginData } = result
  if (external) {
    const isFile = namespace === 'file' && isAbsolute(path ?? '')
    return { external, path: (path || args.path) + suffix, isFile, sideEffects: sideEffects ?? true, pluginData }
  }
  if (path) return { external: false, namespace: namespace || 'file', path, suffix, sideEffects, pluginData }
  if (suffix || namespace) {
    const text = `"onResolve" returned a "${suffix ? 'suffix' : 'namespace'}", which has no effect without a "path"`
    report.warnings.push({ ...problem('plugin-result', text), pluginName })
  }
  return undefined
}

function faultIn({ path, external, namespace, suffix }: OnResolveResult): string | undefined {
  if (suffix && !/^[?#]/.test(suffix)) return `the suffix "${suffix}", which must start with "?" or "#"`
  if (!path || external || (namespace || 'file') !== 'file' || isAbsolute(path)) return undefined
  return `the path "${path}", which must be absolute unless it comes with a "namespace"`
}
