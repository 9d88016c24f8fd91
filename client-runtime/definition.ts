// What the hot linker writes and the registry reads.

/** How a module relates to others. Modules are named by id. */
export interface Shape {
  /** What must run before it, in order. */
  readonly imports?: readonly string[]
  /** For each import, the names that its own code reads; null for all of them. Left out for packages. */
  readonly names?: readonly (readonly string[] | null)[]
  /** Module and name of each import that is named as a component is, but that it calls as a function. */
  readonly called?: readonly (readonly [string, string])[]
  /** What it may `require()`: defined before it runs, and run on demand. */
  readonly requires?: readonly string[]
  /** Exported name, module, and that module's name for it (null for its namespace). */
  readonly reexports?: readonly (readonly [string, string, string | null])[]
  readonly stars?: readonly string[]
  readonly isCommonJs?: boolean
  readonly isAsync?: boolean
  /** Its default import of CommonJS is `module.exports`, whatever `__esModule` says. */
  readonly followsNode?: boolean
  /** `require()` gives its default export. */
  readonly isValue?: boolean
  /** A barrel whose re-exports run only for the importers that ask for them. */
  readonly isPartial?: boolean
  readonly css?: string
}

export type Namespace = Record<string, unknown>
export type Getters = Record<string, () => unknown>

/** What a module's code is given. */
export interface Scope {
  readonly meta: object
  readonly require: (specifier: string) => unknown
  link(importIndex: number): Namespace
  export(getters: Getters): void
  /** Runs the modules and gives the first one's exports. */
  load(...ids: string[]): unknown
  import(id: string): Promise<Namespace>
  /** An `import()` whose address is only known as the code runs. */
  importAddress(address: unknown): Promise<Namespace>
  url(path: string): string
}

/** Its first step declares; its second runs. In between, a module in a cycle can call its hoisted functions. */
export type Body = (this: unknown, scope: Scope) => Generator<void, unknown> | AsyncGenerator<void, unknown>

export interface CommonJsModule {
  exports: unknown
}

export type CommonJsBody = (exports: unknown, module: CommonJsModule) => Body

export type Define = (id: string, shape: Shape, body: Body | CommonJsBody) => void

/** A pack, or the code of an update. */
export type Pack = (define: Define) => void

/** All that a page needs in order to run one module. */
export interface Delivery {
  readonly session: string
  readonly update: number
  /** What to run, in order. Empty while errors keep the module from running. */
  readonly ids: readonly string[]
  readonly packs: readonly Pack[]
  readonly externals: Readonly<Record<string, Namespace>>
}

export interface BootOptions {
  /** The path that the app is served under. */
  readonly base: string
  readonly transport: 'sse' | 'ws'
  /** Which errors are shown in the page. Unset is all. */
  readonly overlay?: boolean | 'build' | undefined
  /** The id of the HTML page or worker that is starting. */
  readonly host?: string
  /** The build has errors, and the page must start afresh when they are gone. */
  readonly isBlocked?: boolean
}

/** A module for a runner in Node. */
export interface ServerModule {
  readonly id: string
  readonly file: string
  readonly suffix: string
  /** The text of a `Pack`. */
  readonly code: string
}

/** What a runner lacks in order to run one module. */
export interface ServerDelivery {
  readonly id: string
  /** What to run, in order. */
  readonly ids: readonly string[]
  readonly modules: readonly ServerModule[]
  /** By id: the path, URL or name that Node is to load. */
  readonly externals: Readonly<Record<string, string>>
}

export interface ServerUpdate extends Pick<ServerDelivery, 'modules' | 'externals'> {
  readonly changed: readonly string[]
  readonly pruned: readonly string[]
  /** The text of the server's stylesheets is new. */
  readonly restyles: boolean
}

/** What `require()` and `import` see of a module that Node has loaded. */
export interface ExternalModule {
  readonly required: unknown
  readonly imported: Namespace
}
