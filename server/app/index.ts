import type { BuildOptions } from '../../bundler/index.ts'
import { ignoresJsxPositions } from '../../plugins/frameworks/frameworks.ts'
import { bundlerOptionsOf, type ResolvedConfig } from '../config/index.ts'
import { baseOf, isDevelopment, type AppCommand } from './environment.ts'
import { entryPointsOf } from './pages.ts'
import { builtInPlugins } from './plugins.ts'

const HASHED_NAMES = 'assets/[name]-[hash]'

/** The options that bundle an app: the defaults, the config over them, and the built-in plugins. */
export async function appOptions(config: ResolvedConfig, command: AppCommand): Promise<BuildOptions> {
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
    ...(command === 'build' ? buildDefaults(own) : { cache: true }),
    ...own,
    // A browser that loads a page's modules has these, and its chunks and assets need them.
    ...((own.format ?? 'esm') === 'esm' && {
      supported: { 'dynamic-import': true, 'import-meta': true, ...own.supported },
    }),
    bundle: true,
    absWorkingDir: config.root,
    entryPoints: entryPointsOf(config),
    publicPath: base === './' ? undefined : base,
    define: { ...(command === 'build' && { 'import.meta.hot': 'undefined' }), ...own.define },
    plugins: [...(own.plugins ?? []), ...(await builtInPlugins(config, command))],
  }
}

function buildDefaults({ format = 'esm' }: BuildOptions): BuildOptions {
  return {
    minify: true,
    skipPassThrough: true,
    splitting: format === 'esm',
    outbase: '.',
    entryNames: HASHED_NAMES,
    chunkNames: HASHED_NAMES,
    assetNames: HASHED_NAMES,
  }
}
