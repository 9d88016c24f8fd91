import type { Outline } from '../../records/outline.ts'
import type { ImportCall, Reexport } from '../../records/script.ts'
import { indexAt } from '../../analyze/statements.ts'
import type { LoadedModule } from '../../records/module.ts'

/** Indexes over a record, built once however often it is linked. */
export interface Facts {
  /** Its own exports: the index of a name, or what it exports from elsewhere. */
  readonly exports: ReadonlyMap<string, number | Reexport>
  /** By the index of the statement. */
  readonly importCalls: ReadonlyMap<number, readonly ImportCall[]>
}

export function outlineOf({ id, record }: LoadedModule): Outline {
  const { outline } = record.script
  if (!outline) throw new Error(`${id} was not analysed for the static linker`)
  return outline
}

const NO_CALLS: Facts['importCalls'] = new Map()
/** With no more exports than this, searching the names for each is faster than indexing them. */
const FEW_EXPORTS = 4

export function readFacts(module: LoadedModule): Facts {
  const { localExports, reexports, importCalls } = module.record.script
  const { names, statements } = outlineOf(module)
  const indexes = localExports.length > FEW_EXPORTS ? new Map<string, number>() : undefined
  if (indexes) names.forEach(({ name }, index) => indexes.set(name, index))
  const exports = new Map<string, number | Reexport>()
  localExports.forEach(({ name, local }) => {
    const index = indexes ? (indexes.get(local) ?? -1) : names.findLastIndex(other => other.name === local)
    if (index >= 0) exports.set(name, index)
  })
  reexports.forEach(reexport => exports.set(reexport.name, reexport))
  if (importCalls.length === 0) return { exports, importCalls: NO_CALLS }
  const byStatement = new Map<number, ImportCall[]>()
  for (const call of importCalls) {
    const index = indexAt(statements, call.start)
    if (!byStatement.get(index)?.push(call)) byStatement.set(index, [call])
  }
  return { exports, importCalls: byStatement }
}

/** `button` for `src/button/index.ts`. */
export function identifierFor(path: string): string {
  const parts = path.replace(/[?#].*| with \{.*/s, '').split(/[\\/]/)
  const stem = parts[parts.length - 1].replace(/\.[^.]*$/, '')
  const words = (stem === 'index' && parts.length > 1 ? parts[parts.length - 2] : stem).match(/[a-z\d]+/gi) ?? [
    'module',
  ]
  return words.join('_').slice(0, 40).replace(/^\d/, '_$&')
}
