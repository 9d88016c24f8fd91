// Under `lenientImports`: which imports that lead nowhere may be left to fail at run time.
import { isBuiltin } from 'node:module'
import type { Node } from 'oxc-parser'
import { standInPath } from '../compile/stand-ins.ts'
import type { Message } from '../messages/message.ts'
import { isInPackage } from '../paths.ts'
import { isLoaded, type LoadedModule, type Module } from '../records/module.ts'
import { OWN_NAMESPACE, type ImportRecord } from '../records/record.ts'
import { packageNameOf } from '../resolve/externals.ts'
import type { Resolver } from '../resolve/resolver.ts'
import { treeOf, walk } from '../syntax/tree.ts'
import type { Path } from '../syntax/usage.ts'
import { isScriptImport } from './plan.ts'
import type { Resolved } from './resolve-import.ts'

/** One import of one module. */
export interface ImportSite {
  readonly module: LoadedModule
  readonly record: ImportRecord
}

export interface Excuse {
  readonly standIn: Resolved
  /** Off, it is an error all the same, unless the importer itself may never run. */
  readonly isHarmless: boolean
}

const MAY_BE_SKIPPED =
  /Function(Declaration|Expression)$|^(IfStatement|ConditionalExpression|LogicalExpression|SwitchCase|CatchClause)$/

/** Unset for an import that is an error wherever it stands, such as one of a misspelt file of the app's. */
export function excuseFor(site: ImportSite, folder: string, resolver: Resolver): Excuse | undefined {
  const { specifier, kind, weak } = site.record
  if (weak || kind === 'composes-from' || !isScriptImport(site.record)) return undefined
  const isForeign = isInPackage(site.module.key.path)
  const isOfNode = isBuiltin(specifier)
  const scope = folder ? resolver.packages.scopeOf(folder) : undefined
  const isOptional = scope?.optional.includes(packageNameOf(specifier)) ?? false
  // A linked package is no more the app's own than an installed one.
  const isExpected = isOfNode ? isForeign : isOptional && scope?.folder !== resolver.root
  const isHarmless = isExpected || ((isForeign || isOfNode || isOptional) && isGuarded(site))
  if (!isHarmless && !isOfNode) return undefined
  // Packages take Node's modules at their top for functions that browsers never call.
  const isLazy = kind === 'import-statement' || (isOfNode && kind === 'require-call')
  const path = standInPath(isLazy ? 'lazy' : 'fatal', specifier)
  return { standIn: { external: false, namespace: OWN_NAMESPACE, path, suffix: '', sideEffects: !isLazy }, isHarmless }
}

/** The same message, for when it is only a warning. */
export function excused(message: Message): Message {
  const note = { text: 'The app works until it uses this import, which then throws.', location: null }
  return { ...message, notes: [note, ...message.notes] }
}

/** Whether some entry point leads to the module with no guarded import on the way. */
export function surelyRuns(start: Module): boolean {
  const reached = new Set([start])
  for (const target of reached) {
    if (target.importers.size === 0) return true
    for (const module of [...target.importers].filter(isLoaded)) {
      const records = module.record.imports.filter((_, index) => module.targets[index] === target)
      if (records.some(record => !record.weak && !isGuarded({ module, record }))) reached.add(module)
    }
  }
  return false
}

/** A call in a function or a branch. Few imports fail, so records do not hold this, and the code is parsed again. */
function isGuarded({ module, record }: ImportSite): boolean {
  if (record.reference || (record.kind !== 'require-call' && record.kind !== 'dynamic-import')) return false
  let found = false
  const look = ({ start, end }: Node, path: Path): void => {
    if (start > record.start || end < record.end) return
    for (let at = path.parent; at; at = at.parent) found ||= MAY_BE_SKIPPED.test(at.node.type)
  }
  walk(treeOf(module.record.script.code), { CallExpression: look, ImportExpression: look })
  return found
}
