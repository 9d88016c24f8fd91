import { EventEmitter } from 'node:events'
import { statSync } from 'node:fs'
import { resolve } from 'node:path'
import { isInPackage, isInside, withForwardSlashes, type PluginBuild } from '../../bundler/public.ts'
import { listTree } from '../styles/sheet.ts'

export interface FileEvent {
  readonly type: 'create' | 'update' | 'delete'
  readonly file: string
}

const EVENT_NAMES = { create: 'add', update: 'change', delete: 'unlink' }

/** Tells the files of the project that come, change and go, with the events of chokidar. */
export class FileEvents extends EventEmitter {
  readonly options = {}
  readonly #build: PluginBuild
  readonly #root: string
  #known: Set<string> | undefined

  constructor(build: PluginBuild, root: string) {
    super()
    this.#build = build
    this.#root = root
    this.setMaxListeners(0).once('newListener', () => this.start())
  }

  /** The whole project is watched only once someone listens. */
  start(): void {
    if (this.#known) return
    this.#known = new Set()
    this.add(this.#root)
  }

  /** Takes files, folders and globs. */
  add(paths: string | readonly string[]): this {
    for (const written of [paths].flat()) {
      const path = resolve(this.#root, written.replace(/(^|\/)[^/]*[*{[].*/, ''))
      if (
        path !== this.#root &&
        this.#known &&
        isInside(this.#root, path) &&
        !/[\\/]\./.test(path) &&
        !isInPackage(path)
      )
        continue
      this.#build.watch(path)
      const stats = statSync(path, { throwIfNoEntry: false })
      for (const file of stats?.isDirectory() ? listTree(path).files : stats ? [path] : []) this.#known?.add(file)
    }
    return this
  }

  unwatch(): this {
    return this
  }

  getWatched(): object {
    return {}
  }

  async close(): Promise<void> {}

  /** Emits what the paths have come to, and gives the same as a list. */
  take(paths: readonly string[]): FileEvent[] {
    const known = this.#known
    if (!known) return []
    const events = paths.flatMap((path): FileEvent[] => {
      const stats = statSync(path, { throwIfNoEntry: false })
      if (stats?.isFile()) return [{ type: known.has(path) || isInPackage(path) ? 'update' : 'create', file: path }]
      if (known.has(path)) return [{ type: 'delete', file: path }]
      const now = new Set(stats && !isInPackage(`${path}/`) ? listTree(path).files : [])
      const gone = [...known].filter(file => isInside(path, file) && !now.has(file))
      const fresh = [...now].filter(file => !known.has(file))
      return [
        ...gone.map(file => ({ type: 'delete' as const, file })),
        ...fresh.map(file => ({ type: 'create' as const, file })),
      ]
    })
    const distinct = [...new Map(events.map(event => [event.file, event])).values()]
    for (const { type, file } of distinct) {
      known[type === 'delete' ? 'delete' : 'add'](file)
      this.emit(EVENT_NAMES[type], file)
      this.emit('all', EVENT_NAMES[type], file)
    }
    return distinct.map(({ type, file }) => ({ type, file: withForwardSlashes(file) }))
  }
}
