import { lazyLibrary } from '../lazy-library.ts'
import { noProblems, type Problems } from '../messages/message.ts'
import { callback as callbackKind, string } from '../options/kinds.ts'
import { rankOf, type Callback, type Hook } from './hook.ts'
import type { PluginHost } from './host.ts'
import {
  ADDED_ENTRY,
  EMITTED_FILE,
  expectShape,
  HOOK_SHAPES,
  RESOLVE_OPTIONS,
  type HookName,
  type HookShapes,
} from './shapes.ts'
import type { BuildOptions, Plugin, PluginApi, PluginBuild } from './types.ts'

// The whole API is put together at the package's entry, above the bundler, so it is reached as a user would reach it.
const wholeApi = lazyLibrary<PluginApi>('devsrv')

/** Runs each plugin's `setup`, which may change `options`. It stops at the first that fails. */
export async function setUpPlugins(
  host: PluginHost,
  plugins: readonly Plugin[],
  options: BuildOptions,
  hot: boolean,
): Promise<Problems> {
  const problems = noProblems()
  host.graphs.first = options.environment ?? 'client'
  for (const plugin of plugins) {
    const callback = (build: PluginBuild): unknown => plugin.setup(build)
    const hook = { plugin: plugin.name, name: 'setup', options: undefined, callback } as const
    await host.call(hook, createPluginBuild(host, plugin, options, hot), problems)
    if (problems.errors.length > 0) break
  }
  host.additions.endSetup()
  return problems
}

/** The object that a plugin's `setup` is given. */
function createPluginBuild(
  host: PluginHost,
  { name: plugin, tracksInputs }: Omit<Plugin, 'setup'>,
  initialOptions: BuildOptions,
  hot: boolean,
): PluginBuild {
  function registrar<Options, Args, Result>(hooks: Hook<Options, Args, Result>[], name: HookName) {
    return (options: Options, callback: Callback<Args, Result>): void => {
      const shapes: HookShapes = HOOK_SHAPES[name]
      if (shapes.options) expectShape(shapes.options, options, `${name} options`)
      expectShape(callbackKind(), callback, `${name} callback`)
      const place = hooks.findLastIndex(other => rankOf(other.options) <= rankOf(options)) + 1
      hooks.splice(place, 0, { plugin, name, options, callback, tracksInputs, registration: new Error() })
    }
  }

  return {
    initialOptions,
    hot,
    get environment() {
      return host.graphs.environment
    },
    graph: environment => host.graphs.find(environment),
    get esbuild() {
      return wholeApi()
    },
    async resolve(path, options = {}) {
      expectShape(string, path, 'path')
      expectShape(RESOLVE_OPTIONS, options, 'options')
      return host.resolve(path, { ...options, pluginName: options.pluginName ?? plugin })
    },
    onStart: callback => registrar(host.onStart, 'onStart')(undefined, callback),
    onEnd: callback => registrar(host.onEnd, 'onEnd')(undefined, callback),
    onResolve: registrar(host.onResolve, 'onResolve'),
    onLoad: registrar(host.onLoad, 'onLoad'),
    onTransform: registrar(host.onTransform, 'onTransform'),
    onHtml: registrar(host.onHtml, 'onHtml'),
    onChunk: registrar(host.onChunk, 'onChunk'),
    onBundle: registrar(host.onBundle, 'onBundle'),
    onHotUpdate: registrar(host.onHotUpdate, 'onHotUpdate'),
    onChange: callback => registrar(host.onChange, 'onChange')(undefined, callback),
    onBeforeUpdate: callback => registrar(host.onBeforeUpdate, 'onBeforeUpdate')(undefined, callback),
    onServer: callback => registrar(host.onServer, 'onServer')(undefined, callback),
    onDispose: callback => registrar(host.onDispose, 'onDispose')(undefined, callback),
    addMiddleware(middleware, { late = false } = {}) {
      expectShape(callbackKind(), middleware, 'middleware')
      host.middleware[late ? 'late' : 'early'].push(middleware)
    },
    as: name => createPluginBuild(host, { name }, initialOptions, hot),
    emitFile(file) {
      expectShape(EMITTED_FILE, file, 'file')
      host.additions.count(plugin)
      return host.additions.addFile(file, initialOptions)
    },
    addEntryPoint(given) {
      expectShape(ADDED_ENTRY, given, 'entry')
      const entry = typeof given === 'string' ? { in: given } : given
      host.additions.count(plugin)
      if (host.additions.addEntry(entry)) host.tell(listener => listener.entryAdded?.())
    },
    watch(path) {
      expectShape(string, path, 'path')
      host.watch(path, 'tree')
    },
    channel: {
      send: (event, data) => host.tell(listener => listener.sent?.(event, data)),
      reload: () => host.tell(listener => listener.reloadAsked?.()),
      on: registrar(host.onPageEvent, 'channel.on'),
    },
  }
}
