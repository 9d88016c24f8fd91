// The options at the top of a config, and `resolve` and `css`.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { ViteConfig } from '../../../../plugins/vite/project.ts'
import { aliasList, type Alias } from '../merge.ts'
import { needless, refused, same, translated, type Row, type Setting, type Translation } from './row.ts'

export const SHARED_ROWS: readonly Row[] = [
  same('root base mode appType tsconfig'),
  translated('html.cspNonce', '`nonce`', nonce => ({ nonce })),
  translated('publicDir', 'The same', dir => ({ publicDir: dir || false })),
  same('envDir'),
  translated('envFile', '`envDir: false`', isRead => !isRead && { envDir: false }),
  same('envPrefix', 'The same, but in place of the default prefixes'),
  translated('logLevel', 'The same', level => ({ logLevel: level === 'warn' ? 'warning' : level })),
  translated('assetsInclude', 'The same', patterns => ({ assetsInclude: [patterns].flat() })),
  translated('resolve.alias', '`aliasRules`. A `customResolver` is not called', aliasRules),
  same('resolve.{dedupe,preserveSymlinks}'),
  translated('resolve.extensions', '`resolveExtensions`', list => ({ resolveExtensions: [...list, '.css'] })),
  translated('resolve.mainFields', '`mainFields`', list => ({ mainFields: [...list, 'main'] })),
  translated('resolve.conditions', '`conditions`. `browser` always holds', conditions),
  translated('css.preprocessorOptions.{scss,sass,less}', 'The same', ({ api: _api, ...options }, { key }) => ({
    css: { preprocessorOptions: { [key]: options } },
  })),
  translated('css.postcss', 'The same, if it is an object', (postcss, { refuse }) =>
    typeof postcss === 'string' ? refuse('The config is looked for from the root upwards') : { css: { postcss } },
  ),
  translated('css.modules.{generateScopedName,localsConvention,hashPrefix}', '`cssModules`', (value, { key }) => ({
    cssModules: { [{ generateScopedName: 'localName', localsConvention: 'exportNames' }[key] ?? key]: value },
  })),
  translated(
    'css.modules.scopeBehaviour',
    '`global` is the `global-css` loader',
    way => way === 'global' && { loader: { '.module.css': 'global-css' } },
  ),
  translated(
    'ssr.{noExternal,external} environments.ssr.resolve.{noExternal,external} resolve.{noExternal,external}',
    '`ssr`',
    serverPackages,
  ),
  translated('ssr.resolve.conditions environments.ssr.resolve.conditions', '`ssr.conditions`', list => ({
    ssr: { conditions: list.filter((name: string) => !/^(module|node|browser|development\|production)$/.test(name)) },
  })),
  translated(
    'css.transformer',
    '`lightningcss` turns PostCSS off',
    name => name === 'lightningcss' && { css: { postcss: false } },
  ),

  needless('configFile', 'It names the config that is read'),
  needless('plugins', 'See [Plugins](#plugins)'),
  needless('resolve.tsconfigPaths', 'The `paths` of a tsconfig always apply'),
  needless('json.{namedExports,stringify}', 'A JSON file always has named exports'),
  needless('css.{devSourcemap,preprocessorMaxWorkers} dev', 'They tune how Vite works, not what the app gets'),
  needless('cacheDir clearScreen customLogger future', 'Plugins get them. devsrv has its own cache and messages'),
  needless('experimental.{hmrPartialAccept,bundledDev,enableNativePlugin}', 'They choose among parts of Vite'),
  needless('test lint fmt staged', "They are other tools' options"),
  needless('ssr environments.ssr resolve.{externalConditions,builtins}', 'Node loads the packages that are left to it'),

  refused('css.preprocessorOptions.{styl,stylus}', 'Stylus needs a plugin'),
  refused('css.lightningcss', 'Use `build.cssTarget`, `css.modules` or a plugin of PostCSS'),
  refused('experimental.renderBuiltUrl', 'Set `base`: `./` lets the build work from any folder'),
  refused('devtools', 'devsrv has its own inspector', false),
]

function aliasRules(alias: ViteConfig, { project, refuse }: Setting): Translation {
  const rules = aliasList(alias as Alias[]).map(({ find, replacement, customResolver }) => {
    if (customResolver) refuse('The replacement is resolved like any import', 'customResolver')
    return { find, replacement: fromRoot(replacement, project.config.root) }
  })
  return { aliasRules: rules }
}

/** Vite reads a path such as "/src/$1" from the root, if the root has it. */
function fromRoot(path: string, root: string): string {
  const [fixed] = /^\/[^$]*(?=\/|$)/.exec(path) ?? /^\/[^$]*/.exec(path) ?? []
  return fixed && existsSync(join(root, fixed)) ? join(root, path) : path
}

/** Up to Vite 5 the list adds to the defaults. */
function conditions(list: string[], { project }: Setting): Translation {
  const stage = project.config.isProduction ? 'production' : 'development'
  const all = project.major <= 5 || !project.file ? [...list, 'module', stage] : list
  return { conditions: [...new Set(all.map(name => (name === 'development|production' ? stage : name)))] }
}

/** The three spellings add up. */
function serverPackages(_: unknown, { key, options: { ssr, resolve, environments } }: Setting): Translation {
  const all = [ssr, resolve, environments?.ssr?.resolve].flatMap(section => section?.[key] ?? [])
  return { ssr: { [key]: all.includes(true) || [...new Set(all.filter(Boolean))] } }
}
