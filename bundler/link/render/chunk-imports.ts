import type { BridgeUnit, Outside, Unit, Variable } from '../graph/unit.ts'
import { isNativeImport } from '../graph/units.ts'
import { NAMESPACE } from '../graph/variables.ts'
import type { Chunk } from '../split/chunk.ts'
import { evaluationOrder } from '../split/wrap.ts'
import { fileOf, specifierOf, type ChunkContext } from './context.ts'
import { attributesOf, nameOrString } from './entry.ts'

/** For each chunk, the name under which it exports each variable that other chunks use. */
export type SharedNames = ReadonlyMap<Chunk, ReadonlyMap<Variable, string>>

const LETTERS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ'
const shortName = (number: number): string =>
  LETTERS[number % LETTERS.length] + (number < LETTERS.length ? '' : Math.floor(number / LETTERS.length).toString(36))

/** The variables that a chunk uses and another declares. */
function foreignVariables({ scope, layout, chunk, program }: ChunkContext): Variable[] {
  return [...scope.names.keys()].filter(
    ({ owner }) => !isNativeImport(owner, program) && layout.chunkOf.get(owner) !== chunk,
  )
}

/** `ownExports` are the names that each chunk exports for its root. */
export function nameSharedVariables(
  contexts: readonly ChunkContext[],
  ownExports: readonly ReadonlyMap<string, string>[],
): SharedNames {
  const wanted = new Set(contexts.length > 1 ? contexts.flatMap(foreignVariables) : [])
  return new Map(
    contexts.map(({ chunk, scope, program, layout }, index) => {
      const names = new Map<Variable, string>()
      const taken = new Set(ownExports[index].keys())
      let count = 0
      for (const [variable, local] of wanted.size > 0 ? scope.names : []) {
        if (!wanted.has(variable) || layout.chunkOf.get(variable.owner) !== chunk) continue
        let name = program.settings.minifyIdentifiers ? shortName(count++) : local
        while (taken.has(name)) name = shortName(count++)
        taken.add(name)
        names.set(variable, name)
      }
      return [chunk, names]
    }),
  )
}

const alias = (from: string, to: string): string => (from === to ? from : `${from} as ${to}`)

/** For each chunk, those whose variables it uses, in the order that its `import` statements would name them. */
export function findSources(contexts: readonly ChunkContext[]): (chunk: Chunk) => readonly Chunk[] {
  const sources = new Map<Chunk, Chunk[]>()
  for (const context of contexts.length > 1 ? contexts : []) {
    const owners = foreignVariables(context).map(({ owner }) => context.layout.chunkOf.get(owner) as Chunk)
    sources.set(context.chunk, [...new Set(owners)])
  }
  return chunk => sources.get(chunk) ?? []
}

/** `first` are the chunks to import before any other, whether or not it uses their variables. */
export function renderImports(context: ChunkContext, shared: SharedNames, first: readonly Chunk[]): string {
  const { scope, layout, links, program } = context
  if (program.format !== 'esm') return ''
  const clauses = new Map<Chunk, string[]>(first.map(imported => [imported, []]))
  for (const variable of layout.chunks.length > 1 ? foreignVariables(context) : []) {
    const source = layout.chunkOf.get(variable.owner) as Chunk
    const clause = alias(shared.get(source)?.get(variable) ?? '', scope.nameOf(variable))
    if (!clauses.get(source)?.push(clause)) clauses.set(source, [clause])
  }
  const chunkImports = [...clauses].map(([source, names]) => {
    const path = JSON.stringify(links.importPath(fileOf(context, source), 'import-statement'))
    return `import ${names.length > 0 ? `{ ${names.join(', ')} } from ` : ''}${path};\n`
  })
  return [...externalsOf(context).map(bridge => renderExternal(bridge, context)), ...chunkImports].join('')
}

/** The external modules that the chunk's code uses or waits for, and for a root those that no other file brings. */
function externalsOf({
  chunk,
  scope,
  layout,
  files,
  program,
  order,
}: ChunkContext): (BridgeUnit & { source: Outside })[] {
  if (!program.units.some(unit => isNativeImport(unit, program))) return []
  const sequence = chunk.root ? evaluationOrder(chunk.root, order) : chunk.units
  const isHere = (unit: Unit): boolean =>
    layout.chunkOf.get(unit) === chunk || !files.has(layout.chunkOf.get(unit) as Chunk)
  const wanted = new Set([...sequence, ...chunk.units].filter(isHere).flatMap(order.needsOf))
  for (const { owner } of scope.names.keys()) wanted.add(owner)
  return [...new Set([...sequence.filter(unit => wanted.has(unit)), ...wanted])].filter(unit =>
    isNativeImport(unit, program),
  )
}

function renderExternal(bridge: BridgeUnit & { source: Outside }, context: ChunkContext): string {
  const { scope, chunk, binder, order } = context
  const named: string[] = []
  let leading: string[] = []
  let namespace: string | undefined
  for (const [key, variable] of binder.variables.madeFor(bridge)) {
    const local = scope.names.get(variable)
    if (local === undefined) continue
    if (key === NAMESPACE) namespace = `* as ${local}`
    else if (key === '.default') leading = [local]
    else named.push(alias(nameOrString(key.slice(1)), local))
  }
  const clauses = [named.length > 0 ? `{ ${named.join(', ')} }` : undefined, namespace].filter(
    clause => clause !== undefined,
  )
  const lists =
    clauses.length > 0 ? clauses.map((clause, index) => (index === 0 ? [...leading, clause] : [clause])) : [leading]
  const isReExported = chunk.root && binder.starsOf(chunk.root.unit).bridges.includes(bridge)
  if (lists[0].length === 0 && isReExported && bridge === order.needsOf(chunk.root.unit).at(-1)) return ''
  const from = `${specifierOf(bridge.source, 'import-statement', context)}${attributesOf(bridge.source, context)}`
  return lists.map(list => `import ${list.length > 0 ? `${list.join(', ')} from ` : ''}${from};\n`).join('')
}

export function renderExportList(exports: ReadonlyMap<string, string>): string {
  const clauses = [...exports].map(([name, local]) => `  ${alias(local, nameOrString(name))}`)
  return clauses.length > 0 ? `export {\n${clauses.join(',\n')}\n};\n` : ''
}
