import type { Problems } from '../messages/message.ts'
import type { ModuleRecord } from './record.ts'
import type { Settings } from '../options/settings.ts'

/** A module's identity. */
export interface ModuleKey {
  readonly namespace: string
  readonly path: string
  readonly suffix: string
  readonly with: Readonly<Record<string, string>>
}

/** An import that stays an import. */
export interface External {
  readonly external: true
  readonly path: string
  /** The path names a file, and must be made relative to the output. */
  readonly isFile: boolean
  readonly sideEffects: boolean
}

/** A node of the graph. The scanner alone changes it. */
export interface Module {
  readonly external: false
  /** Unique, and the same from any folder: `src/a.ts`, `virtual:env`, `logo.svg?raw`. */
  readonly id: string
  readonly key: ModuleKey
  /** By extension or the nearest `package.json`; `module` brings Node's rule for default imports of CommonJS. */
  moduleType: 'module' | 'commonjs' | undefined
  /** False when its package or a plugin says that the module can go if nothing of it is used. */
  sideEffects: boolean
  /** Unset until it is loaded, and while it fails to compile. */
  record: ModuleRecord | undefined
  /** What each of `record.imports` leads to; unset where that failed, or was not tried for want of `bundle`. */
  targets: readonly (Module | External | undefined)[]
  readonly importers: Set<Module>
  /** The `pluginData` that came with its contents. */
  loadedData: unknown
  problems: Problems
}

/** What an import leads to. */
export type Target = Module | External

export interface LoadedModule extends Module {
  record: ModuleRecord
}

export interface Entry {
  readonly module: Module
  /** The path as the user gave it, which names the output whatever a plugin resolved it to. */
  readonly in: string
  readonly out?: string
}

export const isModule = (target: Module | External | undefined): target is Module => target?.external === false
export const isLoaded = (target: Module | External | undefined): target is LoadedModule =>
  isModule(target) && target.record !== undefined

/** What the static linker is given: a finished scan without errors. */
export interface ModuleGraph {
  readonly entries: readonly Entry[]
  /** The files of the `inject` option, which run before each entry. */
  readonly injected: readonly LoadedModule[]
  /** Every module that the entries reach, dependencies first, in an order that timing does not affect. */
  readonly modules: readonly LoadedModule[]
}

/** Whether its default import of CommonJS is `module.exports`, whatever `__esModule` says. */
export const followsNode = ({ moduleType }: Module, { cjsInterop }: Pick<Settings, 'cjsInterop'>): boolean =>
  moduleType === 'module' && cjsInterop !== 'babel'
