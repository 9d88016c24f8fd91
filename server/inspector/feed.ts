import type { ServerResponse } from 'node:http'
import type { PluginHost } from '../../bundler/index.ts'
import type { Activity, HookTime, Update } from '../../client-runtime/inspector/data.ts'
import { deliver, openEventStream, type Peer } from '../http/event-stream.ts'
import type { UpdateHistory } from './history.ts'
import { HookTimes } from './hook-times.ts'

const RETRY_MS = 500

/** Traces hooks and tells pages what happens, from when the first connects until the last has gone. */
export class Feed {
  readonly #peers = new Set<Peer>()
  readonly #history: UpdateHistory
  readonly #host: PluginHost
  readonly #sinceOpened: HookTimes
  readonly #sinceLastRound: HookTimes
  /** By the number of the update. */
  readonly #hooksOf = new Map<number, readonly HookTime[]>()
  #stopTracing: (() => void) | undefined

  constructor(history: UpdateHistory, host: PluginHost) {
    this.#history = history
    this.#host = host
    this.#sinceOpened = new HookTimes(host.root)
    this.#sinceLastRound = new HookTimes(host.root)
  }

  join(response: ServerResponse): void {
    const peer = openEventStream(response)
    if (this.#peers.add(peer).size === 1) this.#start()
    peer.write(`retry: ${RETRY_MS}\n${this.#event()}`)
    peer.onClose(() => {
      this.#peers.delete(peer)
      if (this.#peers.size === 0) this.#stop()
    })
  }

  close(): void {
    for (const peer of this.#peers) peer.drop()
  }

  #start(): void {
    this.#history.listener = update => this.#onRoundEnd(update)
    this.#stopTracing = this.#host.trace(call => {
      this.#sinceOpened.add(call)
      // These answer a page, between rounds.
      if (call.hook !== 'onHtml' && call.hook !== 'onPageEvent') this.#sinceLastRound.add(call)
    })
  }

  #stop(): void {
    this.#history.listener = undefined
    this.#stopTracing?.()
    this.#sinceOpened.take()
    this.#sinceLastRound.take()
    this.#hooksOf.clear()
  }

  #onRoundEnd(update: Update | undefined): void {
    const hooks = this.#sinceLastRound.take()
    if (update) this.#hooksOf.set(update.number, hooks)
    const oldest = this.#history.updates.at(-1)?.number ?? 0
    for (const number of this.#hooksOf.keys()) if (number < oldest) this.#hooksOf.delete(number)
    const event = this.#event()
    for (const peer of this.#peers) deliver(peer, event)
  }

  #event(): string {
    const updates = this.#history.updates.map(update => ({ ...update, hooks: this.#hooksOf.get(update.number) }))
    const activity: Activity = { updates, hooks: this.#sinceOpened.list() }
    return `data: ${JSON.stringify(activity)}\n\n`
  }
}
