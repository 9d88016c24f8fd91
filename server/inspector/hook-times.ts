import { isAbsolute } from 'node:path'
import { type HookCall, projectPath } from '../../bundler/index.ts'
import type { HookTime } from '../../client-runtime/inspector/data.ts'

/** Sums calls by plugin and hook, so its size does not depend on how many there were. */
export class HookTimes {
  readonly #root: string
  readonly #sums = new Map<string, HookTime>()

  constructor(root: string) {
    this.#root = root
  }

  readonly add = ({ plugin, hook, args, milliseconds }: HookCall): void => {
    const key = `${hook} ${plugin}`
    const sum = this.#sums.get(key)
    const isSlowest = !sum || milliseconds > sum.slowest.milliseconds
    this.#sums.set(key, {
      plugin,
      hook,
      calls: (sum?.calls ?? 0) + 1,
      milliseconds: (sum?.milliseconds ?? 0) + milliseconds,
      slowest: isSlowest ? { subject: this.#subjectOf(args), milliseconds } : sum.slowest,
    })
  }

  /** Slowest first. */
  list(): HookTime[] {
    return [...this.#sums.values()].sort((a, b) => b.milliseconds - a.milliseconds)
  }

  /** Gives the list, and starts again from nothing. */
  take(): HookTime[] {
    const list = this.list()
    this.#sums.clear()
    return list
  }

  #subjectOf(args: unknown): string {
    const { path, kind } = Object(args) as { path?: unknown; kind?: unknown }
    if (typeof path !== 'string') return ''
    const isUrl = kind !== undefined && !path.startsWith(this.#root)
    return isAbsolute(path) && !isUrl ? projectPath(this.#root, path) : path
  }
}
