import { randomUUID } from 'node:crypto'
import type { Frame, ServerMessage, Version } from '../../client-runtime/protocol.ts'
import { type Peer, deliver } from '../http/event-stream.ts'

const HEARTBEAT_MS = 2000

/** The open pages. It numbers what they are sent, so that tabs that share a stream can tell when they miss some. */
export class Hub {
  readonly #server = randomUUID()
  readonly #peers = new Map<Peer, number>()
  readonly #heartbeat = setInterval(() => this.#sendAll([]), HEARTBEAT_MS).unref()
  #connections = 0
  #sequence = 0
  /** The sequence number of the last change that the hot session cannot replay. */
  #lastUnversioned = 0

  /** The query says what the page has seen. */
  join(peer: Peer, query: URLSearchParams, catchUp: (version: Version | undefined) => ServerMessage[]): void {
    const session = query.get('session')
    const messages = catchUp(session === null ? undefined : { session, update: Number(query.get('update')) })
    const isStale = query.get('server') === this.#server && Number(query.get('sequence')) < this.#lastUnversioned
    const connection = ++this.#connections
    this.#peers.set(peer, connection)
    peer.onClose(() => this.#peers.delete(peer))
    peer.write(this.#frame(connection, JSON.stringify(isStale ? [...messages, { type: 'reload' }] : messages)))
  }

  broadcast(message: ServerMessage): void {
    this.#sequence++
    this.#sendAll([message])
  }

  /** For a change outside the module graph: a page that misses it reloads. */
  broadcastUnversioned(message: ServerMessage): void {
    this.broadcast(message)
    this.#lastUnversioned = this.#sequence
  }

  close(): void {
    clearInterval(this.#heartbeat)
    for (const peer of this.#peers.keys()) peer.drop()
  }

  #sendAll(messages: readonly ServerMessage[]): void {
    if (this.#peers.size === 0) return
    const json = JSON.stringify(messages)
    for (const [peer, connection] of this.#peers) deliver(peer, this.#frame(connection, json))
  }

  /** The messages come as JSON, made once for all pages. */
  #frame(connection: number, messages: string): string {
    const head: Omit<Frame, 'messages'> = { server: this.#server, connection, sequence: this.#sequence }
    return `${JSON.stringify(head).slice(0, -1)},"messages":${messages}}`
  }
}
