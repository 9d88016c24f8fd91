import type { BuildResult } from '../api/results.ts'
import { completeMessage, noProblems, problem, type Problems } from '../messages/message.ts'
import type { BuildOptions } from '../options/types.ts'
import type * as Api from './types.ts'

type Callback<Args, Result> = (args: Args) => Result | null | void | Promise<Result | null | void>

export interface Hook<Options, Args, Result> {
  readonly plugin: string
  readonly name: string
  readonly options: Options
  readonly callback: Callback<Args, Result>
}

/** What a hook tells beside its result. */
export interface Report extends Problems {
  readonly watchFiles: string[]
  readonly watchDirs: string[]
}

export const emptyReport = (): Report => ({ errors: [], warnings: [], watchFiles: [], watchDirs: [] })

/** Holds the hooks that plugins register, and calls them so that no failure of theirs escapes. */
export class PluginHost {
  readonly onStart: Hook<undefined, void, Api.HookMessages>[] = []
  readonly onEnd: Hook<undefined, BuildResult, Api.HookMessages>[] = []
  readonly onResolve: Hook<Api.HookFilter, Api.OnResolveArgs, Api.OnResolveResult>[] = []
  readonly onLoad: Hook<Api.HookFilter, Api.OnLoadArgs, Api.OnLoadResult>[] = []
  readonly onTransform: Hook<Api.OnTransformOptions, Api.OnTransformArgs, Api.OnTransformResult>[] = []
  readonly onHtml: Hook<Api.OnHtmlOptions, Api.OnHtmlArgs, Api.OnHtmlResult>[] = []
  readonly onHotUpdate: Hook<Api.HookFilter, Api.OnHotUpdateArgs, Api.OnHotUpdateResult>[] = []
  readonly onPageEvent: Hook<string, unknown, Api.HookMessages>[] = []
  readonly #onDispose: (() => void)[] = []
  /** Set by the scanner, which can only exist once the plugins have had their say on the options. */
  resolve: ((path: string, options: Api.ResolveOptions) => Promise<Api.ResolveResult>) | undefined
  /** Set by the hot session. */
  sendToPages: Api.PluginChannel['send'] = () => {}

  /** Runs each plugin's `setup`, which may change `options`. */
  async setUp(options: BuildOptions, { hot }: { hot: boolean }): Promise<Problems> {
    const problems = noProblems()
    for (const plugin of options.plugins?.slice() ?? []) {
      const setup = { plugin: plugin.name, name: 'setup', options: undefined, callback: plugin.setup.bind(plugin) }
      await this.call<Api.PluginBuild, never>(setup, this.#apiFor(plugin.name, options, hot), problems)
    }
    return problems
  }

  #apiFor(plugin: string, initialOptions: BuildOptions, hot: boolean): Api.PluginBuild {
    const register =
      <Options, Args, Result>(hooks: Hook<Options, Args, Result>[], name: string) =>
      (options: Options, callback: Callback<Args, Result>): void =>
        void hooks.push({ plugin, name, options, callback })
    return {
      initialOptions,
      hot,
      resolve: async (path, options = {}) => {
        if (!this.resolve) throw new Error('build.resolve() cannot be called before every plugin is set up')
        return this.resolve(path, { pluginName: plugin, ...options })
      },
      onStart: callback => register(this.onStart, 'onStart')(undefined, callback),
      onEnd: callback => register(this.onEnd, 'onEnd')(undefined, callback),
      onResolve: register(this.onResolve, 'onResolve'),
      onLoad: register(this.onLoad, 'onLoad'),
      onTransform: register(this.onTransform, 'onTransform'),
      onHtml: register(this.onHtml, 'onHtml'),
      onHotUpdate: register(this.onHotUpdate, 'onHotUpdate'),
      onDispose: callback => void this.#onDispose.push(callback),
      channel: { send: (event, data) => this.sendToPages(event, data), on: register(this.onPageEvent, 'channel.on') },
    }
  }

  /** Calls one hook. What it throws, and the messages and paths that it returns, go into `report`. */
  async call<Args, Result extends Api.HookResult>(
    hook: Hook<unknown, Args, Result>,
    args: Args,
    report: Problems & Partial<Report>,
  ): Promise<Result | undefined> {
    try {
      const result = (await hook.callback(args)) ?? undefined
      const plugin = result?.pluginName ?? hook.plugin
      for (const error of result?.errors ?? []) report.errors.push(completeMessage(error, plugin))
      for (const warning of result?.warnings ?? []) report.warnings.push(completeMessage(warning, plugin))
      report.watchFiles?.push(...(result?.watchFiles ?? []))
      report.watchDirs?.push(...(result?.watchDirs ?? []))
      return result
    } catch (error) {
      const text = error instanceof Error ? error.message : String(error)
      const note = `It was thrown in the plugin's "${hook.name}".`
      report.errors.push({ ...problem('', text, null, note), pluginName: hook.plugin, detail: error })
      return undefined
    }
  }

  async start(): Promise<Problems> {
    const problems = noProblems()
    await Promise.all(this.onStart.map(hook => this.call(hook, undefined, problems)))
    return problems
  }

  /** Each hook sees the messages of those before it, because they are added to `result`. */
  async end(result: BuildResult): Promise<void> {
    for (const hook of this.onEnd) await this.call(hook, result, result)
  }

  dispose(): void {
    for (const callback of this.#onDispose.splice(0)) setTimeout(callback)
  }
}

export function matches({ filter, namespace }: Api.HookFilter, target: { path: string; namespace: string }): boolean {
  // `search` ignores `lastIndex`, which a filter with the g flag would carry from call to call.
  return (!namespace || namespace === target.namespace) && target.path.search(filter) >= 0
}
