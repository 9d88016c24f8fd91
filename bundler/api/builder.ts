import { basename, dirname, resolve } from 'node:path'
import type { PluginHost } from '../host/host.ts'
import type { BuildOptions } from '../host/types.ts'
import type { LinkMemory } from '../link/memory.ts'
import type { LinkResult } from '../link/result.ts'
import { failure, isFailure } from '../messages/failure.ts'
import type { Logger } from '../messages/logger.ts'
import { addProblems, internalError, noProblems, problem, type Message, type Problems } from '../messages/message.ts'
import type { Settings } from '../options/settings.ts'
import type { BuildResult } from '../records/results.ts'
import { ChangeFinder } from '../scan/find-changes.ts'
import { invalidate } from '../scan/invalidate.ts'
import { scanAll } from '../scan/scan.ts'
import { Scanner } from '../scan/scanner.ts'
import { loggerFor, setUpBuild, type BuildSetUp, type Surroundings } from '../scan/set-up.ts'
import { completeBundle } from './bundle.ts'
import type { FileToWrite } from './file-to-write.ts'
import { STDOUT, toOutputFile } from './output-file.ts'
import { Progress } from './progress.ts'
import { sizeTable } from './sizes.ts'
import { StaleOutputs } from './stale-outputs.ts'
import { findOverwrittenInputs, writeFiles } from './write.ts'

/** A hook that invalidates a module whenever it runs must not keep a build going for ever. */
const MOST_PASSES = 4

interface Bundled extends Omit<LinkResult, 'files'> {
  readonly files: readonly FileToWrite[]
}

/** What one build came to. */
export interface Outcome {
  /** As the `onEnd` hooks left it. */
  readonly result: BuildResult
  /** Why it failed; empty if it did not. A hook cannot change this by editing `result`. */
  readonly errors: readonly Message[]
  readonly files: readonly FileToWrite[]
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
  #changes: ChangeFinder | undefined
  #memory: LinkMemory | undefined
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
    this.#changes ??= new ChangeFinder(this.scanner)
    const { threads } = this.scanner.compiler
    if (threads) threads.mayResolve = false
  }

  /** Call before a build that is likely to be large. */
  expectMuchWork(): void {
    const { cache, threads } = this.scanner.compiler
    // With a cache, little is left to compile.
    if (!cache || cache.isEmpty) void threads?.startEarly()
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
    const linked = await this.#bundle(found, progress, signal).catch(
      error => void found.errors.push(internalError(error)),
    )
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

  async #bundle(problems: Problems, progress: Progress, signal: AbortSignal): Promise<Bundled | undefined> {
    const { scanner, host } = this
    host.additions.reset()
    addProblems(problems, await host.start())
    const began = Date.now()
    if (this.#changes) invalidate(scanner, this.#changes.find())

    let linked: LinkResult | undefined
    for (let pass = 1, isOvertaken = true; isOvertaken; pass++) {
      const found = noProblems()
      isOvertaken = false
      scanner.onInvalidated = () => void (isOvertaken = pass < MOST_PASSES)
      linked = await this.#scanAndLink(found, progress, signal, () => isOvertaken)
      this.#changes?.remember(began)
      isOvertaken &&= found.errors.length === 0
      if (!isOvertaken) addProblems(problems, found)
    }
    if (!linked || problems.errors.length > 0) return undefined
    const files = await completeBundle(linked.files, this.outdir, host, problems)
    return { ...linked, files: this.settings.outdir || this.settings.outfile ? files : forStdout(files, problems) }
  }

  async #scanAndLink(
    problems: Problems,
    progress: Progress,
    signal: AbortSignal,
    isOvertaken: () => boolean,
  ): Promise<LinkResult | undefined> {
    const { scanner, host, settings } = this
    // Not at the top of the file, for `start` never links statically. It loads while the scan waits for the compiler.
    const linker = import('../link/link.ts')
    progress.step(() => `Reading ${scanner.modules.size} modules`)
    // A metafile lists every input, and a rebuild would pay for the trimming each time.
    const trimsBarrels = settings.bundle && settings.treeShaking && !settings.metafile && !this.#changes
    const { graph, problems: scanned } = await scanAll(scanner, { signal, trimsBarrels })
    addProblems(problems, scanned)
    if (!graph || isOvertaken()) return undefined

    progress.step(() => `Linking ${graph.modules.length} modules`)
    const { link, LinkMemory } = await linker
    const job = {
      graph,
      settings,
      host,
      memory: (this.#memory ??= new LinkMemory(settings, scanner.compiler.cache)),
      isOvertaken,
    }
    // Records are written while other threads minify, and the minified chunks after that.
    const [linked] = await Promise.all([link(job, problems), scanner.compiler.cache?.save()])
    await scanner.compiler.cache?.save()
    return linked
  }

  #write(files: readonly FileToWrite[]): Message[] {
    const { root, allowOverwrite } = this.settings
    if (files.some(file => file.path === STDOUT)) {
      ;(this.#stdout ?? process.stdout).write(files[0].contents)
      return []
    }
    const inputs = this.scanner.dependents.files
    const errors = allowOverwrite ? [] : findOverwrittenInputs(files, inputs.keys(), root)
    const write = (): boolean => errors.push(...writeFiles(files, root)) === 0
    if (errors.length > 0) return errors
    if (this.#changes || this.settings.removeStale)
      this.#staleOutputs.replaceWith(files, path => inputs.has(path), write)
    else write()
    return errors
  }
}

function forStdout(files: readonly FileToWrite[], problems: Problems): FileToWrite[] {
  if (files.length > 1) {
    const text = `The emitted file "${basename(files[1].path)}" cannot go to stdout`
    problems.errors.push(problem('emitted-file', text, null, 'Set "outfile" or "outdir".'))
  }
  return files.map(({ contents }) => ({ path: STDOUT, contents }))
}

export async function buildOnce(options: BuildOptions, surroundings?: Surroundings): Promise<BuildResult> {
  const builder = await Builder.create(options, surroundings)
  try {
    return await builder.rebuild()
  } finally {
    await builder.dispose()
  }
}
