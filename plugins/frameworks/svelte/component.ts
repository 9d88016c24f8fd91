import { basename } from 'node:path'
import {
  composeMaps,
  isInPackage,
  projectPath,
  type Message,
  type NamedText,
  type OnTransformArgs,
  type OnTransformResult,
  type PluginBuild,
  type SourceMap,
} from '../../../bundler/public.ts'
import type { Compiler } from '../../styles/sheet.ts'
import { blockSpecifier, mapToFile, scopeIdOf } from '../components.ts'
import {
  isSvelte4,
  messageFor,
  type Diagnostic,
  type Preprocessor,
  type Processed,
  type SvelteCompiler,
} from './compiler.ts'
import { WANTS_SCRIPTS, type SvelteConfig } from './config.ts'
import type { MakeHot } from './hot.ts'
import { BlockFailure, stripTypes, styleBlocks, typeScriptBlocks } from './preprocess.ts'

export interface SvelteProject {
  readonly build: PluginBuild
  readonly root: string
  readonly compiler: SvelteCompiler
  readonly config: SvelteConfig
  readonly compileStyle: Compiler
  readonly isDevelopment: boolean
  readonly isHot: boolean
  readonly isServer: boolean
  readonly hydrates: boolean
  readonly makeHot: MakeHot | undefined
}

/** The two modules that a `.svelte` file becomes. */
export interface Component {
  readonly script: OnTransformResult
  readonly style: OnTransformResult
}

export const STYLE_SUFFIX = '?svelte&type=style&lang.css'

export const failed = (result: OnTransformResult): Component => {
  return { script: result, style: { contents: '', loader: 'css', watchFiles: result.watchFiles } }
}

export async function compileComponent(project: SvelteProject, path: string, source: string): Promise<Component> {
  const { compiler, root } = project
  const file = { name: projectPath(root, path), text: source }
  let input: Processed = { code: source }
  try {
    const preprocessed = await compiler.preprocess(source, preprocessorsFor(project, path, file.name), {
      filename: path,
    })
    input = preprocessed.code === source ? { ...preprocessed, map: undefined } : preprocessed
    const options = { ...compileOptions(project, path), filename: file.name, sourcemap: input.map }
    const compiled = compiler.compile(
      project.build.hot && project.isDevelopment ? scopeEveryElement(input.code) : input.code,
      options,
    )
    const { js, css } = compiled
    const code = project.makeHot?.(file.name, input.code, compiled, options) ?? js.code
    const watchFiles = input.dependencies
    return {
      script: {
        contents: css?.code ? `${code}\nimport ${blockSpecifier(path, STYLE_SUFFIX)};\n` : code,
        map: ownMap(js.map, path, source),
        loader: 'js',
        warnings: warningsOf(compiled.warnings, project, file, input.map),
        watchFiles,
      },
      style: { contents: css?.code ?? '', map: ownMap(css?.map, path, source), loader: 'css', watchFiles },
    }
  } catch (error) {
    return failed({ watchFiles: input.dependencies, ...failureOf(error, file, input.map) })
  }
}

/** Runes outside components, in `.svelte.js` and `.svelte.ts` files. */
export async function compileRunes(
  project: SvelteProject,
  args: OnTransformArgs,
): Promise<OnTransformResult | undefined> {
  const { build, compiler, root, isDevelopment } = project
  // Another plugin may have compiled it, or the package that it is in.
  if (!compiler.compileModule || /['"]svelte\/internal\/(client|server)['"]/.test(args.contents)) return undefined
  const file = { name: projectPath(root, args.path), text: args.contents }
  let input: Processed = { code: args.contents }
  try {
    if (args.loader === 'ts') input = await stripTypes(build, args.contents, file.name)
    const { experimental } = project.config.compilerOptions ?? {}
    const options = {
      filename: file.name,
      dev: isDevelopment,
      generate: project.isServer ? 'server' : 'client',
      ...(experimental ? { experimental } : {}),
    }
    const { js, warnings } = compiler.compileModule(input.code, options)
    const map = js.map && input.map ? composeMaps([js.map, input.map]) : js.map
    return {
      contents: js.code,
      map: mapToFile(map, args.path, args.contents),
      loader: 'js',
      warnings: warningsOf(warnings, project, file, input.map),
    }
  } catch (error) {
    return failureOf(error, file, input.map)
  }
}

function preprocessorsFor(
  { build, compiler, config, compileStyle, root }: SvelteProject,
  path: string,
  name: string,
): Preprocessor[] {
  const own = [config.preprocess ?? []].flat()
  // Svelte 5 reads TypeScript itself, but for the parts that emit code, such as enums.
  const stripsTypes = isSvelte4(compiler)
    ? !own.some(({ script }) => script)
    : own.some(each => each.name === WANTS_SCRIPTS)
  return [
    ...own,
    ...(stripsTypes ? [typeScriptBlocks(build, name)] : []),
    styleBlocks(compileStyle, { root, path, name }),
  ]
}

function compileOptions(project: SvelteProject, path: string): object {
  const { compiler, config, root, isDevelopment, isHot, isServer, hydrates } = project
  return {
    css: 'external',
    dev: isDevelopment,
    cssHash: () => `svelte-${scopeIdOf(root, path)}`,
    ...config.compilerOptions,
    ...(isSvelte4(compiler) ? hydrates && { hydratable: true } : { hmr: isHot }),
    ...(isServer && { generate: isSvelte4(compiler) ? 'ssr' : 'server' }),
  }
}

/** Only elements that a rule matches get the scope's class. With all of them matched, no style edit changes the script. */
function scopeEveryElement(code: string): string {
  const blocks = /<script\b[^]*?<\/script>|<!--[^]*?-->|^(<style\b[^]*?)(?=<\/style>)/gm
  return code.replace(blocks, (block: string, style?: string) => (style ? `${style} *{}` : block))
}

/** After Sass, a map has the partials among its sources too. */
function ownMap(map: SourceMap | undefined, path: string, source: string): SourceMap | undefined {
  if (!map || map.sources.length <= 1) return mapToFile(map, path, source)
  const sourcesContent = map.sources.map(name => (name === basename(path) ? source : null))
  return { version: 3, names: map.names, mappings: map.mappings, sources: map.sources, sourcesContent }
}

function warningsOf(
  all: readonly Diagnostic[],
  { config }: SvelteProject,
  file: NamedText,
  map: SourceMap | undefined,
): Message[] {
  const kept: Diagnostic[] = []
  const keep = (warning: Diagnostic): void => void kept.push(warning)
  for (const warning of isInPackage(file.name) ? [] : all) {
    // That one is about the rule that `scopeEveryElement` adds.
    if (warning.message.startsWith('Unused CSS selector "*"')) continue
    if (config.onwarn) config.onwarn(warning, keep)
    else keep(warning)
  }
  return kept.map(warning => messageFor('svelte-warning', warning, file, map))
}

function failureOf(error: unknown, file: NamedText, map: SourceMap | undefined): OnTransformResult {
  return error instanceof BlockFailure
    ? error.result
    : { errors: [messageFor('svelte-error', error as Diagnostic, file, map)] }
}
