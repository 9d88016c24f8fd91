import { hash } from 'node:crypto'
import type { DiskCache } from '../../cache/cache.ts'
import type { Settings } from '../../options/settings.ts'
import { finishScript, type Finished, type FinishOptions } from './finish.ts'
import { needsMinifier } from './minify.ts'

/** Finishes a build's chunks side by side, and only those whose text no earlier build had. */
export class Minifier {
  readonly #settings: Settings
  #last: ReadonlyMap<string, Promise<Finished>> = new Map()

  readonly #cache: DiskCache | undefined

  constructor(settings: Settings, cache: DiskCache | undefined) {
    this.#cache = cache
    this.#settings = settings
  }

  finishAll(
    codes: readonly string[],
    options: Pick<FinishOptions, 'propertyNames' | 'placeholder'>,
  ): Promise<Finished>[] {
    const settings = this.#settings
    const all = { ...options, format: settings.format, sourcemap: Boolean(settings.sourcemap) }
    // The names of properties depend on the whole build.
    if (!needsMinifier(settings) || settings.mangleProps) return codes.map(code => finishScript(code, settings, all))
    const finished = codes.map((code, index) => this.#last.get(code) ?? this.#recallOrFinish(code, index, all))
    this.#last = new Map(codes.map((code, index) => [code, finished[index]]))
    return finished
  }

  async #recallOrFinish(code: string, index: number, options: FinishOptions): Promise<Finished> {
    const key = this.#cache ? hash('sha1', `chunk ${code}`, 'base64') : ''
    const stored = this.#cache?.get(key)
    if (stored) return JSON.parse(stored) as Finished
    const finished = await finishScript(code, this.#settings, options)
    this.#cache?.set(
      `\0chunk ${index}`,
      key,
      () => JSON.stringify(finished),
      code.length,
    )
    return finished
  }
}
