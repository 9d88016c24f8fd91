import { isAbsolute } from 'node:path'
import { matches, type PluginHost, type Report } from '../host/host.ts'
import type { OnResolveArgs, OnResolveResult } from '../host/types.ts'
import { problem } from '../messages/message.ts'
import { isInPackage } from '../paths.ts'
import { explainMiscased } from '../resolve/explain.ts'
import type { Found, NotFound, Resolver } from '../resolve/resolver.ts'
import type { External } from './module.ts'
import { OWN_NAMESPACE, OWN_PREFIX } from './record.ts'

export interface Resolved extends Found {
  /** Unset leaves it to the file's package. */
  readonly sideEffects?: boolean
  readonly pluginData?: unknown
}

/** Asks the plugins, then the resolver. Gives nothing when a plugin failed: `report` then says why. */
export async function resolveImport(
  args: OnResolveArgs,
  { host, resolver }: { host: PluginHost; resolver: Resolver },
  report: Report,
): Promise<Resolved | (External & { pluginData?: unknown }) | NotFound | undefined> {
  if (args.path.startsWith(OWN_PREFIX)) {
    return {
      external: false,
      namespace: OWN_NAMESPACE,
      path: args.path.slice(OWN_PREFIX.length),
      suffix: '',
      sideEffects: false,
    }
  }
  for (const hook of host.onResolve) {
    if (!matches(hook.options, args)) continue
    const result = await host.call(hook, { ...args, with: { ...args.with } }, report)
    if (report.errors.length > 0) return undefined
    if (!result) continue
    const fault = faultIn(result)
    if (fault) {
      report.errors.push({ ...problem('plugin-result', `"onResolve" returned ${fault}`), pluginName: hook.plugin })
      return undefined
    }
    const { path, external, sideEffects, namespace, suffix = '', pluginData } = result
    if (external)
      return {
        external,
        path: (path || args.path) + suffix,
        isFile: namespace === 'file' && isAbsolute(path ?? ''),
        sideEffects: sideEffects ?? true,
        pluginData,
      }
    if (path) return { external: false, namespace: namespace || 'file', path, suffix, sideEffects, pluginData }
    if (suffix || namespace) {
      const text = `"onResolve" returned a "${suffix ? 'suffix' : 'namespace'}", which has no effect without a "path"`
      report.warnings.push({ ...problem('plugin-result', text), pluginName: hook.plugin })
    }
  }
  const answer = resolver.resolve(args.path, args.resolveDir, args.kind)
  if ('isMiscased' in answer && !isInPackage(args.importer))
    report.warnings.push(explainMiscased(args.path, answer, resolver))
  return answer
}

function faultIn({ path, external, namespace, suffix }: OnResolveResult): string | undefined {
  if (suffix && !/^[?#]/.test(suffix)) return `the suffix "${suffix}", which must start with "?" or "#"`
  if (!path || external || (namespace || 'file') !== 'file' || isAbsolute(path)) return undefined
  return `the path "${path}", which must be absolute unless it comes with a "namespace"`
}
