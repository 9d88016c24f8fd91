/** Long enough for the browser to have loaded the app, and for the cache to have been written. */
const DELAY_MS = 2000

/**
 * The first scan leaves the heap far larger than edits ever need it. This gives the excess back, once. It is for the
 * command line alone: a program that embeds the server decides about its own heap.
 */
export function settleMemorySoon(): void {
  if (!process.features.inspector) return
  const collect = async (): Promise<void> => {
    // Only this kind of collection shrinks the young generation. The session is in-process and opens no port.
    const session = new (await import('node:inspector')).Session()
    session.connect()
    session.post('HeapProfiler.collectGarbage', () => setImmediate(() => session.disconnect()))
  }
  setTimeout(collect, DELAY_MS).unref()
}
