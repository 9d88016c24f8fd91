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
import { defaultCssTarget } from './css-target.ts'
import { baseOf, environmentOf, isDevelopment, type AppCommand } from './environment.ts'
import { templateTags } from './pages.ts'

/** Two copies of one of these never work together. */
const SINGLETONS = ['react', 'react-dom', 'preact', 'vue', 'svelte', 'solid-js']

/** The plugins that come after the user's. One that few apps need is imported only for those. */
export async function builtInPlugins(config: ResolvedConfig, command: AppCommand): Promise<Plugin[]> {
  const { root, publicDir } = config
  const base = baseOf(config, command)
  const environment = environmentOf(config, command)
  const frameworks = await frameworkPlugins({
    root,
    dependencies: config.package.dependencies,
    isDevelopment: isDevelopment(config, command),
    css: config.css,
  })
  return [
    defaultCssTarget,
    env(environment),
    html({
      base,
      publicDir,
      delimiters: config.html?.delimiters,
      variables: { ...environment.meta, ...environment.process, ...config.html?.variables },
      styleCompiler: build => pageStyles(build, config.css),
      entryTags: (page, path) => templateTags(config, page, path),
    }),
    ...frameworks,
    styles(config.css),
    glob(),
    workers(),
    assets({ inlineLimit: config.assetsInlineLimit, include: config.assetsInclude }),
    rootPaths({ publicDir, base }),
    dedupe([...SINGLETONS, ...(config.dedupe ?? [])]),
    ...(config.template ? [(await import('../../plugins/create-react-app.ts')).createReactApp()] : []),
  ]
}
