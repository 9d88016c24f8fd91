// What the server tells the inspector's page. All text in it is plain.

export interface PackageInfo {
  readonly name: string
  /** `app` holds the project's own files, and `virtual` what no file holds. */
  readonly kind: 'app' | 'package' | 'virtual'
  readonly version?: string
  /** What the ids of its modules start with. */
  readonly folder: string
  /** A package of the same name is in the bundle from another folder. */
  readonly isDuplicate: boolean
}

export interface ModuleInfo {
  readonly id: string
  /** An index into `Graph.packages`. */
  readonly package: number
  /** Unset while it fails to compile. */
  readonly loader?: string
  /** Compiled under `start`; in the outputs after a build. */
  readonly bytes: number
  /** Indexes into `Graph.modules`, each with the way that it is imported. */
  readonly imports: readonly (readonly [index: number, how: string])[]
}

export interface Graph {
  readonly modules: readonly ModuleInfo[]
  readonly packages: readonly PackageInfo[]
  /** Indexes into `modules`. */
  readonly entries: readonly number[]
}

export interface HookTime {
  readonly plugin: string
  readonly hook: string
  readonly calls: number
  readonly milliseconds: number
  /** What the slowest call was for. */
  readonly slowest: { readonly subject: string; readonly milliseconds: number }
}

export interface Update {
  readonly number: number
  /** Since the epoch, in milliseconds. */
  readonly time: number
  readonly kind: 'start' | 'lazy' | 'hot' | 'reload' | 'error' | 'fixed'
  readonly warnings?: readonly string[]
  /** The first of the files that it is about, and how many there are. */
  readonly files: readonly string[]
  readonly fileCount: number
  /** From a changed module to its boundary; for a reload, to where the search for one ended. */
  readonly paths: readonly (readonly string[])[]
  /** Why pages reloaded, or the errors that held the update back. */
  readonly reasons: readonly string[]
  /** Milliseconds by stage, in order. */
  readonly stages: Readonly<Record<string, number>>
  /** Known only if the inspector was open. */
  readonly hooks?: readonly HookTime[]
}

/** The event that an open page is sent on connecting, and after each change. */
export interface Activity {
  /** Newest first. */
  readonly updates: readonly Update[]
  /** Since the inspector was opened. */
  readonly hooks: readonly HookTime[]
}

export interface ScanTimes {
  readonly modules: number
  readonly milliseconds: number
  readonly hooks: readonly HookTime[]
}

/** A module's code at one point of its way through the plugins. */
export interface Step {
  /** A plugin's name; unset for devsrv's own work. */
  readonly plugin?: string
  readonly action: string
  /** Unset when the contents are not text. */
  readonly code?: string
  readonly isCut: boolean
  readonly milliseconds?: number
}

export interface Steps {
  readonly steps: readonly Step[]
  readonly errors: readonly string[]
}

/** What a page starts with. One with `build` stands alone; any other asks the server. */
export interface Seed {
  readonly project: string
  readonly build?: { readonly graph: Graph; readonly hooks: readonly HookTime[] }
}
