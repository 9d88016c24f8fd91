// Types for an app's own code. Add "devsrv/client" to "types" in tsconfig.json.

declare namespace Devsrv {
  type Namespace = Record<string, unknown>

  // oxlint-disable-next-line typescript/no-explicit-any -- A module reads back what it wrote itself, as under Vite.
  type Data = Record<string, any>

  interface Update {
    type: 'js-update' | 'css-update'
    path: string
    acceptedPath: string
    timestamp: number
  }

  interface BuildError {
    message: string
    stack: string
    plugin?: string
    id?: string
    loc?: { file: string; line: number; column: number }
    frame?: string
  }

  /** The payload of each event. Declare this interface again to add the events of your plugins. */
  interface Events {
    'vite:beforeUpdate': { type: 'update'; updates: Update[] }
    'vite:afterUpdate': { type: 'update'; updates: Update[] }
    'vite:beforeFullReload': { type: 'full-reload'; path?: string }
    'vite:beforePrune': { type: 'prune'; paths: string[] }
    'vite:invalidate': { path: string; message: string | undefined; firstInvalidatedBy: string }
    'vite:error': { type: 'error'; err: BuildError }
    'vite:ws:connect': object
    'vite:ws:disconnect': object
  }

  type EventName = keyof Events | (string & {})
  type Payload<Name> = Name extends keyof Events ? Events[Name] : unknown

  interface GlobOptions<Eager extends boolean> {
    /** Imports the files at once, rather than giving a function for each. */
    eager?: Eager
    /** Takes this export of each file, rather than all of them. */
    import?: string
    /** Added to each path, as in `?raw` or `?url`. */
    query?: string | Record<string, string | number | boolean>
    /** The folder that relative patterns and the keys start from. */
    base?: string
    /** Takes hidden files and those in `node_modules` too. */
    exhaustive?: boolean
    caseSensitive?: boolean
  }

  interface Glob {
    <Module = unknown>(
      patterns: string | string[],
      options: GlobOptions<true> & { eager: true },
    ): Record<string, Module>
    <Module = unknown>(patterns: string | string[], options?: GlobOptions<false>): Record<string, () => Promise<Module>>
  }

  interface Hot {
    /** The same object for every run of the module. */
    readonly data: Data
    /** The module's id, such as `src/App.tsx`. */
    readonly id: string
    /** The exports of this run of the module. */
    readonly exports: Namespace
    /** Accepts updates of this module. The callback gets the new exports, or nothing if the new code threw. */
    accept<Module = Namespace>(callback?: (module: Module | undefined) => void): void
    /** Accepts updates of a dependency, without running again itself. */
    accept<Module = Namespace>(dependency: string, callback?: (module: Module | undefined) => void): void
    accept(dependencies: readonly string[], callback?: (modules: (Namespace | undefined)[]) => void): void
    /** Accepts updates of this module for these exports. Importers of its other exports run again. */
    acceptExports<Module = Namespace>(
      names: string | readonly string[],
      callback?: (module: Module | undefined) => void,
    ): void
    /** Does nothing. Call `invalidate` to refuse an update. */
    decline(): void
    /** Of the exports named as components are, those that another module calls as functions. */
    calledExports(): string[]
    /** Runs before the module is replaced or pruned. */
    dispose(callback: (data: Data) => unknown): void
    /** Runs when nothing imports the module any more. */
    prune(callback: (data: Data) => unknown): void
    /** Passes an accepted update on to the importers; with `names`, only to those that import one of them. */
    invalidate(message?: string, names?: string[]): void
    on<Name extends EventName>(event: Name, listener: (payload: Payload<Name>) => void): void
    off<Name extends EventName>(event: Name, listener: (payload: Payload<Name>) => void): void
    /** Sends JSON to the plugins that listen with `build.channel.on`. */
    send<Name extends EventName>(event: Name, data?: Payload<Name>): void
  }
}

interface ImportMetaEnv {
  // oxlint-disable-next-line typescript/no-explicit-any -- Code for Vite passes these as strings, with no check.
  readonly [name: string]: any
  readonly BASE_URL: string
  readonly MODE: string
  readonly DEV: boolean
  readonly PROD: boolean
  readonly SSR: boolean
}

interface WindowEventMap {
  'vite:preloadError': Event & { payload: Error }
}

interface ImportMeta {
  /** Unset in a build, and in a worker. */
  readonly hot?: Devsrv.Hot
  readonly env: ImportMetaEnv
  /** The files that match, by their paths. The arguments must be written out. */
  readonly glob: Devsrv.Glob
}

declare module '*.module.css' {
  const classes: Readonly<Record<string, string>>
  export default classes
}

declare module '*.module.scss' {
  const classes: Readonly<Record<string, string>>
  export default classes
}

declare module '*.module.sass' {
  const classes: Readonly<Record<string, string>>
  export default classes
}

declare module '*.module.less' {
  const classes: Readonly<Record<string, string>>
  export default classes
}

declare module '*.css' {}

declare module '*.scss' {}

declare module '*.sass' {}

declare module '*.less' {}

declare module '*.pcss' {}

declare module 'vite/modulepreload-polyfill' {}

declare module '*.apng' {
  const url: string
  export default url
}

declare module '*.avif' {
  const url: string
  export default url
}

declare module '*.bmp' {
  const url: string
  export default url
}

declare module '*.cur' {
  const url: string
  export default url
}

declare module '*.gif' {
  const url: string
  export default url
}

declare module '*.heic' {
  const url: string
  export default url
}

declare module '*.heif' {
  const url: string
  export default url
}

declare module '*.ico' {
  const url: string
  export default url
}

declare module '*.jfif' {
  const url: string
  export default url
}

declare module '*.jpeg' {
  const url: string
  export default url
}

declare module '*.jpg' {
  const url: string
  export default url
}

declare module '*.jxl' {
  const url: string
  export default url
}

declare module '*.pjp' {
  const url: string
  export default url
}

declare module '*.pjpeg' {
  const url: string
  export default url
}

declare module '*.png' {
  const url: string
  export default url
}

declare module '*.tif' {
  const url: string
  export default url
}

declare module '*.tiff' {
  const url: string
  export default url
}

declare module '*.webp' {
  const url: string
  export default url
}

declare module '*.eot' {
  const url: string
  export default url
}

declare module '*.otf' {
  const url: string
  export default url
}

declare module '*.ttc' {
  const url: string
  export default url
}

declare module '*.ttf' {
  const url: string
  export default url
}

declare module '*.woff' {
  const url: string
  export default url
}

declare module '*.woff2' {
  const url: string
  export default url
}

declare module '*.aac' {
  const url: string
  export default url
}

declare module '*.flac' {
  const url: string
  export default url
}

declare module '*.m4a' {
  const url: string
  export default url
}

declare module '*.m4v' {
  const url: string
  export default url
}

declare module '*.mov' {
  const url: string
  export default url
}

declare module '*.mp3' {
  const url: string
  export default url
}

declare module '*.mp4' {
  const url: string
  export default url
}

declare module '*.oga' {
  const url: string
  export default url
}

declare module '*.ogg' {
  const url: string
  export default url
}

declare module '*.ogv' {
  const url: string
  export default url
}

declare module '*.opus' {
  const url: string
  export default url
}

declare module '*.vtt' {
  const url: string
  export default url
}

declare module '*.wav' {
  const url: string
  export default url
}

declare module '*.webm' {
  const url: string
  export default url
}

declare module '*.pdf' {
  const url: string
  export default url
}

declare module '*.webmanifest' {
  const url: string
  export default url
}

declare module '*.txt' {
  const url: string
  export default url
}

declare module '*.svg' {
  /** In a React app. */
  export const ReactComponent: (props: Record<string, unknown>) => null
  const url: string
  export default url
}

declare module '*?url&inline' {
  const url: string
  export default url
}

declare module '*?url&no-inline' {
  const url: string
  export default url
}

declare module '*?url' {
  const url: string
  export default url
}

declare module '*?no-inline' {
  const url: string
  export default url
}

declare module '*?raw' {
  const text: string
  export default text
}

declare module '*?inline' {
  const text: string
  export default text
}

declare module '*.svg?react' {
  export default function Svg(props: Record<string, unknown>): null
}

declare module '*.wasm?init' {
  export default function init(imports?: WebAssembly.Imports): Promise<WebAssembly.Instance>
}

declare module '*?worker' {
  const create: new (options?: { name?: string }) => Worker
  export default create
}

declare module '*?worker&inline' {
  const create: new (options?: { name?: string }) => Worker
  export default create
}

declare module '*?sharedworker' {
  const create: new (options?: { name?: string }) => SharedWorker
  export default create
}

declare module '*?worker&url' {
  const url: string
  export default url
}

declare module '*?sharedworker&url' {
  const url: string
  export default url
}

declare module '*?sharedworker&inline' {
  const create: new (options?: { name?: string }) => SharedWorker
  export default create
}
