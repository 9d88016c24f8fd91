export { TrackedFiles } from './tracked-files.ts'
export { DEFAULT_POLL_MS, Watcher, type WatcherOptions } from './watcher.ts'
