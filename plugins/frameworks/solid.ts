import { dirname } from 'node:path'
import {
  isInPackage,
  locateAt,
  problem,
  projectPath,
  type OnTransformArgs,
  type OnTransformResult,
  type Plugin,
  type SourceMap,
} from '../../bundler/public.ts'
import { findTool, importTool, missingTool, rootOf } from '../project-tools.ts'
import { mapToFile } from './components.ts'

interface Babel {
  transformAsync(code: string, options: object): Promise<{ code: string; map: SourceMap | null }>
}

interface BabelError extends Error {
  loc?: { line: number; column: number }
}

interface Tools {
  readonly babel: Babel
  readonly preset: unknown
  /** Unset when it is not installed, or not wanted. */
  readonly refresh: unknown
}

const HOSTS = ['vite-plugin-solid']
const OTHER_JSX = /@jsxImportSource\s+(?!solid-js\b)\S/

/** Solid's JSX, by `babel-preset-solid`, in the app and in packages; and hot updates by `solid-refresh`. */
export function solid({ isDevelopment, hydrates }: { isDevelopment: boolean; hydrates: boolean }): Plugin {
  return {
    name: 'devsrv:solid',
    tracksInputs: true,
    setup(build) {
      const root = rootOf(build)
      const find = (name: string): string | undefined => findTool(name, root, HOSTS)
      const wantsRefresh = build.hot && isDevelopment
      build.initialOptions.conditions = ['solid', ...(build.initialOptions.conditions ?? ['module'])]

      build.onResolve({ filter: /^solid-refresh$/ }, ({ path, kind, importer }) => {
        const installed = importer && find(path)
        return installed ? build.resolve(path, { kind, resolveDir: dirname(installed) }) : undefined
      })

      let loading: Promise<Tools> | undefined
      build.onTransform({ filter: /\.[cm]?[jt]sx?$/ }, async args => {
        if (!args.loader?.endsWith('sx') || OTHER_JSX.test(args.contents)) return undefined
        const side = { generate: build.environment === 'ssr' ? 'ssr' : 'dom', hydratable: hydrates }
        if (loading) return compile(args, await loading, root, side)
        const [preset, babel, refresh] = ['babel-preset-solid', '@babel/core', 'solid-refresh/babel'].map(find)
        if (!preset) return missingTool(root, "Solid's JSX", 'babel-preset-solid', '@babel/core@7', 'solid-refresh')
        if (!babel) return missingTool(root, "Solid's JSX", '@babel/core')
        loading = loadTools(babel, preset, wantsRefresh ? refresh : undefined)
        const lack = wantsRefresh && !refresh
        const warnings = lack ? missingTool(root, 'Updating components with no reload', 'solid-refresh').errors : []
        return { ...(await compile(args, await loading, root, side)), warnings }
      })
    },
  }
}

async function loadTools(babel: string, preset: string, refresh: string | undefined): Promise<Tools> {
  return {
    babel: await importTool<Babel>(babel),
    preset: await importTool(preset),
    refresh: refresh && (await importTool(refresh)),
  }
}

/** Babel leaves the types in, for the build to remove by the project's tsconfig. */
async function compile(
  args: OnTransformArgs,
  tools: Tools,
  root: string,
  side: { generate: string },
): Promise<OnTransformResult> {
  const { path, contents, loader } = args
  const isTypeScript = loader === 'tsx'
  try {
    const { code, map } = await tools.babel.transformAsync(contents, {
      cwd: root,
      filename: path,
      babelrc: false,
      configFile: false,
      browserslistConfigFile: false,
      highlightCode: false,
      compact: false,
      sourceMaps: true,
      inputSourceMap: false,
      parserOpts: { plugins: ['jsx', 'decorators', ...(isTypeScript ? ['typescript'] : [])] },
      presets: [[tools.preset, side]],
      plugins:
        tools.refresh && side.generate === 'dom' && !isInPackage(path) ? [[tools.refresh, { bundler: 'vite' }]] : [],
    })
    return { contents: code, map: mapToFile(map, path, contents), loader: isTypeScript ? 'ts' : 'js' }
  } catch (error) {
    const { message, loc = { line: 1, column: 0 } } = error as BabelError
    const text = message.replace(`${path}: `, '').replace(/( \(\d+:\d+\):?)?(\n[^]*)?$/, '')
    const location = locateAt({ name: projectPath(root, path), text: contents }, loc.line - 1, loc.column, 0)
    return { errors: [problem('solid-error', text, location)] }
  }
}
