import { existsSync } from 'node:fs'
import { basename, dirname, resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import {
  DRAFT_PREFIX,
  isInside,
  isRelativeSpecifier,
  projectPath,
  type Builder,
  type Outcome,
} from '../../bundler/index.ts'
import { Watcher } from '../watch/index.ts'

/** `context().watch()`: builds at once, and again when something that the last build depended on changes. */
export class BuildWatcher {
  readonly #builder: Builder
  readonly #delay: number
  readonly #watcher: Watcher
  readonly #closing = new AbortController()
  #outputs = new Set<string>()
  /**
   * Set while the build fails, when any new file may be the one that it lacks. Each is tried once, or a plugin that
   * writes a log would start builds for ever.
   */
  #tried: Set<string> | undefined
  #lastBuildBegan = Date.now()

  constructor(builder: Builder, delay = 0) {
    const { scanner, settings, logger } = builder
    this.#builder = builder
    this.#delay = delay
    this.#watcher = new Watcher({
      root: settings.root,
      poll: undefined,
      onChange: paths => this.#onChange(paths),
      onWarning: warning => logger.report({ warnings: [warning] }),
    })
    const { dependents } = scanner
    dependents.listener = (path, kind) => this.#watcher.add(path, kind)
    for (const path of [...dependents.files.keys(), ...dependents.configs]) this.#watcher.add(path, 'file')
    for (const path of dependents.folders.keys()) this.#watcher.add(path, 'folder')
    for (const { path, kind } of dependents.outside) this.#watcher.add(path, kind)
    for (const entry of settings.entryPoints) this.#watcher.add(resolve(settings.root, entry.in), 'file')
    builder.listeners.add(outcome => this.#onBuilt(outcome))
    builder.showsSizes = false
    // After the caller of `watch()` has gone on.
    setImmediate(() => void this.#build())
  }

  close(): void {
    this.#closing.abort()
    this.#watcher.close()
  }

  async #onChange(paths: string[]): Promise<void> {
    // A build under way may have read the file already, and has yet to say what it depends on.
    await this.#builder.active
    const cause = paths.filter(path => this.#matters(path))[0]
    if (!cause) return
    if (this.#delay > 0) await sleep(this.#delay, undefined, { signal: this.#closing.signal }).catch(() => {})
    await this.#build(projectPath(this.#builder.settings.root, cause) || '.')
  }

  /** The status lines are esbuild's to the letter, because scripts and editors' problem matchers wait for them. */
  async #build(cause?: string): Promise<void> {
    const builder = this.#builder
    await builder.active
    if (this.#closing.signal.aborted) return
    const say = (text: string): void => builder.logger.log('info', builder.logger.paint.dim(`[watch] ${text}`))
    if (cause) say(`build started (change: "${cause}")`)
    this.#lastBuildBegan = Date.now()
    await builder.run()
    say(cause ? 'build finished' : 'build finished, watching for changes...')
  }

  #onBuilt({ errors, files }: Outcome): void {
    if (errors.length === 0) this.#outputs = new Set(files.map(file => file.path))
    const lacksFiles = errors.length > 0 || this.#builder.scanner.unresolved.size > 0
    this.#tried = lacksFiles ? (this.#tried ?? new Set()) : undefined
    if (lacksFiles) this.#watcher.widen(this.#lastBuildBegan)
    // That covers the project. An import can also name a place outside it.
    for (const { key, record, targets } of this.#builder.scanner.unresolved) {
      const missing = record?.imports.filter(
        ({ specifier }, index) => !targets[index] && isRelativeSpecifier(specifier),
      )
      for (const { specifier } of missing ?? []) this.#watcher.add(resolve(dirname(key.path), specifier), 'file')
    }
  }

  #matters(path: string): boolean {
    if (this.#outputs.has(path) || basename(path).startsWith(DRAFT_PREFIX)) return false
    const { dependents } = this.#builder.scanner
    const { files, folders, configs } = dependents
    if (files.has(path) || configs.has(path) || folders.has(path) || folders.has(dirname(path))) return true
    if (dependents.outsideOf(path).length > 0) return ![...this.#outputs].some(output => isInside(path, output))
    if (dependents.shadowedBy(path).length > 0 || dependents.filesBelow(path).length > 0) return true
    if (!this.#tried || [...this.#outputs].some(output => isInside(path, output))) return false
    if (existsSync(path)) return this.#tried.size < this.#tried.add(path).size
    this.#tried.delete(path)
    return false
  }
}
