import type { Plugin } from '../../bundler/index.ts'
import { dedupe } from '../../plugins/dedupe.ts'
import { env } from '../../plugins/env/env.ts'
import { html } from '../../plugins/html/html.ts'
import { rootPaths } from '../../plugins/root-paths.ts'
import type { ResolvedConfig } from '../config/index.ts'
import { baseOf, environmentOf, type AppCommand } from './environment.ts'
import { templateTags } from './pages.ts'

/** Two copies of one of these never work together. */
const SINGLETONS = ['react', 'react-dom', 'preact', 'vue', 'svelte', 'solid-js']

/** The plugins that come after the user's. One that few apps need is imported only for those. */
export async function builtInPlugins(config: ResolvedConfig, command: AppCommand): Promise<Plugin[]> {
  const { root, publicDir } = config
  const base = baseOf(config, command)
  const environment = environmentOf(config, command)
  return [
    env(environment),
    html({
      base,
      publicDir,
      delimiters: config.html?.delimiters,
      variables: { ...environment.meta, ...environment.process, ...config.html?.variables },
      entryTags: (page, path) => templateTags(config, page, path),
    }),
    rootPaths({ root, publicDir, base }),
    dedupe(root, [...SINGLETONS, ...(config.dedupe ?? [])]),
  ]
}
