/** What is known of one file of a build. Files go by their paths below the output folder, modules by full ids. */
export interface OutputInfo {
  readonly path: string
  /** `other` is a source map, a list of licenses, or what a plugin emitted. */
  readonly kind: 'script' | 'style' | 'page' | 'asset' | 'other'
  /** What `[name]` stood for. */
  readonly name: string
  /** The module that it stands for: an entry, the target of an `import()`, or an asset's file. */
  readonly source: string | undefined
  /** For the first script of a page, that page. */
  readonly page?: string | undefined
  readonly isEntry: boolean
  /** The length of the text that each module gave, before minifying. */
  readonly modules: Readonly<Record<string, number>>
  /** Outputs and external modules. */
  readonly imports: readonly string[]
  readonly lazyImports: readonly string[]
  /** The stylesheets that must apply with a script, in cascade order. */
  readonly styles: readonly string[]
  /** The other files whose URLs it holds. */
  readonly assets: readonly string[]
  readonly exports: readonly string[]
}

export interface BundleFile extends OutputInfo {
  readonly contents: string | Uint8Array
}

export const plainFileInfo = (path: string): OutputInfo => ({
  path,
  kind: 'other',
  name: path,
  source: undefined,
  isEntry: false,
  modules: {},
  imports: [],
  lazyImports: [],
  styles: [],
  assets: [],
  exports: [],
})
