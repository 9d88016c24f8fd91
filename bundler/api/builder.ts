import { dirname, join, resolve } from 'node:path'
import { startSecondThread } from '../compile/second-thread.ts'
import type { PluginHost } from '../host/host.ts'
import type { BuildOptions } from '../host/types.ts'
import type { LinkedFile, LinkResult } from '../link/result.ts'
import { failure, isFailure } from '../messages/failure.ts'
import type { Logger } from '../messages/logger.ts'
import { addProblems, noProblems, problem, type Message, type Problems } from '../messages/message.ts'
import type { Settings } from '../options/settings.ts'
import type { BuildResult } from '../records/results.ts'
import { scanAll } from '../scan/scan.ts'
import { Scanner } from '../scan/scanner.ts'
import { loggerFor, setUpBuild, type BuildSetUp, type Surroundings } from '../scan/set-up.ts'
import { Invalidator } from './invalidator.ts'
import { STDOUT, toOutputFile } from './output-file.ts'
import { Progress } from './progress.ts'
import { sizeTable } from './sizes.ts'
import { StaleOutputs } from './stale-outputs.ts'
import { findOverwrittenInputs, writeFiles } from './write.ts'

/** What one build came to. */
export interface Outcome {
  /** As the `onEnd` hooks left it. */
  readonly result: BuildResult
  /** Why it failed; empty if it did not. A hook cannot change this by editing `result`. */
  readonly errors: readonly Message[]
  readonly files: readonly LinkedFile[]
}

/** Runs the static builds of one set of options, one at a time: scan, link, write, report. */
export class Builder {
  readonly settings: Settings
  readonly host: PluginHost
  readonly logger: Logger
  readonly scanner: Scanner
  /** Absolute. */
  readonly outdir: string
  /** Each hears of every build that ends. */
  readonly listeners = new Set<(outcome: Outcome) => void>()
  /** Off, a build that writes ends without its table of sizes. */
  showsSizes = true
  readonly #stdout: Surroundings['stdout']
  readonly #staleOutputs: StaleOutputs
  #invalidator: Invalidator | undefined
  #active: { readonly outcome: Promise<Outcome>; readonly controller: AbortController } | undefined

  /** Prints what is wrong with the options, and throws it as a `BuildFailure`. */
  static async create(options: BuildOptions, surroundings: Surroundings = {}): Promise<Builder> {
    try {
      return new Builder(await setUpBuild(options, 'static', surroundings), surroundings)
    } catch (error) {
      if (isFailure(error)) loggerFor(options, surroundings.stderr).print(error)
      throw error
    }
  }

  private constructor({ settings, host, logger }: BuildSetUp, { stdout }: Surroundings) {
    const { root, outdir = '', outfile, removeStale = false } = settings
    this.settings = settings
    this.host = host
    this.logger = logger
    this.scanner = new Scanner(settings, host)
    this.outdir = resolve(root, outfile ? dirname(outfile) : outdir)
    this.#stdout = stdout
    this.#staleOutputs = new StaleOutputs(root, this.outdir, { acrossRuns: removeStale })
  }

  /** Call before the first build if there will be more. A single build need not pay for noting what it read. */
  expectRebuilds(): void {
    this.#invalidator ??= new Invalidator(this.scanner)
  }

  /** Call before a build that is likely to be large. */
  expectMuchWork(): void {
    startSecondThread(this.settings)
  }

  /** The build under way, if there is one. */
  get active(): Promise<Outcome> | undefined {
    return this.#active?.outcome
  }

  /** Starts a build, or joins the one under way. */
  run(): Promise<Outcome> {
    if (this.#active) return this.#active.outcome
    const controller = new AbortController()
    // It starts a tick later, so that a hook which asks for a build finds this one.
    const outcome = Promise.resolve()
      .then(() => this.#build(controller.signal))
      .finally(() => (this.#active = undefined))
    this.#active = { outcome, controller }
    return outcome
  }

  /** As `run`, but a failed build is thrown. */
  async rebuild(): Promise<BuildResult> {
    const { result, errors } = await this.run()
    if (errors.length > 0) throw failure({ errors: [...errors], warnings: result.warnings })
    return result
  }

  async cancel(): Promise<void> {
    this.#active?.controller.abort()
    await this.active
  }

  async dispose(): Promise<void> {
    await this.active
    this.scanner.compiler.cache?.close()
    this.host.dispose()
  }

  async #build(signal: AbortSignal): Promise<Outcome> {
    const { settings, logger } = this
    const progress = new Progress(logger)
    const found = noProblems()
    const linked = await this.#bundle(found, progress, signal).catch(error => void found.errors.push(crash(error)))
    progress.end()

    const cancelled = { errors: [problem('build-cancelled', 'The build was cancelled')] }
    const problems = logger.applyOverrides(signal.aborted ? cancelled : found)
    const writes = settings.write ?? true
    if (linked && writes && problems.errors.length === 0) problems.errors.push(...this.#write(linked.files))
    const output = problems.errors.length === 0 ? linked : undefined
    const files = output?.files ?? []
    logger.print(problems)
    if (writes && this.showsSizes && logger.shows('info') && files.some(file => file.path !== STDOUT))
      logger.log('info', sizeTable(files, settings.root, progress.milliseconds, logger.paint))

    const result: BuildResult = {
      errors: [...problems.errors],
      warnings: problems.warnings,
      outputFiles: writes ? undefined : files.map(toOutputFile),
      metafile: output?.metafile,
      mangleCache: settings.mangleCache && output && (output.mangleCache ?? { ...settings.mangleCache }),
    }
    const ended = logger.report(await this.host.end(result))
    const outcome = { result, errors: [...problems.errors, ...ended.errors], files }
    for (const listener of this.listeners) listener(outcome)
    return outcome
  }

  async #bundle(problems: Problems, progress: Progress, signal: AbortSignal): Promise<LinkResult | undefined> {
    const { scanner, host, settings } = this
    // Not at the top of the file, for `start` never links statically. It loads while the scan waits for the compiler.
    const linker = import('../link/link.ts')
    host.additions.reset()
    addProblems(problems, await host.start())
    const began = Date.now()
    this.#invalidator?.invalidate()

    progress.step(() => `Reading ${scanner.modules.size} modules`)
    // A metafile lists every input, and a rebuild would pay for the trimming each time.
    const trimsBarrels = settings.bundle && settings.treeShaking && !settings.metafile && !this.#invalidator
    const { graph, problems: scanned } = await scanAll(scanner, { signal, trimsBarrels })
    this.#invalidator?.remember(began)
    addProblems(problems, scanned)
    if (!graph || problems.errors.length > 0) return undefined

    progress.step(() => `Linking ${graph.modules.length} modules`)
    const { link } = await linker
    const [linked] = await Promise.all([link(graph, settings, host, problems), scanner.compiler.cache?.save()])
    return { ...linked, files: [...linked.files, ...this.#emittedFiles(linked.files, problems)] }
  }

  #emittedFiles(linked: readonly LinkedFile[], problems: Problems): LinkedFile[] {
    const taken = new Map(linked.map(file => [file.path, file.contents]))
    const names = [...this.host.emitted.keys()].sort()
    return names.flatMap(name => {
      const file = { path: join(this.outdir, name), contents: this.host.emitted.get(name) ?? new Uint8Array() }
      const rival = taken.get(file.path)
      if (!this.settings.outdir && !this.settings.outfile) {
        const text = `The emitted file "${name}" cannot go to stdout`
        problems.errors.push(problem('emitted-file', text, null, 'Set "outfile" or "outdir".'))
      } else if (rival && Buffer.compare(rival, file.contents) !== 0) {
        const text = `The emitted file "${name}" has the path of another output`
        problems.errors.push(problem('emitted-file', text, null, 'Rename one of them.'))
      }
      return rival ? [] : [file]
    })
  }

  #write(files: readonly LinkedFile[]): Message[] {
    const { root, allowOverwrite } = this.settings
    if (files.some(file => file.path === STDOUT)) {
      if (files.length > 1)
        return [problem('unwritable-output', 'Several outputs cannot all go to stdout', null, 'Set "outdir".')]
      ;(this.#stdout ?? process.stdout).write(files[0].contents)
      return []
    }
    const inputs = this.scanner.dependents.files
    const overwritten = allowOverwrite ? [] : findOverwrittenInputs(files, inputs.keys(), root)
    const errors = overwritten.length > 0 ? overwritten : writeFiles(files, root)
    if (errors.length === 0) this.#staleOutputs.replaceWith(files, path => inputs.has(path))
    return errors
  }
}

/** A fault of our own fails one build; a watcher or a server goes on. */
function crash(error: unknown): Message {
  const { message, stack } = Object(error) as Partial<Error>
  const notes = ['This is a fault in devsrv, not in your project.', stack ?? '']
  return { ...problem('internal-error', message ?? String(error), null, ...notes), detail: error }
}

export async function buildOnce(options: BuildOptions, surroundings?: Surroundings): Promise<BuildResult> {
  const builder = await Builder.create(options, surroundings)
  try {
    return await builder.rebuild()
  } finally {
    await builder.dispose()
  }
}
