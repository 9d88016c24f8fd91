// Folders are watched, never files: the cost does not grow with the files in them, a file that is renamed over is
// still seen, and so is a new one. The folders above a wanted one are watched too, to see it renamed or restored.
import { basename, dirname, join } from 'node:path'
import { type Message, isInPackage, isInside, problem } from '../../bundler/index.ts'
import { codeOf } from '../http/failure.ts'
import { CLOCK_SLACK_MS, HAS_TREE_WATCH, type StopWatching, watchByPolling, watchNatively } from './backends.ts'
import { Batcher, type OnChange } from './batch.ts'
import { entriesOf, statOf } from './disk.ts'

export interface WatcherOptions {
  readonly root: string
  /** The interval in milliseconds, or nothing for the system's own events. */
  readonly poll?: number
  readonly onChange: OnChange
  onWarning(warning: Message): void
}

interface Folder {
  /** False if it is watched only for the folders below it. */
  isWanted: boolean
  readonly children: Set<string>
  /** Unset while the folder does not exist. */
  stop: StopWatching | undefined
}

export const DEFAULT_POLL_MS = 100
const MAX_EXTRA_FOLDERS = 5000
const MAX_EXTRA_POLLED_FOLDERS = 500
/** Linux drops events, and Node does not say so, when 16,384 wait to be read. */
const EVENTS_NEAR_OVERFLOW = 8000
const EDITOR_FILE = /~$|\.(sw[a-px]|tmp|bak|crswap|kate-swp)$|___jb_\w+___$|^(\.#|#.*#$|4913$|\.DS_Store$)/
const PACKAGE_FOLDER = /node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+$/
const TOOL_FOLDER = /[\\/](\.git|node_modules[\\/]\.(cache|devsrv|vite|bin|tmp))([\\/]|$)/

export class Watcher {
  readonly #options: WatcherOptions
  readonly #folders = new Map<string, Folder>()
  readonly #batcher: Batcher
  /** Files that count although their names are those of editors' scratch files. */
  readonly #exceptions = new Set<string>()
  /** How many more folders `widen` may add. Unset until it is called. */
  #extraLeft: number | undefined
  #packagesLeft: number
  #eventsThisTurn = 0
  #hasWarned = false
  #isClosed = false

  constructor(options: WatcherOptions) {
    this.#options = options
    const { root } = options
    this.#packagesLeft = options.poll ? MAX_EXTRA_POLLED_FOLDERS : MAX_EXTRA_FOLDERS
    this.#batcher = new Batcher(root, options.onChange)
    this.#want(root)
    this.#want(join(root, 'node_modules'))
    for (let folder = root; folder !== (folder = dirname(folder));) {
      if (statOf(join(folder, 'node_modules'))) this.#want(join(folder, 'node_modules'))
    }
  }

  /** The path need not exist yet. */
  add(path: string, kind: 'file' | 'folder' | 'tree'): void {
    if (kind === 'tree') return this.#addTree(path)
    if (EDITOR_FILE.test(basename(path))) this.#exceptions.add(path)
    // Polling every package would keep a core busy. An install still shows in `node_modules` itself.
    if (this.#options.poll && isInPackage(path)) return
    this.#want(kind === 'file' ? dirname(path) : path)
  }

  /** Watches the rest of the project too, for the file that heals an import can appear anywhere. */
  widen(since: number): void {
    if (this.#extraLeft !== undefined) return
    this.#extraLeft = this.#options.poll ? MAX_EXTRA_POLLED_FOLDERS : MAX_EXTRA_FOLDERS
    this.#wantTree(this.#options.root, since - CLOCK_SLACK_MS)
  }

  /** Resolves when every change seen so far has been handled. */
  settled(): Promise<void> {
    return this.#batcher.settled()
  }

  close(): void {
    this.#isClosed = true
    this.#batcher.close()
    for (const folder of this.#folders.values()) folder.stop?.()
    this.#folders.clear()
  }

  #addTree(path: string): void {
    this.add(path, 'file')
    if (!statOf(path)?.isDirectory()) return
    this.widen(Infinity)
    this.#wantTree(path, Infinity)
  }

  #want(path: string): void {
    if (!this.#isClosed) this.#enter(path).isWanted = true
  }

  #enter(path: string): Folder {
    const known = this.#folders.get(path)
    if (known) return known
    const { root } = this.#options
    const folder: Folder = { isWanted: false, children: new Set(), stop: undefined }
    this.#folders.set(path, folder)
    const isTop = path === root || isInside(path, root) || dirname(path) === path
    if (!isTop) this.#enter(dirname(path)).children.add(path)
    folder.stop = this.#start(path, folder)
    return folder
  }

  #start(path: string, folder: Folder): StopWatching | undefined {
    const { root, poll } = this.#options
    const onEvent = (changed: string, mayBeFolder: boolean): void => this.#hear(path, folder, changed, mayBeFolder)
    if (poll) return statOf(path)?.isDirectory() ? watchByPolling(path, poll, onEvent) : undefined
    if (HAS_TREE_WATCH && isInside(root, path)) return undefined
    try {
      return watchNatively(path, HAS_TREE_WATCH && path === root, onEvent)
    } catch (error) {
      if (codeOf(error) !== 'ENOSPC' && codeOf(error) !== 'EMFILE') return undefined
      if (!this.#hasWarned) this.#options.onWarning(outOfWatches(codeOf(error)!))
      this.#hasWarned = true
      return watchByPolling(path, DEFAULT_POLL_MS, onEvent)
    }
  }

  #hear(watched: string, folder: Folder, path: string, mayBeFolder: boolean): void {
    if (this.#isClosed) return
    this.#guardAgainstOverflow()
    const isKnownFolder = this.#folders.has(path)
    if (!isKnownFolder && this.#isNoise(watched, folder, path)) return
    if (mayBeFolder && isKnownFolder) this.#restart(path)
    if (mayBeFolder && PACKAGE_FOLDER.test(path)) this.#wantPackage(path)
    else if (mayBeFolder && this.#extraLeft && statOf(path)?.isDirectory()) this.#wantNew(path)
    this.#batcher.add(path)
  }

  #guardAgainstOverflow(): void {
    if (this.#eventsThisTurn++ === 0) setImmediate(() => (this.#eventsThisTurn = 0))
    if (this.#eventsThisTurn !== EVENTS_NEAR_OVERFLOW) return
    this.#restart(this.#options.root)
    this.#batcher.add(this.#options.root)
  }

  #isNoise(watched: string, folder: Folder, path: string): boolean {
    if (!folder.isWanted && !isInside(this.#options.root, path)) return true
    if (TOOL_FOLDER.test(path)) return true
    // Linux reports an event of the watched folder itself as one of a file by the same name inside it.
    if (basename(path) === basename(watched) && path !== watched && !statOf(path)) return true
    return EDITOR_FILE.test(basename(path)) && !this.#exceptions.has(path)
  }

  /** A watch follows its folder when that moves, and ends when it is deleted. What is wanted is the path. */
  #restart(path: string): void {
    const folder = this.#folders.get(path)!
    folder.stop?.()
    folder.stop = this.#start(path, folder)
    for (const child of folder.children) this.#restart(child)
  }

  /** An install makes a package's folder first, and fills it later. */
  #wantPackage(path: string): void {
    if (!isSourceFolder(basename(path)) || !statOf(path)?.isDirectory() || this.#packagesLeft-- <= 0) return
    this.#want(path)
    if (basename(path).startsWith('@')) for (const { name } of entriesOf(path)) this.#wantPackage(join(path, name))
  }

  #wantNew(path: string): void {
    const isOwn = isInside(this.#options.root, path) && !isInPackage(path)
    if (isOwn && isSourceFolder(basename(path))) this.#wantTree(path, Infinity)
  }

  /** Folders that changed after `since`, and so perhaps unseen, are reported. */
  #wantTree(top: string, since: number): void {
    const queue = [top]
    for (const path of queue) {
      if (!this.#extraLeft) return
      if (!this.#folders.has(path)) {
        this.#extraLeft--
        if ((statOf(path)?.mtimeMs ?? 0) > since) this.#batcher.add(path)
      }
      this.#want(path)
      for (const entry of entriesOf(path))
        if (entry.isDirectory() && isSourceFolder(entry.name)) queue.push(join(path, entry.name))
    }
  }
}

const isSourceFolder = (name: string): boolean => name !== 'node_modules' && !name.startsWith('.')

function outOfWatches(code: string): Message {
  const setting = code === 'ENOSPC' ? 'max_user_watches=524288' : 'max_user_instances=1024'
  const command = process.platform === 'linux' ? `sudo sysctl fs.inotify.${setting}` : 'ulimit -n 10240'
  return problem(
    'out-of-watches',
    'The system has run out of file watches, so some folders are polled instead',
    null,
    `Raise the limit with "${command}", or start with "--poll".`,
  )
}
