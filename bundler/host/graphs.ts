import { AsyncLocalStorage } from 'node:async_hooks'
import type { PluginGraph, ResolveOptions, ResolveResult } from './types.ts'

/** What a graph offers to the plugins of the host that it was given. */
export interface HostedGraph extends PluginGraph {
  resolve(path: string, options: ResolveOptions): Promise<ResolveResult>
}

/** The graphs that share a set of plugins, by environment, and which of them the running hook works for. */
export class Graphs {
  readonly #byEnvironment = new Map<string, HostedGraph>()
  readonly #calling = new AsyncLocalStorage<string>()
  /** The environment of the options that the plugins were set up with. */
  first = 'client'

  get environment(): string {
    return this.#calling.getStore() ?? this.first
  }

  add(environment: string, graph: HostedGraph): void {
    this.#byEnvironment.set(environment, graph)
  }

  find(environment = this.environment): HostedGraph | undefined {
    return this.#byEnvironment.get(environment)
  }

  /** Following a context slows every promise of the process, so one graph alone does without. */
  within<Result>(environment: string, work: () => Result): Result {
    return this.#byEnvironment.size > 1 ? this.#calling.run(environment, work) : work()
  }
}
