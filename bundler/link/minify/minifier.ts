import { hash } from 'node:crypto'
import type { DiskCache } from '../../cache/cache.ts'
import type { Settings } from '../../options/settings.ts'
import { finishScript, type FinishOptions } from './finish.ts'
import { needsMinifier, type Finished } from './minify.ts'
import { asModule, joinSlices, minifySlice, type Slice, type Slices } from './slices.ts'

export interface LinkedCode {
  readonly code: string
  readonly slices?: Slices | undefined
}

/** Finishes a build's chunks side by side, and only the chunks and slices whose text no earlier build had. */
export class Minifier {
  readonly #settings: Settings
  readonly #cache: DiskCache | undefined
  #last = new Map<string, Promise<Finished | undefined>>()
  #current = new Map<string, Promise<Finished | undefined>>()

  constructor(settings: Settings, cache: DiskCache | undefined) {
    this.#cache = cache
    this.#settings = settings
  }

  finishAll(
    chunks: readonly LinkedCode[],
    options: Pick<FinishOptions, 'propertyNames' | 'placeholder'>,
  ): Promise<Finished>[] {
    const settings = this.#settings
    const all = { ...options, format: settings.format, sourcemap: Boolean(settings.sourcemap) }
    // The names of properties depend on the whole build.
    if (!needsMinifier(settings) || settings.mangleProps)
      return chunks.map(({ code }) => finishScript(code, settings, all))
    this.#last = this.#current
    this.#current = new Map()
    return chunks.map((chunk, index) => this.#finish(chunk, `\0chunk ${index}`, all))
  }

  #finish({ code, slices }: LinkedCode, owner: string, options: FinishOptions): Promise<Finished> {
    const settings = this.#settings
    if (!slices)
      return this.#recall(keyOf('chunk', code), owner, code.length, () => finishScript(code, settings, options))
    const how = { isTagged: slices.globals !== undefined, sourcemap: options.sourcemap }
    const modules = slices.parts.map(asModule)
    const keys = modules.map(module => keyOf(how.isTagged ? 'tagged slice' : 'slice', module))
    const minifyAt = (slice: Slice, at: number): Promise<Finished | undefined> =>
      this.#recall(keys[at], `${owner} ${at}`, slice.code.length, () => minifySlice(slice, modules[at], settings, how))
    // Even if the chunk is known, the next edit will need its slices.
    for (const key of keys) this.#carryOver(key)
    // Joining tagged slices takes no longer than reading the result back would.
    const weight = how.isTagged && !how.sourcemap ? 0 : code.length
    return this.#recall(keyOf('slices', `${keys} ${slices.globals}`), owner, weight, async () => {
      const parts = await Promise.all(slices.parts.map(minifyAt))
      const compressed = parts.every(part => part !== undefined) ? joinSlices(slices, parts, how.sourcemap) : undefined
      return finishScript(code, settings, { ...options, compressed })
    })
  }

  #carryOver(key: string): Promise<Finished | undefined> | undefined {
    const known = this.#current.get(key) ?? this.#last.get(key)
    if (known) this.#current.set(key, known)
    return known
  }

  #recall<Result extends Finished | undefined>(
    key: string,
    owner: string,
    weight: number,
    make: () => Promise<Result>,
  ): Promise<Result> {
    const fromDiskOrMade = async (): Promise<Result> => {
      const stored = this.#cache?.get(key)
      if (stored) return JSON.parse(stored) as Result
      const made = await make()
      if (made && weight > 0) this.#cache?.set(owner, key, () => JSON.stringify(made), weight)
      return made
    }
    const result = (this.#carryOver(key) as Promise<Result> | undefined) ?? fromDiskOrMade()
    this.#current.set(key, result)
    return result
  }
}

const keyOf = (kind: string, text: string): string => hash('sha1', kind + hash('sha1', text), 'base64')
