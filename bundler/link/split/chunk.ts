import type { Analysis } from '../graph/order.ts'
import { isScript, type ScriptUnit, type Unit } from '../graph/unit.ts'
import { isNativeImport } from '../graph/units.ts'

/** Where a program can start: an entry, or with `splitting` the target of an `import()`. */
export interface Root {
  readonly unit: ScriptUnit
  readonly isEntry: boolean
  /** What it runs, in order: the injected files, then its unit. */
  readonly starts: readonly Unit[]
  /** All that it loads at once. */
  readonly reach: ReadonlySet<Unit>
  /** What is sure to have been loaded by the time that it is. */
  readonly loaded: ReadonlySet<Unit>
}

/** One thing that happens as a chunk runs: a module's code, or a call of its wrapper. */
export interface Step {
  readonly unit: Unit
  /** The unit that asked for it, which for code that is not wrapped is the unit itself. */
  readonly cause: Unit
}

export interface Chunk {
  /** Set for the file that stands for a root. */
  readonly root?: Root
  /** What `manualChunks` calls it. */
  readonly name?: string
  readonly units: readonly Unit[]
}

export interface RootChunk extends Chunk {
  readonly root: Root
}

/** Which file each unit goes to. */
export interface Assignment {
  readonly chunks: readonly Chunk[]
  readonly chunkOf: ReadonlyMap<Unit, Chunk>
  /** By the root's unit. */
  readonly rootChunks: ReadonlyMap<Unit, RootChunk>
  /** The chunks that a file imports for their effect, in the order that they run. */
  readonly imports: ReadonlyMap<Chunk, readonly Chunk[]>
}

/** How each unit comes to run. */
export interface Schedule {
  readonly steps: ReadonlyMap<Chunk, readonly Step[]>
  /** These run when their wrapper is called, not where they stand. */
  readonly wrapped: ReadonlySet<Unit>
}

export interface Layout extends Assignment, Schedule {}

export const isRootChunk = (chunk: Chunk): chunk is RootChunk => chunk.root !== undefined

export function indexChunks(chunks: readonly Chunk[]): Omit<Assignment, 'imports'> {
  const chunkOf = new Map<Unit, Chunk>()
  for (const chunk of chunks) for (const unit of chunk.units) chunkOf.set(unit, chunk)
  return { chunks, chunkOf, rootChunks: new Map(chunks.filter(isRootChunk).map(chunk => [chunk.root.unit, chunk])) }
}

export function hasCode(unit: Unit, { program, live }: Analysis, wrapped: ReadonlySet<Unit>): boolean {
  if (!isScript(unit)) return live.includes(unit) && !isNativeImport(unit, program)
  return (
    wrapped.has(unit) || unit.kind === 'cjs' || live.of(unit).statements.includes(1) || live.viewsOf(unit).length > 0
  )
}
