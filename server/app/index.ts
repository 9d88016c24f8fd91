import { posix } from 'node:path'
import type { BuildOptions } from '../../bundler/index.ts'
import { ignoresJsxPositions } from '../../plugins/frameworks/frameworks.ts'
import { bundlerOptionsOf, type ResolvedConfig } from '../config/index.ts'
import { baseOf, isDevelopment, type AppCommand } from './environment.ts'
import { entryPointsOf } from './pages.ts'
import { appPlugins, type AppSide } from './plugins.ts'

/** The options that bundle an app: the defaults, the config over them, and the built-in plugins. */
export async function appOptions(
  config: ResolvedConfig,
  command: AppCommand,
  side: AppSide = {},
): Promise<BuildOptions> {
  const own = bundlerOptionsOf(config)
  const base = baseOf(config, command)
  const project = { root: config.root, dependencies: config.package.dependencies }
  return {
    format: 'esm',
    jsx: 'automatic',
    lenientImports: true,
    cjsInterop: 'node',
    escapeDataUrls: true,
    // Positions are a third of a component's compiled code.
    jsxDev: isDevelopment(config, command) && (own.jsxImportSource !== undefined || !ignoresJsxPositions(project)),
    resolveExtensions: ['.tsx', '.ts', '.jsx', '.js', '.mjs', '.mts', '.cjs', '.css', '.json'],
    conditions: ['module', isDevelopment(config, command) ? 'development' : 'production'],
    cache: true,
    ...(command === 'build' && buildDefaults(config, side)),
    ...(side.isServerSide && { environment: 'ssr' }),
    ...own,
    ...(command === 'build' &&
      side.isServerSide && { cssModules: { shortNames: own.minify ?? true, ...own.cssModules } }),
    // A browser that loads a page's modules has these, and its chunks and assets need them.
    ...((own.format ?? 'esm') === 'esm' && {
      supported: { 'dynamic-import': true, 'import-meta': true, ...own.supported },
    }),
    bundle: true,
    absWorkingDir: config.root,
    entryPoints: side.isServerSide && command === 'start' ? [] : entryPointsOf(config, command),
    publicPath: base === './' ? undefined : base,
    define: { ...(command === 'build' && { 'import.meta.hot': 'undefined' }), ...own.define },
    plugins: await appPlugins(config, command, side),
  }
}

function buildDefaults(
  { format = 'esm', assetsDir = 'assets', package: own }: ResolvedConfig,
  { isServerSide }: AppSide,
): BuildOptions {
  const hashed = posix.join(assetsDir, '[name]-[hash]')
  const shared = {
    skipPassThrough: true,
    splitting: format === 'esm',
    outbase: '.',
    chunkNames: hashed,
    assetNames: hashed,
  }
  if (!isServerSide) return { ...shared, minify: true, entryNames: hashed }
  return {
    ...shared,
    entryNames: '[name]',
    outExtension: { '.js': own.isModule === (format === 'esm') ? '.js' : format === 'esm' ? '.mjs' : '.cjs' },
  }
}
