import { existsSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import {
  isFailure,
  problem,
  projectPath,
  type HookResult,
  type Plugin,
  type PluginBuild,
} from '../../../bundler/public.ts'
import type { Diagnostic, Preprocessor } from './compiler.ts'

export interface SvelteConfig {
  readonly compilerOptions?: Readonly<Record<string, unknown>>
  readonly preprocess?: Preprocessor | readonly Preprocessor[]
  onwarn?(warning: Diagnostic, report: (warning: Diagnostic) => void): void
}

export interface LoadedConfig extends Pick<HookResult, 'errors'> {
  readonly config: SvelteConfig
  readonly watchFiles: string[]
}

/** The name of what `vitePreprocess({ script: true })` gives here: a request to remove all TypeScript first. */
export const WANTS_SCRIPTS = 'devsrv:scripts'

/** The real one would load Vite and read its config. What it does, this plugin does for every component. */
const VITE_PLUGIN = `export const vitePreprocess = options => ({ name: options?.script ? "${WANTS_SCRIPTS}" : "" })`

export async function loadSvelteConfig(build: PluginBuild, root: string): Promise<LoadedConfig> {
  const watchFiles = ['js', 'mjs', 'cjs', 'ts', 'mts'].map(extension => join(root, `svelte.config.${extension}`))
  const file = watchFiles.find(existsSync)
  if (!file) return { config: {}, watchFiles }
  try {
    const url = JSON.stringify(pathToFileURL(file).href)
    const { outputFiles, metafile } = await build.esbuild.build({
      absWorkingDir: root,
      entryPoints: [file],
      bundle: true,
      write: false,
      metafile: true,
      platform: 'node',
      format: 'esm',
      logLevel: 'silent',
      define: { 'import.meta.url': url, 'import.meta.dirname': JSON.stringify(dirname(file)) },
      banner: { js: `const require = (await import("node:module")).createRequire(${url});` },
      plugins: [leavePackagesOut],
    })
    watchFiles.push(...Object.keys(metafile.inputs).map(input => resolve(root, input)))
    const code = `data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString('base64')}`
    return { config: ((await import(code)) as { default?: SvelteConfig }).default ?? {}, watchFiles }
  } catch (error) {
    const text = `"${projectPath(root, file)}" cannot be run: ${(error as Error).message}`
    return { config: {}, watchFiles, errors: isFailure(error) ? error.errors : [problem('svelte-error', text)] }
  }
}

const leavePackagesOut: Plugin = {
  name: 'svelte-config',
  setup(build) {
    build.onResolve({ filter: /^@sveltejs\/vite-plugin-svelte$/ }, ({ path }) => ({ path, namespace: 'stand-in' }))
    build.onLoad({ filter: /./, namespace: 'stand-in' }, () => ({ contents: VITE_PLUGIN }))
    build.onResolve({ filter: /^[@\w]/ }, async ({ path, kind, importer, resolveDir }) => {
      if (!importer) return undefined
      if (isBuiltin(path) || kind === 'require-call') return { path, external: true }
      // A data URL has no folder to look for packages from.
      const found = await build.resolve(path, { kind, resolveDir })
      return found.path ? { path: pathToFileURL(found.path).href, external: true } : undefined
    })
  },
}
