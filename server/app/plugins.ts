import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import type { Plugin } from '../../bundler/index.ts'
import { assets } from '../../plugins/assets/assets.ts'
import { dedupe } from '../../plugins/dedupe.ts'
import { env } from '../../plugins/env/env.ts'
import { html } from '../../plugins/html/html.ts'
import { reactRefresh } from '../../plugins/react-refresh.ts'
import { rootPaths } from '../../plugins/root-paths.ts'
import { styles } from '../../plugins/styles/styles.ts'
import type { ResolvedConfig } from '../config/index.ts'
import { baseOf, environmentOf, isDevelopment, type AppCommand } from './environment.ts'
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
    styles(config.css),
    assets({ inlineLimit: config.assetsInlineLimit }),
    rootPaths({ root, publicDir, base }),
    dedupe(root, [...SINGLETONS, ...(config.dedupe ?? [])]),
    ...(isDevelopment(config, command) && usesReact(config) ? [reactRefresh()] : []),
    ...(config.template ? [(await import('../../plugins/create-react-app.ts')).createReactApp()] : []),
  ]
}

/** In a workspace, or with no `package.json`, React may be installed without being listed. */
function usesReact({ root, package: { dependencies } }: ResolvedConfig): boolean {
  if (SINGLETONS.some(name => dependencies.has(name))) return dependencies.has('react') || dependencies.has('react-dom')
  const folders = createRequire(join(root, 'package.json')).resolve.paths('react') ?? []
  return folders.some(folder => existsSync(join(folder, 'react')))
}
