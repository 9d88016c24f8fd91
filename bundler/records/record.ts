import type { CompilerOptions } from '../options/tsconfig.ts'
import type { Loader } from '../options/types.ts'
import type { Span } from '../text/edits.ts'
import type { SourceMap } from '../text/source-map.ts'
import type { ImportKind, Reference } from './requests.ts'
import type { Script } from './script.ts'
import type { Style } from './style.ts'

/** One request for another module. Its span is in `script.code`, or in `source` for a style or a page. */
export interface ImportRecord extends Span {
  readonly specifier: string
  readonly kind: ImportKind
  readonly with?: Readonly<Record<string, string>>
  /** Stands in a `try` or has a `.catch()`, so a failure to resolve is left for run time. */
  readonly optional?: boolean
  /** Only named, as by `import.meta.hot.accept()`: resolved, never loaded on this account. */
  readonly weak?: boolean
  /** The target is an output of its own, and the importer gets its URL. */
  readonly reference?: Reference['as']
}

/** Stands for the compiler's map, which is made by compiling again if someone asks for it. */
export interface DeferredMap {
  readonly compilerOptions: CompilerOptions
}

/**
 * All that the linkers know of one module's contents. It is plain data that never changes and holds no syntax tree,
 * so it can be cached, and anything derived from it can be kept for as long as it is.
 */
export interface ModuleRecord {
  readonly loader: Loader
  /** The text that was compiled: the file's, or what plugins made of it. Empty for binary loaders. */
  readonly source: string
  readonly sourceBytes: number
  /** From `source` to the files that a plugin or an earlier tool made it from. */
  readonly inputMap?: SourceMap
  readonly imports: readonly ImportRecord[]
  /** What a script gets by importing the module. Every loader has one. */
  readonly script: Script
  /** What `scriptMapOf` needs: the maps of the steps from `source` to `script.code`, first step first. */
  readonly scriptMaps?: readonly (SourceMap | DeferredMap)[]
  /** The constant members of the enums that it declares at its top level, by the enum's local name. */
  readonly enums?: Readonly<Record<string, Readonly<Record<string, string | number>>>>
  /** For `mangleProps`: how often each property name is used. Those that are not to be mangled count 0. */
  readonly properties?: Readonly<Record<string, number>>
  /** `require()` gives the default export, as for JSON, text and assets. */
  readonly isValue?: boolean
  readonly style?: Style
  /** The file to emit, for the `file` and `copy` loaders. */
  readonly asset?: Uint8Array
}

/**
 * The free variable that the script of a `file` or `url` module exports. Only a linker knows the URL, so it replaces
 * this with that of the asset, or of the one reference.
 */
export const URL_PLACEHOLDER = '__devsrv_url__'

/** With an index after it, the specifier of that file of the `inject` option. */
export const INJECTED_PREFIX = 'devsrv-inject:'

/** The modules that compiled code imports from devsrv itself, such as lowering helpers. No plugin sees them. */
export const OWN_NAMESPACE = 'devsrv-own'
export const OWN_PREFIX = `${OWN_NAMESPACE}:`
