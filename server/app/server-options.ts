import type { BuildOptions, Plugin } from '../../bundler/index.ts'
import type { ResolvedConfig } from '../config/index.ts'

/** What becomes of an app's options, as its plugins have left them, for code that runs in Node. */
export function forServer(options: BuildOptions, config: ResolvedConfig): BuildOptions {
  const { conditions = [], mainFields = ['main', 'module'], inject = [], define = {} } = options
  // A server reads its own environment as it runs.
  const kept = Object.entries(define).filter(([name]) => !/^process\.env\b/.test(name) || name in (config.define ?? {}))
  const meta = define['import.meta.env']?.replace('"SSR":false', '"SSR":true')
  return {
    ...options,
    environment: 'ssr',
    platform: 'node',
    target: `node${process.versions.node}`,
    reactRefresh: false,
    lenientImports: false,
    modulePreload: false,
    inject: inject.filter(name => !name.startsWith('devsrv:react-refresh')),
    conditions: [...conditions.filter(name => name !== 'browser'), ...(config.ssr?.conditions ?? [])],
    mainFields: mainFields.filter(name => name !== 'browser'),
    define: { ...Object.fromEntries(kept), ...(meta && { 'import.meta.env': meta }), 'import.meta.env.SSR': 'true' },
  }
}

/** For a build that has no other side. It is set up last. */
export const serverOptions = (config: ResolvedConfig): Plugin => ({
  name: 'devsrv:server-options',
  setup: ({ initialOptions }) => void Object.assign(initialOptions, forServer(initialOptions, config)),
})

/** A browser's build makes the sheets and assets. Of those, the server's needs only the names. */
export const scriptsOnly: Plugin = {
  name: 'devsrv:scripts-only',
  setup({ onBundle }) {
    onBundle({ order: 40 }, ({ files }) => ({
      files: files.filter(({ kind, path }) => kind !== 'style' && kind !== 'asset' && !path.endsWith('.css.map')),
    }))
  },
}
