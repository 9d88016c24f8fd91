import { dirname } from 'node:path'
import type { PluginBuild } from '../../../bundler/public.ts'
import { findTool, importTool } from '../../project-tools.ts'
import type { Compiled, SvelteCompiler } from './compiler.ts'

interface SvelteHmr {
  createMakeHot(options: object): (component: object) => string
}

const HOSTS = ['@sveltejs/vite-plugin-svelte']

/** Svelte 5's compiler emits its own hot updates. Svelte 4 leaves them to `svelte-hmr`, whose runtime this finds. */
export function resolveHotRuntime(build: PluginBuild, root: string): void {
  build.onResolve({ filter: /^svelte-hmr\/runtime\// }, ({ path, kind, importer }) => {
    const installed = importer && findTool('svelte-hmr', root, HOSTS)
    return installed ? build.resolve(path, { kind, resolveDir: dirname(installed) }) : undefined
  })
}

export type MakeHot = (name: string, source: string, compiled: Compiled, compileOptions: object) => string

/** Gives what adds hot updates to a Svelte 4 component, on its last line. Unset if `svelte-hmr` is not installed. */
export async function loadSvelteHmr(root: string, { walk }: SvelteCompiler): Promise<MakeHot | undefined> {
  const file = findTool('svelte-hmr', root, HOSTS)
  if (!file) return undefined
  const hotOptions = { noOverlay: true, injectCss: false }
  const makeHot = (await importTool<SvelteHmr>(file)).createMakeHot({
    walk,
    hotOptions,
    hotApi: 'svelte-hmr/runtime/hot-api-esm.js',
    adapter: 'svelte-hmr/runtime/proxy-adapter-dom.js',
  })
  return (id, originalCode, compiled, compileOptions) =>
    makeHot({ id, originalCode, compiled, compiledCode: compiled.js.code, compileOptions, hotOptions })
}
