// The hooks that are called once for a build, and those that see its outputs.
import { resolve } from 'node:path'
import type { BundleFile, HookResult, OnChunkResult, Untyped } from '../../bundler/public.ts'
import { bundleOf, chunkOf, filesOf } from './bundle.ts'
import { callHook, nothingTold, type Told } from './context.ts'
import type { ViteHost } from './host.ts'
import { htmlOrderOf, transformHtml } from './html.ts'
import { rankOf, type Adapting } from './modules.ts'
import { pluginsWith, type ViteConfig, type VitePlugin } from './project.ts'

const pluginsOf = (host: ViteHost): readonly VitePlugin[] => host.environment.plugins

async function callAll(host: ViteHost, hook: string, args: unknown[], told: Told): Promise<Told> {
  for (const plugin of pluginsWith(hook, pluginsOf(host)))
    if (told.errors.length === 0 || hook === 'buildEnd') await callHook(host, plugin, hook, args, told)
  return told
}

const rollupOptionsOf = ({ config: { build } }: ViteHost): ViteConfig =>
  build.rolldownOptions ?? build.rollupOptions ?? {}

export function outputOptionsOf(host: ViteHost): ViteConfig {
  const { outdir = '', sourcemap = false, format } = host.build.initialOptions
  const [own] = [rollupOptionsOf(host).output ?? {}].flat()
  const names = {
    entryFileNames: 'assets/[name]-[hash].js',
    chunkFileNames: 'assets/[name]-[hash].js',
    assetFileNames: 'assets/[name]-[hash][extname]',
  }
  return { ...names, ...own, dir: resolve(host.ids.root, outdir), format: format === 'esm' ? 'es' : format, sourcemap }
}

export function setUpLifecycle(host: ViteHost): void {
  const { build } = host
  const started = new Set<string>()
  let hasEnded = false
  let written: readonly BundleFile[] = []
  const inputOptions = (): ViteConfig => {
    const { entryPoints = [] } = build.initialOptions
    const input = Object.values(entryPoints).map(entry =>
      resolve(host.ids.root, typeof entry === 'string' ? entry : entry.in),
    )
    return { ...rollupOptionsOf(host), input, plugins: pluginsOf(host) }
  }

  build.onStart(async () => {
    // A dev server starts once, and for the browser's side alone.
    if (build.hot && started.size > 0) return undefined
    started.add(build.environment)
    hasEnded = false
    const options = inputOptions()
    const told = await callAll(host, 'buildStart', [options], await callAll(host, 'options', [options], nothingTold()))
    if (told.errors.length > 0) started.clear()
    return told
  })
  if (build.hot) {
    const end = async (): Promise<void> => {
      const told = await callAll(host, 'closeBundle', [], await callAll(host, 'buildEnd', [], nothingTold()))
      for (const { text } of told.errors) host.config.logger.error(text)
    }
    return build.onDispose(() => void end())
  }

  async function endInputs(error?: Error): Promise<Told | undefined> {
    if (hasEnded) return undefined
    hasEnded = true
    const told = nothingTold()
    const parsers = error ? [] : pluginsWith('moduleParsed', pluginsOf(host))
    for (const id of parsers.length > 0 ? (build.graph()?.getModuleIds() ?? []) : [])
      await callAll(host, 'moduleParsed', [host.infoOf(host.ids.fromFull(id))], told)
    await callAll(host, 'buildEnd', [error], told)
    const options = outputOptionsOf(host)
    return error
      ? told
      : callAll(host, 'renderStart', [options, inputOptions()], await callAll(host, 'outputOptions', [options], told))
  }
  build.onChunk({ order: 'first' }, () => endInputs())
  build.onBundle({ order: 'first' }, ({ files }) => {
    host.emitted.outputs = files
    return endInputs()
  })
  build.onBundle({ order: 0.5 }, ({ files }) => transformPages(host, files))
  build.onBundle({ order: 1000 }, ({ files }) => void (written = files))
  build.onEnd(async ({ errors }): Promise<HookResult> => {
    const told = (await endInputs(errors[0] && new Error(errors[0].text))) ?? nothingTold()
    if (errors.length > 0 || build.initialOptions.write === false) return told
    if (pluginsOf(host).some(plugin => plugin.writeBundle))
      await callAll(host, 'writeBundle', [outputOptionsOf(host), bundleOf(written, host)], told)
    return callAll(host, 'closeBundle', [], told)
  })
}

/** In a build, all but the `pre` hooks of pages see the finished bundle. */
async function transformPages(
  host: ViteHost,
  files: readonly BundleFile[],
): Promise<HookResult & { files?: BundleFile[] }> {
  const told = nothingTold()
  const plugins = ['normal', 'post'].flatMap(order => pluginsOf(host).filter(plugin => htmlOrderOf(plugin) === order))
  if (plugins.length === 0) return told
  const bundle = bundleOf(files, host)
  for (const { kind, source, path, imports } of files) {
    for (const plugin of kind === 'page' && source ? plugins : []) {
      const context = { filename: source as string, bundle, chunk: bundle[imports.find(each => each in bundle) ?? ''] }
      bundle[path].source = await transformHtml(host, plugin, bundle[path].source, context, told)
    }
  }
  return { ...told, files: filesOf(bundle) as BundleFile[] }
}

const ADDONS = ['banner', 'intro', 'outro', 'footer']

export function adaptOutputs({ host, plugin, build, applies }: Adapting): void {
  if (ADDONS.some(name => plugin[name])) {
    build.onChunk({ order: -10 }, async ({ code, chunk }) => {
      const told = nothingTold()
      const textOf = async (name: string): Promise<string> =>
        (typeof plugin[name] === 'string'
          ? plugin[name]
          : await callHook(host, plugin, name, [chunkOf(chunk, host)], told)) ?? ''
      const [banner, intro, outro, footer] = applies() ? await Promise.all(ADDONS.map(textOf)) : []
      return { ...told, code: [banner, intro, code, outro, footer].filter(Boolean).join('\n') }
    })
  }
  if (plugin.renderChunk) {
    build.onChunk({ order: rankOf(plugin, 'renderChunk') }, async ({ code, chunk }): Promise<OnChunkResult> => {
      const told = nothingTold()
      const info = chunkOf(chunk, host)
      const args = [code, info, outputOptionsOf(host), { chunks: { [chunk.path]: info } }]
      const answer: Untyped = applies() ? await callHook(host, plugin, 'renderChunk', args, told) : undefined
      const changed = typeof answer === 'string' ? answer : answer?.code?.toString()
      return { ...told, code: changed, map: answer?.map?.mappings ? { ...answer.map } : undefined }
    })
  }
  if (plugin.generateBundle) {
    build.onBundle({ order: rankOf(plugin, 'generateBundle') }, async ({ files }) => {
      if (!applies()) return undefined
      const told = nothingTold()
      const bundle = bundleOf(files, host)
      await callHook(
        host,
        plugin,
        'generateBundle',
        [outputOptionsOf(host), bundle, build.initialOptions.write !== false],
        told,
      )
      return { ...told, files: filesOf(bundle) }
    })
  }
}
