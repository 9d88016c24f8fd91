// Where devsrv and Vite differ on purpose, a project whose vite.config is read gets Vite's way.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { ViteProject } from '../../../plugins/vite/project.ts'
import type { Command } from '../define.ts'
import { defaultTargetOf, LOCAL_ORIGINS } from './defaults.ts'
import { filledIn } from './merge.ts'
import type { Translation } from './options/row.ts'

/** Vite keeps these whatever the target, as its chunks need them, or leaves them to a plugin. */
const NEVER_LOWERED = { 'dynamic-import': true, 'import-meta': true, 'top-level-await': true }

export function withVitesWays(
  config: Translation,
  { config: { root }, major }: ViteProject,
  { command, isServerSide }: { command: Command; isServerSide: boolean },
): Translation {
  const hasHome = !config.lib && config.appType !== 'custom' && existsSync(join(root, 'index.html'))
  const ways: Translation = {
    envPrefix: 'VITE_',
    resolveExtensions: ['.mjs', '.js', '.mts', '.ts', '.jsx', '.tsx', '.json', '.cjs', '.css'],
    cjsInterop: major < 8 ? 'babel' : 'node',
    cssModules: { globalContainers: true },
    css: { localImports: true },
    entryPoints: hasHome ? ['./index.html'] : undefined,
    strictPort: false,
    cors: LOCAL_ORIGINS,
    ...(command === 'build' && !isServerSide && { target: defaultTargetOf(major), supported: NEVER_LOWERED }),
  }
  return { ...filledIn(ways, config), assetsInclude: [/\.txt$/i, ...(config.assetsInclude ?? [])] }
}
