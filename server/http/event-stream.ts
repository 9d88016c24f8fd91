import type { ServerResponse } from 'node:http'

/** One open connection to a page. */
export interface Peer {
  /** How many bytes the page has yet to read. */
  backlog(): number
  write(text: string): void
  drop(): void
  onClose(listener: () => void): void
}

const MAX_BACKLOG_BYTES = 8 << 20

/** Drops a page that has stopped reading. It catches up when it connects again. */
export function deliver(peer: Peer, text: string): void {
  if (peer.backlog() > MAX_BACKLOG_BYTES) peer.drop()
  else peer.write(text)
}

export function openEventStream(response: ServerResponse): Peer {
  // The last two headers ask reverse proxies neither to compress nor to buffer.
  response.writeHead(200, {
    'content-type': 'text/event-stream',
    'cache-control': 'no-cache, no-transform',
    'x-accel-buffering': 'no',
  })
  return {
    backlog: () => response.writableLength,
    write(text) {
      // Left alone, Node sends it once all pending promises have run.
      response.cork()
      response.write(text)
      response.uncork()
    },
    drop: () => void response.destroy(),
    onClose(listener) {
      if (response.socket?.destroyed ?? true) listener()
      else response.once('close', listener)
    },
  }
}
