// `build` and `worker`, but for what goes to Rollup.
import type { ViteConfig, VitePlugin } from '../../../../plugins/vite/project.ts'
import { defaultTargetOf } from '../defaults.ts'
import { inBuilds, needless, refused, same, translated, type Row, type Setting, type Translation } from './row.ts'

const WHILE_BUILDING: readonly Row[] = [
  same('build.assetsDir'),
  translated('build.emptyOutDir', '`emptyOutdir`; `false` is `removeStale: false`', isOn =>
    isOn ? { emptyOutdir: true } : { removeStale: false },
  ),
  translated('build.copyPublicDir', 'The same', copyPublicDir => ({ copyPublicDir })),
  translated('build.target', '`target`', (target, { project }) => ({ target: targetOf(target, project.major) })),
  translated('build.cssTarget', '`cssTarget`', (target, { project }) => ({
    cssTarget: targetOf(target, project.major),
  })),
  translated('build.minify', "`minify`, always by devsrv's own minifier", minify => ({ minify: Boolean(minify) })),
  translated('build.cssMinify', 'Follows `minify`; another value gets a warning', (minify, { options, refuse }) =>
    Boolean(minify) === Boolean(options.build.minify ?? true) ? false : refuse('Sheets are minified if scripts are'),
  ),
  translated(
    'build.terserOptions.compress.{drop_console,drop_debugger} build.rollupOptions.output.minify.compress.{dropConsole,dropDebugger}',
    '`drop`',
    (isOn, setting) => isOn && isMinifier(setting) && { drop: [/console/i.test(setting.key) ? 'console' : 'debugger'] },
  ),
  translated('build.terserOptions.compress.pure_funcs', '`pure`', (pure, setting) => isMinifier(setting) && { pure }),
  translated('build.terserOptions.{keep_classnames,keep_fnames}', '`keepNames`', isOn => isOn && { keepNames: true }),
  translated('build.sourcemap', '`sourcemap`; `hidden` is `external`', kind => ({
    sourcemap: kind === 'hidden' ? 'external' : kind,
  })),
  translated('build.manifest', '`manifest`, by default in `.vite/manifest.json`', name => ({
    manifest: name === true ? '.vite/manifest.json' : name,
  })),
  same('build.ssrManifest'),
  translated('build.ssr', 'As `--ssr`', entry => typeof entry === 'string' && { entryPoints: [entry] }),
  translated(
    'build.license',
    '`licenses`, by default in `.vite/license.md`',
    license => license && { licenses: license.fileName ?? '.vite/license.md' },
  ),
  translated(
    'build.cssCodeSplit',
    '`cssSplitting`',
    (cssSplitting, { options }) => (!cssSplitting || !options.build.lib) && { cssSplitting },
  ),
  translated('build.modulePreload', '`modulePreload`. There is no polyfill', (value, { refuse }) =>
    value.resolveDependencies
      ? refuse('Every chunk that is imported at once is preloaded', 'resolveDependencies')
      : { modulePreload: value !== false },
  ),
  translated('build.lib', '`lib`', library),
  translated(
    'worker.plugins',
    "Workers get the app's plugins. One that is not among them gets a warning",
    workerPlugins,
  ),
]

export const BUILD_ROWS: readonly Row[] = [
  translated('build.outDir', '`outdir`: see [above](#where-a-build-goes)', outdir => ({ outdir })),
  same('build.assetsInlineLimit'),
  ...WHILE_BUILDING.map(inBuilds),

  needless('build.{reportCompressedSize,chunkSizeWarningLimit}', 'A build prints its own table of sizes'),
  needless('build.{commonjsOptions,dynamicImportVarsOptions}', 'CommonJS and `import()` of a template work everywhere'),
  needless('build.polyfillModulePreload', 'A browser without `modulepreload` loads the chunks all the same'),
  needless('worker.format', 'A worker is built in the form that its constructor asks for'),

  needless('build.{emitAssets,ssrEmitAssets,createEnvironment} builder', "Assets are written by the browser's build"),
  refused('build.terserOptions', "devsrv's own minifier is used"),
  refused('build.watch', 'Use `devsrv build --watch`', false),
  refused('build.write', 'A build is always written', true),
  refused('worker.rollupOptions', "A worker is built with the app's options"),
]

export function targetOf(target: string | string[] | false, major: number): string[] {
  if (target === 'modules') return defaultTargetOf(5)
  return target === 'baseline-widely-available' ? defaultTargetOf(major) : [target || 'esnext'].flat()
}

/** Terser's options count only where Terser is asked for. */
const isMinifier = ({ key, options }: Setting): boolean => !key.includes('_') || options.build.minify === 'terser'

function library(lib: ViteConfig | false, { options }: Setting): Translation | false {
  if (!lib) return false
  const output = options.build.rollupOptions?.output ?? {}
  const { entry = options.build.rollupOptions?.input, formats, name, fileName, cssFileName } = lib
  return {
    lib: {
      externalDependencies: false,
      globals: output.globals,
      preserveModules: output.preserveModules,
      entry,
      name: name ?? output.name,
      cssFileName,
      formats: (formats ?? ['es', typeof entry === 'object' && Object.keys(entry).length > 1 ? 'cjs' : 'umd']).map(
        (format: string) => (format === 'es' ? 'esm' : format),
      ),
      fileName:
        typeof fileName === 'function'
          ? (format: string, entryName: string) => fileName(format === 'esm' ? 'es' : format, entryName)
          : fileName,
      declarations: false,
    },
  }
}

function workerPlugins(given: (() => VitePlugin[]) | VitePlugin[], { project, refuse }: Setting): undefined {
  const plugins = (typeof given === 'function' ? given() : given).flat(Infinity)
  for (const { name } of plugins.filter(plugin => plugin?.name)) {
    if (!project.plugins.some(plugin => plugin.name === name)) refuse('List it in `plugins` too', name)
  }
}
