import type { OnTransformArgs, OnTransformResult, Plugin, PluginBuild } from '../../../bundler/public.ts'
import { missingTool, rootOf } from '../../project-tools.ts'
import { MAY_HOLD_STYLES, STYLES_ORDER, styleLoaderFor } from '../../styles/language.ts'
import { oncePerRound, resolveBlocks } from '../components.ts'
import { loadCompiler } from './compiler.ts'
import { readComponent, type Component, type VueProject } from './component.ts'
import { mainModule, TEMPLATE_SUFFIX } from './main.ts'
import { scopeStyle, STYLE_SUFFIX, styleModule } from './style.ts'
import { templateModule } from './template.ts'

const FEATURE_FLAGS = {
  __VUE_OPTIONS_API__: 'true',
  __VUE_PROD_DEVTOOLS__: 'false',
  __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: 'false',
}

/** Vue's single-file components. The script, the template and each style are modules of their own. */
export function vue({ isDevelopment, ownsJsx }: { isDevelopment: boolean; ownsJsx: boolean }): Plugin {
  return {
    name: 'devsrv:vue',
    tracksInputs: true,
    setup(build) {
      const options = build.initialOptions
      options.define = { ...FEATURE_FLAGS, ...options.define }
      if (ownsJsx) options.jsxImportSource ??= 'vue'
      const getProject = projectLoader(build, isDevelopment)
      const componentOf = oncePerRound(build, (path, source) => {
        const project = getProject()
        return project && readComponent(project, path, source)
      })
      resolveBlocks(build, 'vue')

      build.onTransform({ filter: /\.vue$/, namespace: 'file' }, async args => {
        if (args.loader) return undefined
        const component = componentOf(args)
        if (!component) return missingTool(rootOf(build), 'A ".vue" file', 'vue@^3.3')
        const result = await moduleFor(args, component, build)
        return { ...result, watchFiles: [...(component.report.watchFiles ?? []), ...(result.watchFiles ?? [])] }
      })
      // A file that `<style src>` names is a CSS module if the block says so.
      build.onTransform({ filter: /\.(p?css|postcss|s[ac]ss|less)$/i, namespace: 'file' }, ({ suffix }) => {
        return suffix.startsWith(STYLE_SUFFIX) ? { loader: styleLoaderFor(suffix) } : undefined
      })
      build.onTransform({ filter: MAY_HOLD_STYLES, namespace: 'file', order: STYLES_ORDER + 1 }, args => {
        const project = args.suffix.startsWith(STYLE_SUFFIX) && getProject()
        return project ? scopeStyle(project, args) : undefined
      })
    },
  }
}

function projectLoader(build: PluginBuild, isDevelopment: boolean): () => VueProject | undefined {
  const root = rootOf(build)
  const projects = new Map<string, VueProject>()
  return () => {
    const { environment } = build
    const compiler = projects.has(environment) ? undefined : loadCompiler(root)
    const isServer = environment === 'ssr'
    const isHot = build.hot && isDevelopment && !isServer
    if (compiler) projects.set(environment, { compiler, root, isDevelopment, isHot, isServer, typeFiles: new Map() })
    return projects.get(environment)
  }
}

async function moduleFor(
  { suffix }: OnTransformArgs,
  component: Component,
  build: PluginBuild,
): Promise<OnTransformResult> {
  const { errors } = component.report
  // Only the main module reports a file's errors, so that each is shown once.
  if (suffix.startsWith(STYLE_SUFFIX)) return errors ? { contents: '', loader: 'css' } : styleModule(component, suffix)
  if (suffix === TEMPLATE_SUFFIX) return errors ? { contents: '', loader: 'js' } : templateModule(component, build)
  return errors ? { errors } : mainModule(component)
}
