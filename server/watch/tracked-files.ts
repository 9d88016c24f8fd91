import { isInside } from '../../bundler/index.ts'
import { fingerprintOf } from './disk.ts'

/** Files outside the module graph, remembered by their bytes so that a save that changes none is no change. */
export class TrackedFiles {
  readonly #fingerprints = new Map<string, string | undefined>()
  readonly #watch: (file: string) => void

  constructor(watch: (file: string) => void) {
    this.#watch = watch
  }

  get size(): number {
    return this.#fingerprints.size
  }

  get fingerprints(): ReadonlyMap<string, string | undefined> {
    return this.#fingerprints
  }

  /** The file need not exist. */
  add(file: string): void {
    if (this.#fingerprints.has(file)) return
    this.#watch(file)
    this.#fingerprints.set(file, fingerprintOf(file))
  }

  /** Those at or below `paths` whose bytes are not what they were when last asked. */
  takeChanged(paths: readonly string[]): string[] {
    const changed: string[] = []
    for (const [file, before] of this.#fingerprints) {
      if (!paths.some(path => path === file || isInside(path, file))) continue
      const now = fingerprintOf(file)
      if (now !== before) changed.push(file)
      this.#fingerprints.set(file, now)
    }
    return changed
  }
}
