import type { Outline } from '../../records/outline.ts'
import type { ImportCall, Reexport } from '../../records/script.ts'
import { indexAt } from '../../analyze/statements.ts'
import type { LoadedModule } from '../../records/module.ts'

/** Indexes over a record, built once however often it is linked. */
export interface Facts {
  /** A stem for the names of the variables that the linker makes for it. */
  readonly name: string
  /** Its own exports: the index of a name, or what it exports from elsewhere. */
  readonly exports: ReadonlyMap<string, number | Reexport>
  readonly innerNames: ReadonlySet<string>
  /** By the index of the statement. */
  readonly importCalls: ReadonlyMap<number, readonly ImportCall[]>
}

export type FactsOf = (module: LoadedModule) => Facts

export function outlineOf({ id, record }: LoadedModule): Outline {
  const { outline } = record.script
  if (!outline) throw new Error(`${id} was not analysed for the static linker`)
  return outline
}

export function readFacts(module: LoadedModule): Facts {
  const {
    id,
    key,
    record: { script },
  } = module
  const outline = outlineOf(module)
  const indexes = new Map(outline.names.map(({ name }, index) => [name, index]))
  const exports = new Map<string, number | Reexport>()
  for (const { name, local } of script.localExports) {
    const index = indexes.get(local)
    if (index !== undefined) exports.set(name, index)
  }
  for (const reexport of script.reexports) exports.set(reexport.name, reexport)
  const importCalls = new Map<number, ImportCall[]>()
  for (const call of script.importCalls) {
    const index = indexAt(outline.statements, call.start)
    if (!importCalls.get(index)?.push(call)) importCalls.set(index, [call])
  }
  return {
    name: identifierFor(key.namespace === 'file' ? id : key.path),
    exports,
    innerNames: new Set(outline.innerNames),
    importCalls,
  }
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
