import { existsSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { isInside, type HotSession, type ServerSession, type ServerSessionOptions } from '../../bundler/index.ts'
import type { Namespace, ServerUpdate } from '../../client-runtime/definition.ts'
import { forServer } from '../app/server-options.ts'
import type { ResolvedConfig } from '../config/index.ts'
import { Runner, type Source } from '../runner/runner.ts'

export const sourceOf = (session: ServerSession): Source => ({
  enter: specifier => session.enter(specifier),
  fetch: id => session.fetch(id),
  trace(id, line, column) {
    const origin = session.trace(id, line, column)
    return origin && { ...origin, file: resolve(session.scanner.settings.root, origin.source.replace(/\?.*/, '')) }
  },
})

interface Listeners extends Pick<ServerSessionOptions, 'watch' | 'report'> {
  updated(update: ServerUpdate): void
}

/** The server's side of an app under `start`: a second graph with the same plugins, which runs in this process. */
export class ServerSide {
  readonly session: ServerSession
  readonly #root: string
  readonly #runner: Runner

  constructor(client: HotSession, config: ResolvedConfig, { updated, ...listeners }: Listeners) {
    this.#root = config.root
    this.session = client.addServerSide(options => forServer(options, config), {
      ...listeners,
      update: update => {
        this.#runner.outdate(update)
        updated(update)
      },
    })
    this.#runner = new Runner(sourceOf(this.session))
  }

  /** Takes a path from the root, as a URL has it, or whatever an import may name. */
  import(url: string): Promise<Namespace> {
    const inRoot = join(this.#root, url)
    return this.#runner.import((!isInside(this.#root, url) && existsSync(inRoot)) || url[0] === '.' ? inRoot : url)
  }

  close(): Promise<void> {
    this.#runner.close()
    return this.session.close()
  }
}
