import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { HookResult, Plugin, PluginBuild } from '../../../bundler/public.ts'
import { runConfigFile } from '../../config-file.ts'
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
  const { value, files, errors } = await runConfigFile(
    { file, root, build: build.esbuild.build, id: 'svelte-error', plugins: [withoutVite] },
    exports => exports.default as SvelteConfig | undefined,
  )
  return { config: value ?? {}, watchFiles: [...watchFiles, ...files], ...(errors.length > 0 && { errors }) }
}

const withoutVite: Plugin = {
  name: 'svelte-config',
  setup(build) {
    build.onResolve({ filter: /^@sveltejs\/vite-plugin-svelte$/ }, ({ path }) => ({ path, namespace: 'stand-in' }))
    build.onLoad({ filter: /./, namespace: 'stand-in' }, () => ({ contents: VITE_PLUGIN }))
  },
}
