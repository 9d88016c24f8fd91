import { resolve } from 'node:path'
import type { OnTransformArgs, Plugin, PluginBuild } from '../../bundler/public.ts'
import { rootOf } from '../project-tools.ts'
import { MAY_HOLD_STYLES, STYLES_ORDER, styleOf, type Language } from './language.ts'
import type { PreprocessorOptions } from './partials.ts'
import { configCandidates, findConfig, type PostcssConfig } from './postcss-config.ts'
import { postcssLoader, runPostcss } from './postcss.ts'
import type { Compiled, Compiler, Sheet } from './sheet.ts'
import { tailwindCompiler, wantsTailwind, withoutOutput } from './tailwind.ts'
import type { StyleCompiler } from '../html/html.ts'
import { inlineImports } from './inline-imports.ts'

type Preprocessed = Exclude<Language, 'css'>

export interface StylesOptions {
  readonly preprocessorOptions?: Readonly<Partial<Record<Preprocessed, PreprocessorOptions>>>
  /** Takes the place of the project's config file. `false` turns PostCSS off. */
  readonly postcss?: PostcssConfig | false
  /** The classes of a sheet that a CSS module imports become the module's own. */
  readonly localImports?: boolean
}

/** Sass or Less, then Tailwind, then PostCSS, each from the project's own install and only if it is called for. */
export function styles(options: StylesOptions = {}): Plugin {
  return {
    name: 'devsrv:styles',
    tracksInputs: true,
    setup(build) {
      const root = rootOf(build)
      const steps = [preprocess(build, options), ...postprocess(build, root, options)]
      const mapped = new Set<string>()
      // One hook for each step, so that the build composes their maps and the trace shows each.
      for (const step of steps) {
        build.onTransform({ filter: MAY_HOLD_STYLES, order: STYLES_ORDER }, async args => {
          const sheet = sheetOf(args, root, build)
          if (!sheet) return undefined
          const key = args.path + args.suffix
          if (step === steps[0]) mapped.delete(key)
          const result = await step(sheet)
          // Only the first map of a chain can have several sources, and a block may come with one of its own.
          const isLater = mapped.has(key) || args.suffix !== ''
          const map = isLater && result?.map?.sources.length !== 1 ? undefined : result?.map
          if (map) mapped.add(key)
          return { ...result, map, loader: styleOf(args)?.loader }
        })
      }
    },
  }
}

/** Tailwind and PostCSS, for the `<style>` elements of pages. */
export function pageStyles(build: PluginBuild, options: StylesOptions = {}): StyleCompiler {
  const root = rootOf(build)
  const steps = postprocess(build, root, options)
  return async (css, path, index) => {
    const all: Required<Pick<Compiled, 'errors' | 'warnings' | 'watchFiles' | 'watchDirs'>> = {
      errors: [],
      warnings: [],
      watchFiles: [],
      watchDirs: [],
    }
    let contents = css
    for (const step of steps) {
      const result = await step({
        root,
        path,
        suffix: `?style=${index}.css`,
        language: 'css',
        contents,
        wantsMap: false,
      })
      for (const list of ['errors', 'warnings', 'watchFiles', 'watchDirs'] as const)
        (all[list] as unknown[]).push(...(result?.[list] ?? []))
      if (all.errors.length > 0) break
      contents = result?.contents ?? contents
    }
    return contents === css ? all : { ...all, contents }
  }
}

function sheetOf(args: OnTransformArgs, root: string, build: PluginBuild): Sheet | undefined {
  const language = styleOf(args)?.language
  // Messages about a preprocessor's output need a map too.
  const wantsMap = Boolean(build.initialOptions.sourcemap) || language !== 'css'
  return (
    language && {
      root,
      path: resolve(root, args.path),
      suffix: args.suffix,
      contents: args.contents,
      language,
      wantsMap,
    }
  )
}

export function preprocess(build: PluginBuild, { preprocessorOptions = {} }: StylesOptions): Compiler {
  const compilers: Partial<Record<Preprocessed, Promise<Compiler>>> = {}
  const start = async (language: Preprocessed): Promise<Compiler> =>
    language === 'less'
      ? (await import('./less.ts')).lessCompiler(build, preprocessorOptions.less)
      : (await import('./sass.ts')).sassCompiler(build, preprocessorOptions[language])
  return async sheet => {
    const { language } = sheet
    return language === 'css' ? undefined : (await (compilers[language] ??= start(language)))(sheet)
  }
}

function postprocess(build: PluginBuild, root: string, { postcss, localImports }: StylesOptions): Compiler[] {
  const compileTailwind = tailwindCompiler(build)
  const loadPostcss = postcssLoader(build, root)
  const candidates = configCandidates(root)
  // It is looked for once in each round of work, and only if that compiles a sheet.
  let search: { file: string | undefined } | undefined
  build.onStart(() => void (search = undefined))
  const findSource = (): string | PostcssConfig | undefined =>
    postcss === false ? undefined : (postcss ?? (search ??= { file: findConfig(root) }).file)

  // The sheets for which the first plugin of PostCSS has nothing left to do.
  const pastTailwind = new Set<string>()

  const tailwindStep: Compiler = async sheet => {
    pastTailwind.delete(sheet.path + sheet.suffix)
    if (!wantsTailwind(sheet)) return undefined
    const source = findSource()
    const loading = source && (await loadPostcss(source))
    if (loading && loading.failure) return undefined
    const prepared = withoutOutput(sheet, build.initialOptions.outdir)
    const setup = loading ? loading.setup : undefined
    // As a plugin of PostCSS, Tailwind walks all its sources each time.
    if (setup?.hasTailwind && !setup.startsWithTailwind) return { contents: prepared.contents }
    const result = await compileTailwind(prepared)
    if (setup?.startsWithTailwind && result?.contents !== undefined) pastTailwind.add(sheet.path + sheet.suffix)
    return result
  }
  const importStep: Compiler = async sheet => {
    if (!/@import/i.test(sheet.contents)) return undefined
    const isModule = /\.module\./.test(sheet.path + sheet.suffix)
    if (isModule ? localImports : /[?&]scoped\b/.test(sheet.suffix)) return inlineImports(sheet, build)
    const source = !isModule && findSource()
    const loading = source && (await loadPostcss(source))
    if (!loading || loading.failure) return undefined
    const { plugins } = loading.setup
    const hasOwn = plugins.some(plugin => /^(postcss-import|@tailwindcss\/postcss)$/.test(Object(plugin).postcssPlugin))
    return plugins.length > 0 && !hasOwn ? inlineImports(sheet, build) : undefined
  }
  const postcssStep: Compiler = async sheet => {
    const source = findSource()
    if (!source) return { watchFiles: candidates }
    const loading = await loadPostcss(source)
    const skipped = pastTailwind.has(sheet.path + sheet.suffix) ? 1 : 0
    const result: Compiled | undefined =
      loading.failure ?? (await runPostcss(sheet, { ...loading.setup, plugins: loading.setup.plugins.slice(skipped) }))
    return { ...result, watchFiles: [...(result?.watchFiles ?? []), ...loading.files] }
  }
  return [tailwindStep, importStep, postcssStep]
}
