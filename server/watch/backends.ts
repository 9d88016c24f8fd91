import { watch } from 'node:fs'
import { join } from 'node:path'
import type * as Chokidar from 'chokidar'
import { lazyLibrary } from '../../bundler/index.ts'

/** `mayBeFolder` is false when only a file's contents changed. */
export type OnEvent = (path: string, mayBeFolder: boolean) => void
export type StopWatching = () => void

/** Where the system watches a whole tree with one handle. */
export const HAS_TREE_WATCH = process.platform === 'darwin' || process.platform === 'win32'
/** File systems round their times, some to two seconds. */
export const CLOCK_SLACK_MS = 2000

const chokidar = lazyLibrary<typeof Chokidar>('chokidar')

/** One handle for a folder, whatever it holds. It is at work when this returns, so nothing read later is missed. */
export function watchNatively(folder: string, recursive: boolean, onEvent: OnEvent): StopWatching {
  const watcher = watch(folder, { recursive }, (event, name) =>
    onEvent(name ? join(folder, name) : folder, event === 'rename' || !name),
  )
  watcher.on('error', () => onEvent(folder, true))
  return () => watcher.close()
}

export function watchByPolling(folder: string, interval: number, onEvent: OnEvent): StopWatching {
  const since = Date.now() - CLOCK_SLACK_MS
  const options = { usePolling: true, interval, binaryInterval: interval, depth: 0, atomic: false, alwaysStat: true }
  const watcher = chokidar().watch(folder, options)
  let isReady = false
  watcher.once('ready', () => (isReady = true))
  watcher.on('all', (event, path, stats) => {
    // The first listing comes after the bundler has read the files, so those that are new by then count as changed.
    const isOld = !isReady && stats !== undefined && stats.ctimeMs < since
    if (!isOld && !(event === 'addDir' && path === folder)) onEvent(path, event.endsWith('Dir'))
  })
  // Its `change` event is throttled, and skips a file that was replaced by an older one of the same size.
  watcher.on('raw', (_event, path, details) => {
    if (path && (details as { curr?: { isFile(): boolean } }).curr?.isFile()) onEvent(path, false)
  })
  watcher.on('error', () => {})
  return () => void watcher.close()
}
