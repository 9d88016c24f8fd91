import type { Plugin } from '../../bundler/index.ts'
import { assets } from '../../plugins/assets/assets.ts'
import { dedupe } from '../../plugins/dedupe.ts'
import { env } from '../../plugins/env/env.ts'
import { frameworkPlugins } from '../../plugins/frameworks/frameworks.ts'
import { glob } from '../../plugins/glob/glob.ts'
import { html } from '../../plugins/html/html.ts'
import { rootPaths } from '../../plugins/root-paths.ts'
import { pageStyles, styles } from '../../plugins/styles/styles.ts'
import { workers } from '../../plugins/workers/workers.ts'
import type { ResolvedConfig } from '../config/index.ts'
import { browsersOf, defaultCssTarget } from './css-target.ts'
import { baseOf, environmentOf, isDevelopment, type AppCommand } from './environment.ts'
import { templateTags } from './pages.ts'
import type { ServerServices } from '../../plugins/vite/host.ts'
import { frameworksOf } from '../../plugins/vite/roles.ts'
import { serverOptions } from './server-options.ts'

/** Two copies of one of these never work together. */
const SINGLETONS = ['react', 'react-dom', 'preact', 'vue', 'svelte', 'solid-js']

export interface AppSide {
  /** The one graph is the server's. */
  readonly isServerSide?: boolean
  readonly services?: ServerServices
}

/** The user's plugins, then the built-ins. One that few apps need is imported only for those. */
export async function appPlugins(
  config: ResolvedConfig,
  command: AppCommand,
  { isServerSide, services }: AppSide,
): Promise<Plugin[]> {
  const { root, publicDir } = config
  const base = baseOf(config, command)
  const environment = environmentOf(config, command)
  const vite = config.vite && (await import('../../plugins/vite/adapter.ts')).viteAdapter(config.vite, services)
  const hydrates = Boolean(
    isServerSide || config.appType === 'custom' || config.ssr || config.ssrManifest || config.prerender,
  )
  const frameworks = await frameworkPlugins({
    root,
    dependencies: config.package.dependencies,
    isDevelopment: isDevelopment(config, command),
    css: config.css,
    hydrates,
    taken: frameworksOf(config.vite?.plugins ?? []),
  })
  const pages = {
    base,
    publicDir,
    delimiters: config.html?.delimiters,
    variables: { ...environment.meta, ...environment.process, ...config.html?.variables },
    beforeScan: vite?.beforeScan,
  }
  // Only these give a plugin or a program the means to start a server side.
  const mayHaveServer = isServerSide || (command === 'start' && (vite || config.api))
  return [
    ...(vite ? [vite.plugin] : []),
    ...config.plugins,
    ...(mayHaveServer ? [(await import('../../plugins/server-packages.ts')).serverPackages(config.ssr)] : []),
    defaultCssTarget,
    env(environment),
    html({
      ...pages,
      styleCompiler: build => pageStyles(build, config.css),
      entryTags: (page, path) => templateTags(config, page, path),
    }),
    ...(vite && command === 'start'
      ? [(await import('../../plugins/html/templates.ts')).templates({ ...pages, root })]
      : []),
    ...frameworks,
    styles(config.css),
    glob(),
    ...(isServerSide ? [] : [workers()]),
    assets({ inlineLimit: config.assetsInlineLimit, include: config.assetsInclude }),
    rootPaths({ publicDir, base }),
    dedupe([...SINGLETONS, ...(config.dedupe ?? [])]),
    ...(config.template ? [(await import('../../plugins/create-react-app.ts')).createReactApp()] : []),
    ...(config.polyfills ? [(await import('../../plugins/polyfills.ts')).polyfills(browsersOf(config.target))] : []),
    ...(config.nonce ? [(await import('../../plugins/shipping/secure-pages.ts')).nonce(config.nonce)] : []),
    ...(isServerSide ? [serverOptions(config)] : []),
  ]
}
