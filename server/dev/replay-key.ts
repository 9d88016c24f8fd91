import { isWellKnown } from '../../plugins/vite/roles.ts'
import { environmentOf } from '../app/environment.ts'
import type { ResolvedConfig } from '../config/index.ts'
import { SERVER_OPTIONS } from '../config/server-options.ts'
import type { TrackedFiles } from '../watch/index.ts'

/** All that the built-in plugins are set up with. Unset with any other plugin, for what that reads cannot be known. */
export function replayKeyOf(config: ResolvedConfig, configFiles: TrackedFiles): string | undefined {
  const { plugins, vite, ...options } = config
  if (plugins.length > 0 || !(vite?.plugins ?? []).every(isWellKnown)) return undefined
  const facts = [
    Object.entries(options).filter(([name]) => !(name in SERVER_OPTIONS)),
    vite?.plugins.map(({ name }) => name),
    environmentOf(config, 'start'),
    process.env.NODE_ENV,
    [...configFiles.fingerprints],
  ]
  try {
    return JSON.stringify(facts, (_name, value: unknown) =>
      typeof value === 'function' || value instanceof RegExp ? String(value) : value,
    )
  } catch {
    // A plugin of PostCSS or Sass may hold a circle.
    return undefined
  }
}
