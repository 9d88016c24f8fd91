import type { LoadedModule } from '../../records/module.ts'
import type { ModuleRecord } from '../../records/record.ts'
import { propertyAccess } from '../../text/identifiers.ts'
import type { Analysis } from '../graph/order.ts'
import type { Binding, Outside, Unit } from '../graph/unit.ts'
import type { Links } from '../output/links.ts'
import type { OutputNamer } from '../output/namer.ts'
import type { Output, OutputImport } from '../output/output.ts'
import type { Chunk, Layout } from '../split/chunk.ts'
import type { ModuleText } from './piece.ts'
import type { Scope } from './scope.ts'
import type { SpliceJob } from './splice.ts'
import type { Edit } from '../../text/edits.ts'

/** Every decision about a program short of its text: what stays, in which chunk and order, and under which name. */
export interface Arrangement extends Analysis {
  readonly layout: Layout
  readonly scopes: ReadonlyMap<Chunk, Scope>
}

/** A record's last text, which a rebuild reuses if the module is to be spliced in the same way. */
export type LastTexts = WeakMap<ModuleRecord, { scope: Scope; job: SpliceJob; text: ModuleText }>

/** What the chunks of one program share while they are written. */
export interface ProgramContext extends Arrangement {
  readonly namer: OutputNamer
  readonly files: ReadonlyMap<Chunk, Output>
  /** The stylesheets that must apply before a root's file runs. */
  readonly styles: ReadonlyMap<Chunk, readonly Output[]>
  /** For a root that is linked by hand, the one stylesheet to link with it. */
  readonly cssBundles: ReadonlyMap<Chunk, Output>
  readonly lastTexts: LastTexts
  /** What `findMoves` gave. */
  readonly marks: ReadonlyMap<Unit, readonly Edit[]>
  /** The output whose URL a `file` or `url` module exports. */
  outputBehind(module: LoadedModule): Output | undefined
}

export interface ChunkContext extends ProgramContext {
  readonly chunk: Chunk
  readonly scope: Scope
  readonly links: Links
}

export const fileOf = ({ files }: ProgramContext, chunk: Chunk): Output => files.get(chunk) as Output

export const wrapperName = (unit: Unit, { scope, binder }: ChunkContext): string =>
  scope.nameOf(binder.variables.wrapperOf(unit))

export const namespaceName = (unit: Unit, { scope, binder }: ChunkContext): string =>
  scope.nameOf(binder.variables.namespaceOf(unit))

export function spell({ variable, property, constant = '' }: Binding, { scope }: ChunkContext): string {
  return variable ? scope.nameOf(variable) + (property === undefined ? '' : propertyAccess(property)) : constant
}

/** The string by which the chunk names a module outside the bundle. */
export function specifierOf(outside: Outside, kind: OutputImport['kind'], { namer, links }: ChunkContext): string {
  if (outside.copy) return JSON.stringify(links.importPath(namer.assetOf(outside.copy), kind) + outside.copy.key.suffix)
  return JSON.stringify(links.external(outside.isFile ? links.relativePath(outside.path) : outside.path, kind))
}
