import type { ScriptUnit, Unit } from '../graph/unit.ts'

/** Where a program can start: an entry, or with `splitting` the target of an `import()`. */
export interface Root {
  readonly unit: ScriptUnit
  readonly isEntry: boolean
  /** What it runs, in order: the injected files, then its unit. */
  readonly starts: readonly Unit[]
  /** All that it loads at once. */
  readonly reach: ReadonlySet<Unit>
  /** What is sure to have been loaded by the time that it is. */
  loaded: ReadonlySet<Unit>
  /** The file that stands for it. */
  readonly chunk: Chunk
  /** The other chunks that its file imports, in the order that they run. */
  imports: readonly Chunk[]
}

/** One thing that happens as a chunk runs: a module's code, or a call of its wrapper. */
export interface Step {
  readonly unit: Unit
  /** The unit that asked for it, which for code that is not wrapped is the unit itself. */
  readonly cause: Unit
}

export interface Chunk {
  root: Root | undefined
  units: Unit[]
  steps: Step[]
}

export interface Layout {
  readonly roots: readonly Root[]
  readonly chunks: readonly Chunk[]
  readonly chunkOf: ReadonlyMap<Unit, Chunk>
}

export const newChunk = (units: Unit[] = []): Chunk => ({ root: undefined, units, steps: [] })
