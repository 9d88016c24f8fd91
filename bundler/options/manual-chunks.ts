/** A module of the graph as plugins and `manualChunks` see it, in the shape that Rollup gave it. */
export interface ModuleInfo {
  /** Its full id: the absolute path, or `namespace:path`, and then its suffix. */
  readonly id: string
  readonly isEntry: boolean
  /** As compiled; null until then. */
  readonly code: string | null
  readonly exports: readonly string[]
  readonly importedIds: readonly string[]
  readonly dynamicallyImportedIds: readonly string[]
  readonly importers: readonly string[]
  readonly dynamicImporters: readonly string[]
  readonly moduleSideEffects: boolean
}

export interface GraphInfo {
  getModuleInfo(id: string): ModuleInfo | null
  getModuleIds(): IterableIterator<string>
}

/** Names the chunk of a module, or leaves the choice to the linker. */
export type ChunkChooser = (id: string, graph: GraphInfo) => string | null | undefined | void
