// What reading the config hands to the adapter of Vite's plugins.
import type { Untyped } from '../../bundler/public.ts'

/** A plugin of Vite or of Rollup. Each hook is a function, or `{ handler, order, filter }`. */
export interface VitePlugin {
  name: string
  enforce?: 'pre' | 'post'
  [member: string]: Untyped
}

/** A config as Vite's users write it, or as Vite resolves it. Its fields differ from one version to the next. */
export type ViteConfig = Record<string, Untyped>

export interface ViteProject {
  /**
   * What plugins were given in `configResolved`. Where the project's Vite resolved it, its `plugins` also has Vite's
   * internal ones, which others look for by name, and which must never run.
   */
  readonly config: ViteConfig
  /** The user's plugins that apply to this command, as `enforce` orders them. Their three config hooks have run. */
  readonly plugins: readonly VitePlugin[]
  /** The exports of the project's own `vite`, if that resolved the config. */
  readonly api: ViteConfig | undefined
  /** The major version of the project's Vite; with none installed, the newest whose ways are known. */
  readonly major: number
  /** The `vite.config` that was read. Unset where the plugins stand in a devsrv config, which keeps devsrv's ways. */
  readonly file: string | undefined
  /** Set by the adapter. The stand-in for Vite's last step of a stylesheet calls it. */
  replaceSheet?: (id: string, css: string) => void
}

type Handler = (this: Untyped, ...args: Untyped[]) => Untyped

/** The function of a hook, in either of its forms. */
export const handlerOf = (hook: Untyped): Handler => (typeof hook === 'function' ? hook : hook.handler)

/** The plugins that have a hook, in the order in which it is called. */
export function pluginsWith(hook: string, plugins: readonly VitePlugin[]): VitePlugin[] {
  const rank = (plugin: VitePlugin): number => ({ pre: -1, post: 1 })[plugin[hook].order as string] ?? 0
  return plugins.filter(plugin => plugin[hook]).sort((a, b) => rank(a) - rank(b))
}
