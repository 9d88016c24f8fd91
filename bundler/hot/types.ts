import type { PageMessage, ServerMessage, Version } from '../../client-runtime/protocol.ts'
import type { PluginHost } from '../host/host.ts'
import type { Surroundings } from '../scan/set-up.ts'
import type { Scanner } from '../scan/scanner.ts'
import type { Problems } from '../messages/message.ts'
import type { WatchListener } from '../scan/dependents.ts'
import type { OriginalPosition } from '../text/source-map.ts'
import type { HotGraph } from './graph.ts'
import type { ServerDelivery, ServerUpdate } from '../../client-runtime/definition.ts'
import type { BuildOptions } from '../host/types.ts'

export interface HotOptions extends Pick<Surroundings, 'builtIns' | 'onHookCall' | 'stderr'> {
  /** The path that the app is served under, with a slash at both ends. */
  readonly base: string
  /** The name of the channel's transport, which pages are told. */
  readonly transport: 'sse' | 'ws'
  readonly overlay?: boolean | 'build' | undefined
  /**
   * With the settings and the files that are read, it stands for all that the plugins go by. Where it is given, and
   * there is a cache, a session that finds nothing changed serves the last one's pages ahead of its scan.
   */
  readonly replayKey?: string | undefined
  /** Hears of each path to watch, before it is read. */
  readonly watch?: WatchListener
  /** Gets what every open page must be sent, in order. */
  readonly send?: (message: ServerMessage) => void
  readonly report?: (report: HotReport) => void
}

/** What one round of work came to: the first build, a change of files, or the compilation of a lazy route. */
export interface HotReport {
  readonly cause: 'start' | 'change' | 'request'
  /** The id of the module that a page asked for. */
  readonly requested?: string
  /** Every error that stands now, and the warnings that are new. */
  readonly problems: Problems
  /** The ids of the modules that changed. Empty when no update was sent. */
  readonly changed: readonly string[]
  /** For each changed module, the ids from it up to a boundary. */
  readonly paths: readonly (readonly string[])[]
  /** Set when pages must reload: the ids from a changed module up to an entry. */
  readonly reloadChain: readonly string[] | undefined
  /** Why, if it is for another reason than that nothing on the chain accepts the update. */
  readonly reloadReason?: string
  readonly milliseconds: Readonly<Record<'scan' | 'link' | 'total', number>>
}

export interface HotOutput {
  readonly contents: string | Uint8Array
  /** Names the media type, as `.js` does. */
  readonly extension: string
  /** Its URL carries its hash. */
  readonly immutable: boolean
}

/** The hot linker at work on one app. It knows nothing of HTTP or of watching. */
export interface HotSession {
  readonly version: Version
  readonly host: PluginHost
  /** The graph, for tools that show it. */
  readonly scanner: Scanner
  readonly graph: Pick<HotGraph, 'isEntry' | 'isActive'>
  /**
   * Takes absolute paths of files or folders that changed in any way. Calls during a build make one more build. Before
   * it sends an update, it asks `more` for the paths that have changed meanwhile.
   */
  filesChanged(paths: Iterable<string>, more?: () => Promise<Iterable<string>>): Promise<void>
  /**
   * The output at a decoded path below the base, with no leading slash: `index.html`, `@devsrv/…`. It waits for a
   * build that is under way.
   */
  output(path: string, query?: URLSearchParams): Promise<HotOutput | undefined>
  /** What a browser's window can be given ahead of the first build; `null` for no such output. Unset if it must wait. */
  replayed(path: string, query: URLSearchParams): HotOutput | null | undefined
  /** During the first build, HTML that can be sent ahead of a page, so that the browser starts on its scripts. */
  preludeFor(path: string): Promise<AsyncIterable<string> | undefined>
  /** What a page that has applied `version` must be sent on connecting: `hello`, then what it missed. */
  catchUp(version: Version | undefined): ServerMessage[]
  /** Gives a page's custom event to the plugins. */
  receive(message: Extract<PageMessage, { type: 'custom' }>): Promise<void>
  /** Gives the text of a page that is no entry point to the `onHtml` hooks, in the namespace `template`. */
  renderTemplate(html: string, path: string, url: string): Promise<string>
  /** Starts a second graph with the same plugins. `derive` gets the options as those have left them. */
  addServerSide(derive: (options: BuildOptions) => BuildOptions, options: ServerSessionOptions): ServerSession
  /** Traces a 0-based position in the output at `path` to a source. */
  trace(path: string, line: number, column: number): OriginalPosition | undefined
  close(): Promise<void>
}

export interface ServerSessionOptions extends Pick<HotOptions, 'watch' | 'report'> {
  /** Each module gets its source map, for a debugger. */
  readonly inlinesMaps?: boolean
  /** The next round waits for it. */
  update(update: ServerUpdate): void | Promise<void>
}

/** The hot linker at work for one runner in Node. Build errors are thrown as a `BuildFailure`. */
export interface ServerSession extends Pick<HotSession, 'scanner' | 'filesChanged' | 'close'> {
  /** Makes a module an entry, and gives what the runner lacks of it. */
  enter(specifier: string): Promise<ServerDelivery>
  /** The same for the target of an `import()`. */
  fetch(id: string): Promise<ServerDelivery>
  /** For when another runner takes over. */
  forgetDelivered(): void
  trace(id: string, line: number, column: number): OriginalPosition | undefined
  /** The sheets that the delivered modules import, in their order. */
  styles(): Promise<string>
}
