// Runs the scripts that `scripts/bundle-self.js` makes of the command line.
import { readFileSync } from 'node:fs'
import { createRequire, isBuiltin } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { Script } from 'node:vm'
import { CodeCache } from './code-cache.ts'

/** Most runs need these, and each is many files or a large ES module. */
export const BUNDLED_LIBRARIES = ['fastify', 'parse5', 'mime', 'magic-string']

/** A script is a function of these. */
export const PARAMETERS = 'module, exports, require, __launcher'

type Require = (name: string) => unknown

export interface LaunchOptions {
  /** Commands use different parts of a script, so each keeps its own compiled code. */
  readonly command: string
  /** When to keep the compiled code, in milliseconds, if the process has not ended by then. */
  readonly saveDelay: number
  aroundBuiltIn?(load: () => unknown): unknown
}

export class Launcher {
  readonly #folder: string
  readonly #options: LaunchOptions
  readonly #require: NodeJS.Require
  readonly #libraries = new Map<string, unknown>()
  readonly #savers: ((effort: number) => void)[] = []

  constructor(folder: string, options: LaunchOptions) {
    this.#folder = folder
    this.#options = options
    // The folder has a `package.json` of its own, so from inside it "devsrv" would not name this package.
    this.#require = createRequire(folder)
    const save = (): void => {
      const effort = performance.eventLoopUtilization().active
      for (const saver of this.#savers.splice(0)) saver(effort)
    }
    process.once('exit', save)
    setTimeout(save, options.saveDelay).unref()
  }

  run(name: string, require: Require = this.#requireOwn): unknown {
    const path = join(this.#folder, `${name}.js`)
    const url = pathToFileURL(path).href
    const cache = process.env.NODE_DISABLE_COMPILE_CACHE ? undefined : new CodeCache(path, this.#options.command)
    const stored = cache?.read()
    const script = new Script(readFileSync(path, 'latin1'), { filename: url, cachedData: stored?.code })
    const effortBefore = stored && !script.cachedDataRejected ? stored.effort : 0
    // V8 compiles a function when it is first called, so a much longer run has more to keep.
    this.#savers.push(effort => effort > 2 * effortBefore && cache?.write({ code: script.createCachedData(), effort }))

    const module = { exports: {} }
    const launcher = { url, require, import: (specifier: string) => import(specifier) }
    ;(script.runInThisContext() as (...args: unknown[]) => void)(module, module.exports, require, launcher)
    return module.exports
  }

  readonly #requireOwn: Require = name => {
    const { aroundBuiltIn } = this.#options
    if (aroundBuiltIn && isBuiltin(name)) return aroundBuiltIn(() => this.#require(name))
    if (!BUNDLED_LIBRARIES.includes(name)) return this.#require(name)
    // What a library's script leaves out is found from where the library is installed.
    const requireRest: Require = other =>
      (isBuiltin(other) ? this.#requireOwn : createRequire(this.#require.resolve(name)))(other)
    if (!this.#libraries.has(name)) this.#libraries.set(name, this.run(name, requireRest))
    return this.#libraries.get(name)
  }
}
