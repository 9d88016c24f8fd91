// Resolves a config to Vite's shape where the project has no Vite to do it, or no plugin that could tell.
import { join, resolve } from 'node:path'
import type Picomatch from 'picomatch'
import { lazyLibrary, Logger, withForwardSlashes } from '../../../bundler/index.ts'
import { publicVariables } from '../../../plugins/env/env.ts'
import { readEnvFiles } from '../../../plugins/env/files.ts'
import { handlerOf, pluginsWith, type ViteConfig, type VitePlugin } from '../../../plugins/vite/project.ts'
import { realFolder } from '../resolve.ts'
import { ASSET_TYPES, defaultsOf } from './defaults.ts'
import { aliasList, filledIn, mergeConfigs } from './merge.ts'

const picomatch = lazyLibrary<typeof Picomatch>('picomatch')

/** What a config that is a function is called with. */
export interface ViteEnv {
  readonly command: 'serve' | 'build'
  readonly mode: string
  readonly isSsrBuild: boolean
  readonly isPreview: boolean
}

/** Runs the hooks `config`, `configEnvironment` and `configResolved`, as Vite's `resolveConfig` does. */
export async function resolveWithoutVite(given: ViteConfig, env: ViteEnv, major: number): Promise<ViteConfig> {
  const applies = ({ apply }: VitePlugin): boolean =>
    typeof apply === 'function' ? apply(given, env) : !apply || apply === env.command
  const plugins = ['pre', undefined, 'post'].flatMap(place =>
    (given.plugins as VitePlugin[]).filter(plugin => (plugin.enforce || undefined) === place && applies(plugin)),
  )
  const logger = given.customLogger ?? createLogger(given.logLevel)
  const context = {
    meta: { rollupVersion: '4.0.0', watchMode: env.command === 'serve' && !env.isPreview },
    debug() {},
    info: (log: string | Error) => logger.info(textOf(log)),
    warn: (log: string | Error) => logger.warn(textOf(log)),
    error(log: string | Error): never {
      throw log instanceof Error ? log : new Error(textOf(log))
    },
  }
  const hooks = (name: string) => pluginsWith(name, plugins).map(plugin => handlerOf(plugin[name]).bind(context))
  const changed = (before: ViteConfig, answer?: ViteConfig): ViteConfig =>
    answer && answer !== before ? mergeConfigs(before, answer) : before

  let config = given
  for (const hook of hooks('config')) config = changed(config, await hook(config, env))
  const environments = environmentsOf(config)
  for (const hook of hooks('configEnvironment')) {
    for (const [name, options] of Object.entries(environments))
      environments[name] = changed(options, await hook(name, options, env))
  }
  // Plugins look for these two of Vite's own by name.
  const styleStages = [{ name: 'vite:css' }, { name: 'vite:css-post' }]
  const resolved = withDefaults({ ...config, environments, plugins: [...plugins, ...styleStages], logger }, env, major)
  await Promise.all(hooks('configResolved').map(hook => hook(resolved)))
  return resolved
}

const textOf = (log: string | Error): string => (typeof log === 'string' ? log : log.message)

function environmentsOf({ environments = {}, define, resolve, build, dev, optimizeDeps }: ViteConfig): ViteConfig {
  const inherited = (name: string): ViteConfig =>
    name === 'client' ? { define, resolve, build, dev, optimizeDeps } : { define, build, dev }
  return Object.fromEntries(
    Object.keys({ client: {}, ssr: {}, ...environments }).map(name => [
      name,
      mergeConfigs(inherited(name), environments[name] ?? {}),
    ]),
  )
}

function withDefaults(given: ViteConfig, { command, mode }: ViteEnv, major: number): ViteConfig {
  const config = filledIn(defaultsOf(major), given)
  const root = realFolder(resolve(config.root ?? ''))
  const inRoot = (path: string): string => withForwardSlashes(resolve(root, path))
  const envDir = config.envDir !== false && config.envFile !== false && inRoot(config.envDir ?? '')
  const variables = envDir ? readEnvFiles(envDir, mode) : {}
  process.env.NODE_ENV ||= command === 'serve' || variables.NODE_ENV === 'development' ? 'development' : 'production'
  const isProduction = process.env.NODE_ENV === 'production'
  const isRelative = config.base === '' || config.base === './'
  const base = isRelative ? (command === 'build' ? './' : '/') : config.base.replace(/\/?$/, '/')
  const resolveOptions = { ...config.resolve, alias: aliasList(config.resolve.alias) }
  const moreAssets: (string | RegExp)[] = [config.assetsInclude ?? []].flat()
  const environment = (name: string, options: ViteConfig): ViteConfig => {
    const { resolve, build, dev, optimizeDeps } = defaultsOf(major)
    const filled = filledIn(
      { consumer: name === 'client' ? name : 'server', resolve, build, dev, optimizeDeps },
      options,
    )
    return { ...filled, resolve: { ...filled.resolve, alias: resolveOptions.alias } }
  }
  return {
    ...config,
    command,
    mode,
    isProduction,
    isWorker: false,
    root: inRoot(''),
    base,
    envDir,
    publicDir: config.publicDir ? inRoot(config.publicDir) : '',
    cacheDir: inRoot(config.cacheDir ?? join('node_modules', '.vite')),
    resolve: resolveOptions,
    env: {
      ...publicVariables({ ...variables, ...process.env }, [config.envPrefix].flat()),
      BASE_URL: base,
      MODE: mode,
      DEV: !isProduction,
      PROD: isProduction,
    },
    environments: Object.fromEntries(
      Object.entries<ViteConfig>(config.environments).map(([name, options]) => [name, environment(name, options)]),
    ),
    assetsInclude: (file: string): boolean =>
      ASSET_TYPES.includes(/\.(\w+)(\?.*)?$/.exec(file)?.[1].toLowerCase() ?? '') ||
      moreAssets.some(pattern =>
        typeof pattern === 'string'
          ? picomatch()(pattern.startsWith('**') ? pattern : inRoot(pattern), { dot: true })(file)
          : pattern.test(file),
      ),
    getSortedPlugins: (hook: string) => pluginsWith(hook, config.plugins),
    getSortedPluginHooks: (hook: string) => pluginsWith(hook, config.plugins).map(plugin => handlerOf(plugin[hook])),
  }
}

function createLogger(level: string = 'info'): ViteConfig {
  const own = new Logger({ logLevel: level === 'warn' ? 'warning' : (level as 'info') })
  const warned = new Set<string>()
  const logger = {
    hasWarned: false,
    info: (text: string) => own.log('info', text),
    warn(text: string) {
      logger.hasWarned = true
      own.log('warning', text)
    },
    warnOnce(text: string) {
      if (!warned.has(text)) logger.warn(text)
      warned.add(text)
    },
    error: (text: string) => own.log('error', text),
    clearScreen() {},
    hasErrorLogged: () => false,
  }
  return logger
}
