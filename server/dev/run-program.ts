// `devsrv run`: keeps a program's graph, and the process that runs it.
import { basename } from 'node:path'
import { createServerSession, failure, projectPath, type ServerSession } from '../../bundler/index.ts'
import { SURROUNDINGS } from '../api/surroundings.ts'
import { appOptions } from '../app/index.ts'
import { loadConfig, type ConfigRequest, type ResolvedConfig } from '../config/index.ts'
import { messagesOf } from '../http/failure.ts'
import type { Order } from '../runner/pipes.ts'
import { DEFAULT_POLL_MS, TrackedFiles, Watcher } from '../watch/index.ts'
import { Program, type Exit, type Launch } from './program.ts'
import { sourceOf } from './server-side.ts'
import { listNames, Terminal } from './terminal.ts'

export interface ProgramRequest extends Omit<Launch, 'env'>, Pick<ConfigRequest, 'configFile' | 'overrides'> {
  readonly watch: boolean
}

const FORWARDED = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGUSR2'] as const

/** Resolves with how the program ended. Under `watch`, only a signal ends it. */
export async function runProgram(request: ProgramRequest): Promise<Exit> {
  const shell = { ...process.env }
  let current: Watched | undefined
  let finish!: (exit: Exit) => void
  const finished = new Promise<Exit>(resolve => (finish = resolve))

  async function load(): Promise<void> {
    const { config, files, problems } = await loadConfig({ ...request, command: 'start', isServerSide: true })
    for (const file of files) current?.configFiles.add(file)
    if (!config) throw failure(problems)
    await current?.close()
    let loading = Promise.resolve()
    const reload = (): void =>
      void (loading = loading
        .then(load)
        .catch(error => current?.terminal.problems({ errors: messagesOf(error) }))
        .then(() => {}))
    current = new Watched(config, { ...request, env: { ...config.env, ...shell } }, request.watch, { reload, finish })
    current.terminal.problems(problems)
    for (const file of files) current.configFiles.add(file)
    await current.open()
  }

  for (const signal of FORWARDED)
    process.on(signal, () => (current ? current.forward(signal) : finish({ code: null, signal })))
  try {
    await load()
    return await finished
  } finally {
    await current?.close()
    for (const signal of FORWARDED) process.removeAllListeners(signal)
  }
}

interface Owner {
  /** Reads the config again. */
  reload(): void
  finish(exit: Exit): void
}

/** A program under one config. */
class Watched {
  readonly terminal: Terminal
  readonly configFiles: TrackedFiles
  readonly #config: ResolvedConfig
  readonly #launch: Launch
  readonly #owner: Owner
  readonly #watcher: Watcher | undefined
  #session: ServerSession | undefined
  #program: Program | undefined
  /** Node takes longer to start than a small program does, so the next process is there before the save. */
  #spare: Program | undefined
  #turns = Promise.resolve()
  #isEnding = false

  constructor(config: ResolvedConfig, launch: Launch, watch: boolean, owner: Owner) {
    this.#config = config
    this.#launch = launch
    this.#owner = owner
    this.terminal = new Terminal({ logLevel: watch ? 'info' : 'warning', ...config })
    this.#spare = new Program(launch)
    this.#watcher = watch
      ? new Watcher({
          root: config.root,
          poll: config.poll === true ? DEFAULT_POLL_MS : config.poll || undefined,
          onChange: (paths, more) => this.#onChange(paths, more),
          onWarning: warning => this.terminal.problems({ warnings: [warning] }),
        })
      : undefined
    this.configFiles = new TrackedFiles(file => this.#watcher?.add(file, 'file'))
  }

  async open(): Promise<void> {
    const options = await appOptions(this.#config, 'start', { isServerSide: true })
    this.#session = await createServerSession(options, {
      ...SURROUNDINGS,
      base: this.#config.servedBase,
      inlinesMaps: this.#isInspected,
      watch: this.#watcher && ((path, kind) => this.#watcher?.add(path, kind)),
      report: report => this.terminal.build({ ...report, changed: [] }),
      update: update => this.#update(update),
    })
    await this.#restart()
  }

  forward(signal: NodeJS.Signals): void {
    this.#isEnding ||= signal !== 'SIGUSR2'
    if (!this.#program?.isRunning) return void (this.#isEnding && this.#owner.finish({ code: null, signal }))
    // A terminal sends Ctrl-C to the program itself.
    if (signal !== 'SIGINT' || !process.stdin.isTTY) this.#program.signal(signal)
  }

  async close(): Promise<void> {
    const programs = [this.#program, this.#spare]
    this.#program = this.#spare = undefined
    this.#isEnding = true
    this.#watcher?.close()
    await Promise.all([...programs.map(program => program?.end()), this.#session?.close()])
  }

  get #isInspected(): boolean {
    return this.#launch.nodeFlags.some(flag => flag.startsWith('--inspect'))
  }

  async #onChange(paths: string[], more: () => Promise<string[]>): Promise<void> {
    const changed = this.configFiles.takeChanged(paths)
    if (changed.length > 0) {
      this.terminal.event('restart', `${listNames(changed.map(file => projectPath(this.#config.root, file)))} changed`)
      this.#owner.reload()
    }
    await this.#session?.filesChanged(paths, more)
    if (!this.#program) await this.#restart()
  }

  async #update(update: Order): Promise<void> {
    if (!this.#program || update.changed.length === 0) return
    const { chain } = await this.#program.swap(update)
    this.terminal.event(chain ? 'restart' : 'update', listNames(update.changed))
    // The round that calls this must end before a process can be given its modules.
    if (chain) void this.#restart()
  }

  #restart(): Promise<void> {
    return (this.#turns = this.#turns.then(() => this.#replaceProgram()))
  }

  async #replaceProgram(): Promise<void> {
    const session = this.#session as ServerSession
    const old = this.#program
    this.#program = undefined
    await old?.end()
    try {
      await session.enter(this.#launch.file)
    } catch (error) {
      // A round has printed its errors, but there is no round for a file that is missing.
      if (session.scanner.modules.size === 0) throw error
      return void (this.#watcher || this.#owner.finish({ code: 1, signal: null }))
    }
    if (this.#isEnding) return
    session.forgetDelivered()
    const program = (this.#program = this.#spare?.isRunning ? this.#spare : new Program(this.#launch))
    this.#spare = undefined
    program.onDeadEnd = () => void this.#restart()
    program.begin(sourceOf(session))
    void program.exited.then(exit => this.#onExit(program, exit))
    const prepare = (): void => void (this.#program === program && (this.#spare ??= new Program(this.#launch)))
    // Two processes cannot share the debugger's port.
    if (this.#watcher && !this.#isInspected) setTimeout(prepare, SPARE_DELAY_MS).unref()
  }

  #onExit(program: Program, exit: Exit): void {
    if (program !== this.#program) return
    if (!this.#watcher || this.#isEnding) return this.#owner.finish(exit)
    this.terminal.event(
      'ended',
      `${basename(this.#launch.file)}, with ${exit.signal ?? `code ${exit.code}`}; a save starts it again`,
    )
  }
}

/** The program gets the machine to itself while it starts. */
const SPARE_DELAY_MS = 150
