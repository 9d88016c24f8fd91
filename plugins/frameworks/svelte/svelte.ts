import { statSync } from 'node:fs'
import type { OnTransformResult, Plugin, PluginBuild } from '../../../bundler/public.ts'
import { findTool, importTool, missingTool, rootOf } from '../../project-tools.ts'
import { preprocess, type StylesOptions } from '../../styles/styles.ts'
import { oncePerRound, resolveBlocks } from '../components.ts'
import { isSvelte4, type SvelteCompiler } from './compiler.ts'
import { compileComponent, compileRunes, failed, STYLE_SUFFIX, type SvelteProject } from './component.ts'
import { loadSvelteConfig } from './config.ts'
import { loadSvelteHmr, resolveHotRuntime } from './hot.ts'

export interface SvelteOptions {
  readonly isDevelopment: boolean
  readonly css: StylesOptions | undefined
  readonly hydrates: boolean
}

/** The project, unless `report` has errors. */
interface Loading {
  readonly project?: SvelteProject
  readonly report: OnTransformResult
}

/** Svelte 4 and 5. A component's CSS is a module of its own, so a style edit swaps only that. */
export function svelte(options: SvelteOptions): Plugin {
  return {
    name: 'devsrv:svelte',
    tracksInputs: true,
    setup(build) {
      const { initialOptions } = build
      initialOptions.conditions = ['svelte', ...(initialOptions.conditions ?? ['module'])]
      initialOptions.mainFields ??= ['svelte', 'browser', 'module', 'main']
      resolveBlocks(build, 'svelte')
      resolveHotRuntime(build, rootOf(build))
      const load = projectLoader(build, options)
      const loadForSide = async (): Promise<Loading> => {
        const isServer = build.environment === 'ssr'
        const { project, report } = await load()
        return {
          report,
          project: project && isServer ? { ...project, isServer, isHot: false, makeHot: undefined } : project,
        }
      }
      const componentOf = oncePerRound(build, async (path, source) => {
        const { project, report } = await loadForSide()
        return project ? compileComponent(project, path, source) : failed(report)
      })
      const withReport = async (result: OnTransformResult | undefined): Promise<OnTransformResult> => {
        const { watchFiles = [], warnings = [] } = (await load()).report
        return {
          ...result,
          warnings: [...warnings.splice(0), ...(result?.warnings ?? [])],
          watchFiles: [...watchFiles, ...(result?.watchFiles ?? [])],
        }
      }

      build.onTransform({ filter: /\.svelte$/ }, async args => {
        // A plugin that makes a component may have had to name some loader for it.
        if (args.loader && !(args.loader === 'js' && /^\s*</.test(args.contents))) return undefined
        return withReport((await componentOf(args))[args.suffix === STYLE_SUFFIX ? 'style' : 'script'])
      })
      build.onTransform({ filter: /\.svelte(\.[\w-]+)*\.[jt]s$/, namespace: 'file' }, async args => {
        const { project, report } = await loadForSide()
        return project ? withReport(await compileRunes(project, args)) : report
      })
    },
  }
}

/** Loads the compiler and the config on first use, and again once that has failed or the config has changed. */
function projectLoader(build: PluginBuild, options: SvelteOptions): () => Promise<Loading> {
  let loading: Promise<Loading> | undefined
  let stamp = ''
  build.onStart(async () => {
    const last = await loading
    if (last && (!last.project || stamp !== stampOf(last))) loading = undefined
  })
  return () =>
    (loading ??= loadProject(build, options).then(loaded => {
      stamp = stampOf(loaded)
      return loaded
    }))
}

const stampOf = ({ report: { watchFiles = [] } }: Loading): string =>
  watchFiles.map(path => statSync(path, { throwIfNoEntry: false })?.mtimeMs).join()

async function loadProject(build: PluginBuild, { isDevelopment, css = {}, hydrates }: SvelteOptions): Promise<Loading> {
  const root = rootOf(build)
  const file = findTool('svelte/compiler', root)
  if (!file) return { report: missingTool(root, 'A ".svelte" file', 'svelte') }
  const [compiler, { config, ...report }] = await Promise.all([
    importTool<SvelteCompiler>(file),
    loadSvelteConfig(build, root),
  ])
  if (report.errors) return { report }
  const isHot = build.hot && isDevelopment
  const needsHmr = isHot && isSvelte4(compiler)
  const makeHot = needsHmr ? await loadSvelteHmr(root, compiler) : undefined
  const warnings =
    needsHmr && !makeHot ? missingTool(root, 'Updating components with no reload', 'svelte-hmr').errors : []
  const project = {
    build,
    root,
    compiler,
    config,
    compileStyle: preprocess(build, css),
    isDevelopment,
    isHot,
    makeHot,
    hydrates,
    isServer: false,
  }
  return { project, report: { ...report, warnings } }
}
