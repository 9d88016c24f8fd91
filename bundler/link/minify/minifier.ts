import type { Settings } from '../../options/settings.ts'
import { finishScript, type Finished, type FinishOptions } from './finish.ts'
import { needsMinifier } from './minify.ts'

/** Finishes a build's chunks side by side, and only those whose text the last build did not have. */
export class Minifier {
  readonly #settings: Settings
  #last: ReadonlyMap<string, Promise<Finished>> = new Map()

  constructor(settings: Settings) {
    this.#settings = settings
  }

  finishAll(
    codes: readonly string[],
    options: Pick<FinishOptions, 'propertyNames' | 'placeholder'>,
  ): Promise<Finished>[] {
    const settings = this.#settings
    const all = { ...options, format: settings.format, sourcemap: Boolean(settings.sourcemap) }
    const finished = codes.map(code => this.#last.get(code) ?? finishScript(code, settings, all))
    // The names of properties depend on the whole build.
    if (needsMinifier(settings) && !settings.mangleProps)
      this.#last = new Map(codes.map((code, index) => [code, finished[index]]))
    return finished
  }
}
