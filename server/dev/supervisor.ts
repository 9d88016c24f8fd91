import { type LogLevel, failure, projectPath } from '../../bundler/index.ts'
import { type ConfigRequest, type ResolvedConfig, loadConfig } from '../config/index.ts'
import { messagesOf } from '../http/failure.ts'
import { statOf } from '../watch/disk.ts'
import { Run, type RunOwner } from './run.ts'
import type { Site } from './site.ts'
import { Terminal, listNames } from './terminal.ts'
import { exposeEnv, hideEnv } from './own-env.ts'

export interface SupervisorOptions extends Omit<ConfigRequest, 'command'> {
  /** For a config that sets none. */
  readonly logLevel: LogLevel
  /** Called with each config before its run starts. If it throws, the run before stays. */
  prepare?(config: ResolvedConfig, terminal: Terminal): Promise<void>
  readonly listener?: RunOwner['listener']
}

/** Keeps one run going, and replaces it when the config changes. A config that fails leaves the last good run. */
export class Supervisor {
  readonly #options: SupervisorOptions
  #run!: Run
  /** Restarts take turns, and requests wait for them. */
  #ready!: Promise<void>
  #isClosed = false

  private constructor(options: SupervisorOptions) {
    this.#options = options
  }

  static async start(options: SupervisorOptions): Promise<Supervisor> {
    const supervisor = new Supervisor(options)
    await (supervisor.#ready = supervisor.#replaceRun())
    return supervisor
  }

  get run(): Run {
    return this.#run
  }

  /** Waits for a restart that is under way. */
  async current(): Promise<Run> {
    await this.#ready
    return this.#run
  }

  async site(): Promise<Site> {
    return (await this.current()).site
  }

  restart(changed: readonly string[] = []): Promise<void> {
    const restart = async (): Promise<void> => {
      if (this.#isClosed) return
      const { config, terminal } = this.#run
      const names = changed.map(file => projectPath(config.root, file))
      terminal.event('restart', names.length > 0 ? `${listNames(names)} changed` : 'as asked')
      await this.#replaceRun(names).catch(error => this.#run.showConfigErrors(messagesOf(error), names))
    }
    return (this.#ready = this.#ready.then(restart, () => {}))
  }

  async close(): Promise<void> {
    this.#isClosed = true
    await this.#ready
    await this.#run.close()
  }

  async #replaceRun(changed: readonly string[] = []): Promise<void> {
    const previous: Run | undefined = this.#run
    const { logLevel, prepare, listener, ...request } = this.#options
    hideEnv()
    const loadedAt = Date.now()
    const { config, files, problems } = await loadConfig({ ...request, command: 'start' })
    for (const file of files) previous?.configFiles.add(file)
    if (!config && previous?.config.api) exposeEnv(previous.config.env)
    if (!config) throw failure(problems, 'Serving')

    const terminal = new Terminal({ logLevel, ...config })
    terminal.problems(problems)
    await prepare?.(config, terminal)
    const run: Run = new Run(config, terminal, {
      restart: changed => this.restart(changed),
      close: () => this.close(),
      listener,
    })
    for (const file of files) run.configFiles.add(file)
    const missed = files.filter(file => isBetween(statOf(file)?.ctimeMs ?? 0, loadedAt + 1, Date.now() + 1))
    try {
      await run.open(changed)
    } catch (error) {
      await run.close()
      throw error
    }
    this.#run = run
    await previous?.close()
    // These were saved after the config was read, and before they were watched.
    if (missed.length > 0) void this.restart(missed)
  }
}

const isBetween = (value: number, low: number, high: number): boolean => value > low && value <= high
