// How the command line tunes V8 and the native libraries. A program that embeds devsrv decides these things for itself.
import { setFlagsFromString } from 'node:v8'

/** V8 complains of a flag that it does not know, so each is set only for the versions that are known to have it. */
const V8_MAJOR = parseInt(process.versions.v8)

/** Long enough for the browser to have loaded the app, and for the cache to have been written. */
const SETTLE_DELAY_MS = 2000

/** For each version: the flags that devsrv runs with, and what they are otherwise. */
const FLAGS: Readonly<Record<number, readonly [tuned: string, usual: string] | undefined>> = {
  11: ['--interrupt-budget=1500000', '--interrupt-budget=67584'],
  12: [
    '--invocation-count-for-turbofan=20000 --no-turbo-inlining',
    '--invocation-count-for-turbofan=3000 --turbo-inlining',
  ],
  13: ['--invocation-count-for-turbofan=50000', '--invocation-count-for-turbofan=3000'],
}

/**
 * V8 optimises a function after little use, on threads that compete with ours and the browser's. A scan runs much
 * code briefly, so most of that never pays: it is a third of a build's work.
 */
export function optimiseLater(): void {
  const flags = FLAGS[V8_MAJOR]
  if (flags) setFlagsFromString(flags[0])
}

/** Node can use the compiled code of its own modules only while the flags are as they were. */
export function withUsualFlags<Result>(load: () => Result): Result {
  const flags = FLAGS[V8_MAJOR]
  if (flags) setFlagsFromString(flags[1])
  try {
    return load()
  } finally {
    optimiseLater()
  }
}

/** oxc's allocator asks Linux for huge pages. Each is cleared whole, which in a virtual machine can double the minifier's time. */
export function avoidHugePages(): void {
  process.env.MIMALLOC_ALLOW_THP ??= '0'
}

/** The first scan leaves the heap far larger than edits ever need it. This gives the excess back, for good. */
export function settleMemorySoon(): void {
  if (!process.features.inspector) return
  const collect = async (): Promise<void> => {
    if (V8_MAJOR <= 12) setFlagsFromString('--semi-space-growth-factor=1')
    // Only this kind of collection shrinks the young generation. The session is in-process and opens no port.
    const session = new (await import('node:inspector')).Session()
    session.connect()
    session.post('HeapProfiler.collectGarbage', () => setImmediate(() => session.disconnect()))
  }
  setTimeout(collect, SETTLE_DELAY_MS).unref()
}
