import type { LoadedModule } from '../../records/module.ts'
import { propertyAccess } from '../../text/identifiers.ts'
import type { Binder } from '../graph/bind.ts'
import type { Binding, Outside, Unit } from '../graph/unit.ts'
import type { Program } from '../graph/units.ts'
import type { Output } from '../output/output.ts'
import type { Outputs } from '../output/outputs.ts'
import type { Chunk, Layout, Root } from '../split/chunk.ts'
import type { Scope } from './scope.ts'

/** What the chunks of one program share while they are written. */
export interface Bundle {
  readonly program: Program
  readonly binder: Binder
  readonly layout: Layout
  readonly scopes: ReadonlyMap<Chunk, Scope>
  readonly outputs: Outputs
  readonly files: ReadonlyMap<Chunk, Output>
  readonly rootOf: ReadonlyMap<Unit, Root>
  /** The stylesheets that must apply before a lazy root runs. */
  readonly lazyStyles: ReadonlyMap<Root, readonly Output[]>
  /** The output whose URL a `file` or `url` module exports. */
  outputBehind(module: LoadedModule): Output | undefined
}

export interface ChunkContext extends Bundle {
  readonly chunk: Chunk
  readonly file: Output
  readonly scope: Scope
}

export const fileOf = ({ files }: Bundle, chunk: Chunk): Output => files.get(chunk) as Output

export function spell({ variable, property, constant = '' }: Binding, { scope }: ChunkContext): string {
  return variable ? scope.nameOf(variable) + (property === undefined ? '' : propertyAccess(property)) : constant
}

/** The string by which the chunk names a module outside the bundle. */
export function specifierOf(
  outside: Outside,
  kind: Output['imports'][number]['kind'],
  { outputs, file }: ChunkContext,
): string {
  if (outside.copy)
    return JSON.stringify(outputs.importPath(file, outputs.assetOf(outside.copy), kind) + outside.copy.key.suffix)
  const path = outside.isFile ? outputs.relativePath(file, outside.path) : outside.path
  file.imports.push({ target: path, kind })
  return JSON.stringify(path)
}
