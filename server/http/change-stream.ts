import type { ServerResponse } from 'node:http'
import type { Message } from '../../bundler/index.ts'
import { type Peer, deliver, openEventStream } from './event-stream.ts'

export interface ServedBuild {
  readonly errors: readonly Message[]
  readonly outputFiles: readonly { readonly path: string; readonly contents: Uint8Array; readonly hash: string }[]
}

const KEEP_ALIVE_MS = 30_000

/** `/esbuild`: the `change` events that live-reload snippets listen for. */
export class ChangeStream {
  readonly #urlOf: (file: string) => string
  readonly #peers = new Set<Peer>()
  #hashes = new Map<string, string>()

  constructor(urlOf: (file: string) => string) {
    this.#urlOf = urlOf
  }

  join(response: ServerResponse): void {
    const peer = openEventStream(response)
    const keepAlive = setInterval(() => deliver(peer, ':\n\n'), KEEP_ALIVE_MS).unref()
    this.#peers.add(peer)
    peer.onClose(() => {
      clearInterval(keepAlive)
      this.#peers.delete(peer)
    })
    peer.write('retry: 500\n')
  }

  /** A failed build has no outputs, which must not look as if all were removed. */
  announce({ errors, outputFiles }: ServedBuild): void {
    if (errors.length > 0) return
    const before = this.#hashes
    const now = (this.#hashes = new Map(outputFiles.map(({ path, hash }) => [this.#urlOf(path), hash])))
    const urls = [...now.keys()].sort()
    const change = {
      added: urls.filter(url => !before.has(url)),
      removed: [...before.keys()].filter(url => !now.has(url)).sort(),
      updated: urls.filter(url => before.has(url) && before.get(url) !== now.get(url)),
    }
    if (Object.values(change).every(list => list.length === 0)) return
    for (const peer of this.#peers) deliver(peer, `event: change\ndata: ${JSON.stringify(change)}\n\n`)
  }
}
