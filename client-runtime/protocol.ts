/** Every URL of the dev server's own is below this, after the base. */
export const RUNTIME_PATH = '@devsrv/'

/** Below `RUNTIME_PATH`: the sheets of all that the server's side has run, for a page that it rendered. */
export const SERVER_STYLES = 'server-styles.css'

/** An error as the overlay shows it. All of it is plain text. */
export interface PageError {
  readonly text: string
  readonly plugin?: string
  /** `column` is 0-based, and like `length` counts UTF-16 units of `lineText`. */
  readonly location?: { file: string; line: number; column: number; length: number; lineText: string }
  /** The lines around the location's. */
  readonly around?: { readonly above: readonly string[]; readonly below: readonly string[] }
  readonly notes: readonly string[]
  /** For an error at run time. */
  readonly frames?: readonly { readonly text: string; readonly isInPackage: boolean }[]
  /** On the last of a list that was cut short, how many more there are. */
  readonly omitted?: number
}

/** Which build a page runs. A server that has restarted has another `session`. */
export interface Version {
  readonly session: string
  /** The number of the last update. */
  readonly update: number
}

export interface UpdateMessage {
  readonly type: 'update'
  /** One more than the update before. */
  readonly update: number
  /** The modules to run again. */
  readonly changed: readonly string[]
  /** A function that defines the changed and the new modules. Empty when only styles changed. */
  readonly code: string
  /** Where the same code is served as a module, for pages that may not `eval`. */
  readonly url: string
  /** New text for stylesheets that scripts import, by module id. */
  readonly styles: Readonly<Record<string, string>>
  /** The paths of linked stylesheets to fetch again. */
  readonly links: readonly string[]
  /** The modules that nothing imports any more. */
  readonly pruned: readonly string[]
  /** A page reloads if it is, or has run, one of these modules. */
  readonly reload: readonly string[]
  /** The server has found no boundary either, and has said so. */
  readonly expectsReload: boolean
}

export type ServerMessage =
  /** First on every connection. */
  | ({ readonly type: 'hello' } & Version)
  | UpdateMessage
  /** The build's errors, all of them: an empty list clears the overlay. */
  | { readonly type: 'errors'; readonly errors: readonly PageError[] }
  /** All the errors of types. They hold nothing back. */
  | { readonly type: 'type-errors'; readonly errors: readonly PageError[] }
  | { readonly type: 'reload' }
  /** Stylesheets in `public/` changed. A page swaps them if it links them all, and otherwise reloads. */
  | { readonly type: 'links'; readonly links: readonly string[] }
  | { readonly type: 'custom'; readonly event: string; readonly data: unknown }

export type PageMessage =
  | { readonly type: 'custom'; readonly event: string; readonly data: unknown }
  /** At run time nothing accepted an update. The chain goes from the changed module to an entry. */
  | { readonly type: 'reloading'; readonly chain: readonly string[]; readonly reason?: string }
  | { readonly type: 'uncaught'; readonly message: string; readonly stack: string }

/** What the channel carries to a page, over either transport. A frame without messages is a heartbeat. */
export interface Frame {
  /** Tells one run of the server from the next. */
  readonly server: string
  /** The number of the connection: a later one has a higher number. */
  readonly connection: number
  /** How many broadcasts the server has made, this one included. */
  readonly sequence: number
  /** On a connection's first frame, what that page has missed. Afterwards, a broadcast. */
  readonly messages: readonly ServerMessage[]
}
